// Rigid, affine and anatomical alignment: the entry points.
import type { Affine } from '../image/matrix.js';
import { withScopeAsync } from '../kernels/memory.js';
import type { RegistrationOptions } from '../contract/options.js';
import type { ImagePair, Iteration, Monitor, Report, Warning } from '../contract/registration.js';
import { fieldFromAffine } from '../transform/field.js';
import { createTransform } from '../transform/invert.js';
import type { Transform } from '../transform/transform.js';
import { assess } from './assess.js';
import { fitDeformation } from './deformable/deform.js';
import { fitGlobally } from './global/global.js';
import { createJob } from './job.js';

export interface Outcome {
  converged: boolean;
  /** How much the cost was still falling with each step at the end, in nats a voxel. */
  residual: number;
  /** `cycles` counts the evaluations of the cost, and `damping` is 0. */
  iterations: Iteration[];
  similarity: NonNullable<Report['similarity']>;
  warnings: Warning[];
}

export interface AlignOptions extends Pick<RegistrationOptions, 'method' | 'similarity' | 'model' | 'stiffness'> {
  /** A known map from the reference to the template. It is refined in place of a search, so `poor-match` is not judged. */
  start?: Affine;
  /** Stops the deformation at a coarser level, for a check rather than a result. */
  quick?: boolean;
}

/** The rigid or affine map from the reference to the template, in world coordinates. */
export function alignGlobally(
  pair: ImagePair,
  model: 'rigid' | 'affine',
  { similarity, start }: Pick<AlignOptions, 'similarity' | 'start'>,
  monitor?: Monitor,
): Promise<Outcome & { affine: Affine }> {
  return withScopeAsync(async (scope) => {
    const job = createJob(scope, pair, monitor);
    const fit = await fitGlobally(job, { model, similarity, start, final: true });
    const { affine, converged, residual } = fit;
    return { affine, converged, residual, iterations: job.iterations, ...assess(job, fit) };
  });
}

/** Runs the method `rigid`, `affine` or `anatomical`. */
export async function alignAnatomy(
  pair: ImagePair,
  { method, similarity, start, model = 'auto', stiffness = 1, quick = false }: AlignOptions,
  monitor?: Monitor,
): Promise<Outcome & { transform: Transform } & Pick<Report, 'deformation'>> {
  const { template, reference } = pair;
  if (method === 'rigid' || method === 'affine') {
    const { affine, ...outcome } = await alignGlobally(pair, method, { similarity, start }, monitor);
    return { ...outcome, transform: createTransform(fieldFromAffine(affine, reference.grid), template.grid, affine) };
  }
  return withScopeAsync(async (scope) => {
    const job = createJob(scope, pair, monitor, true);
    const global = await fitGlobally(job, { model: 'affine', similarity, start, final: false });
    const { field, spectrum, converged, residual, chosen } = await fitDeformation(job, global, {
      model,
      stiffness,
      quick,
    });
    const transform = createTransform(field, template.grid, global.affine);
    return {
      transform,
      deformation: chosen,
      converged,
      residual,
      iterations: job.iterations,
      ...assess(job, global, spectrum),
    };
  });
}
