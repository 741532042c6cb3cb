import { InputError } from '../support/errors.js';
import { voxelCount } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { statisticsOf } from '../image/statistics.js';
import { type SolveKind, calibrationClash } from './pair-scale.js';
import type { ImagePair } from './registration.js';

/** The fewest voxels along the two longest axes, and along the third of a volume. */
const SHORTEST_SIDE = 8;
const SHORTEST_DEPTH = 2;

export function nameOf(image: Pick<Image, 'name'>, role: string): string {
  return image.name ?? `The ${role}`;
}

function checkImage(image: Image, role: string): void {
  const { grid, data } = image;
  const name = nameOf(image, role);
  if (grid.size.length < 2 || grid.size.length > 3) throw new InputError(`${name} is neither a 2D image nor a volume.`);
  if (data.length !== voxelCount(grid)) {
    throw new InputError(`${name} has ${data.length} values for a grid of ${grid.size.join(' × ')}.`);
  }
  if (!grid.spacing.every((step) => step > 0 && Number.isFinite(step))) {
    throw new InputError(`${name} has the spacing ${grid.spacing.join(' × ')}, which must be positive.`);
  }
  if (statisticsOf(data).missing > 0) throw new InputError(`${name} holds values that are not finite numbers.`);
}

function checkSize(image: Image, role: string): void {
  const [, second, third = SHORTEST_DEPTH] = image.grid.size.toSorted((a, b) => b - a);
  if (second >= SHORTEST_SIDE && third >= SHORTEST_DEPTH) return;
  throw new InputError(
    `${nameOf(image, role)} is too small to register: it is ${image.grid.size.join(' × ')}, and at least ` +
      `${SHORTEST_SIDE} × ${SHORTEST_SIDE} is needed, with ${SHORTEST_DEPTH} slices or more in a volume.`,
  );
}

function checkSameDimensions(a: Image, aRole: string, b: Image, bRole: string): void {
  if (a.grid.size.length === b.grid.size.length) return;
  const kind = ({ grid }: Image): string => (grid.size.length === 2 ? 'a 2D image' : 'a 3D volume');
  throw new InputError(
    `${nameOf(a, aRole)} is ${kind(a)} and ${b.name ?? `the ${bRole}`} is ${kind(b)}. ` +
      'Give two images or two volumes, or pick one slice of the volume.',
  );
}

/** Refuses, before any solve, a pair whose scales or places would make it endless or meaningless. */
export function checkCalibration({ template, reference }: ImagePair, kind: SolveKind): void {
  const clash = calibrationClash(template, reference, kind);
  if (!clash) return;
  throw new InputError(`${clash} If a calibration is wrong, add --ignore-calibration to compare pixel with pixel.`);
}

/** Refuses a pair that no method can register. */
export function checkPair(pair: ImagePair): void {
  for (const role of ['template', 'reference'] as const) {
    checkImage(pair[role], role);
    checkSize(pair[role], role);
    const mask = pair[`${role}Mask`];
    if (!mask) continue;
    checkImage(mask, `${role} mask`);
    checkSameDimensions(mask, `${role} mask`, pair[role], role);
  }
  checkSameDimensions(pair.template, 'template', pair.reference, 'reference');
}
