// One frame's deformation, by the anatomical method or by transport.
import { alignAnatomy } from '../../alignment/index.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { ImagePair, Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import type { Affine } from '../../image/matrix.js';
import { wholeField } from '../../transform/sample.js';
import type { DisplacementField } from '../../transform/transform.js';
import { solveRegistration } from '../pair/register.js';
import { withoutEnhancement } from './enhancement.js';
import type { Reference } from './reference.js';

export interface Deformation {
  global: Affine;
  field: DisplacementField;
  converged: boolean;
}

/** The transport of the reference's mass into the frame, as `register` finds it for the pair. */
export async function transportInto(
  template: Image,
  reference: Image,
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<Deformation & { wasserstein: number }> {
  const { transform, report } = await solveRegistration({ template, reference }, { ...options, check: false }, monitor);
  const { converged, wasserstein } = report;
  return { global: transform.global, field: wholeField(transform), converged, wasserstein };
}

/** `start` is the pair's rigid or affine map, which spares the anatomical method its search. */
export async function deformPair(
  pair: ImagePair,
  { prepared }: Reference,
  start: Affine,
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<Deformation> {
  const { transform, converged } = await alignAnatomy(pair, { ...options, start, prepared: prepared() }, monitor);
  return { global: transform.global, field: transform.field(), converged };
}

/** One frame of a time series. */
export async function deformFrame(
  template: Image,
  reference: Reference,
  start: Affine,
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<Deformation & { wasserstein?: number }> {
  if (options.method === 'transport') return transportInto(template, reference.image, options, monitor);
  const pair = await withoutEnhancement({ template, reference: reference.image }, start, monitor);
  return deformPair(pair, reference, start, options, monitor);
}
