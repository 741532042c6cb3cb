// Which registrations the rounds of an atlas run, and when they stop.
import type { RegistrationOptions } from '../../contract/options.js';
import { traitsOf } from '../../methods/catalogue.js';
import { InputError } from '../../support/errors.js';

export const ATLAS_METHODS = ['anatomical', 'transport'] as const;

export const ROUND_LIMITS = [1, 50] as const;

/** The most rounds that deform, unless the user sets a number. */
const MOST_ROUNDS = { anatomical: 4, transport: 8 };
/** In voxels: the change of shape below which the rounds stop. Anatomical maps scatter, and their mean stays near 0.4. */
const SETTLED = { anatomical: 0.6, transport: 0.3 };
/**
 * Tissue that is fainter than the floor is averaged rather than moved, which widens a barycentre of Gaussians by up to 5%
 * at the default floor. So the rounds take this share of it.
 */
const FLOOR = { share: 0.1, least: 0.001 };

export interface AtlasSettings {
  options: RegistrationOptions;
  /** Exactly this many rounds deform. */
  rounds?: number;
}

export interface Round {
  method: RegistrationOptions['method'];
  /** In voxels: the root mean square of the mean map, weighted by the atlas's mass. The round took that out. */
  meanDeformation: number;
}

export function checkAtlasSettings({ options: { method, reach }, rounds }: AtlasSettings): void {
  if (!ATLAS_METHODS.some((name) => name === method))
    throw new InputError(`An atlas is built with --method anatomical or transport, not ${method}.`);
  if (method === 'transport' && reach)
    throw new InputError('An atlas by transport conserves mass, so it cannot take --reach.');
  const [least, most] = ROUND_LIMITS;
  if (rounds !== undefined && !(Number.isInteger(rounds) && rounds >= least && rounds <= most))
    throw new InputError(`--rounds must be a whole number from ${least} to ${most}, not ${rounds}.`);
}

/** The options of every round that may be needed. A deformation would fit the blur of a mean that no matrix has aligned. */
export function plannedRounds({ options, rounds }: AtlasSettings): RegistrationOptions[] {
  const own = { ...options, check: false, floor: Math.max(FLOOR.least, FLOOR.share * options.floor) };
  const isTransport = traitsOf(options).conservesMass;
  const deforming = Array.from({ length: rounds ?? MOST_ROUNDS[isTransport ? 'transport' : 'anatomical'] }, () => own);
  if (isTransport && options.prealign === 'none') return deforming;
  return [{ ...own, method: isTransport && options.prealign === 'rigid' ? 'rigid' : 'affine' }, ...deforming];
}

export function hasSettled(done: readonly Round[], settings: AtlasSettings): boolean {
  if (done.length >= plannedRounds(settings).length) return true;
  const { method } = settings.options;
  const deforming = done.filter((round) => round.method === method);
  // The first anatomical round matches a blurred atlas, however little it changes its shape.
  if (settings.rounds !== undefined || deforming.length < (method === 'transport' ? 1 : 2)) return false;
  return deforming.at(-1)!.meanDeformation < SETTLED[method === 'transport' ? method : 'anatomical'];
}
