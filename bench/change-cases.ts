// Pairs for the change method: follow-ups with raters' marks, and scans with a planted lesion or with none.
import { join } from 'node:path';
import { readImage } from '../src-main/io/read-image.js';
import { type WorldPoint, gridCentre, indexToWorld, voxelVolume } from '../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../src-solver/image/image.js';
import { add, applyAffine, subtract } from '../src-solver/image/matrix.js';
import { quantile } from '../src-solver/image/quantiles.js';
import type { Change } from '../src-solver/contract/method-reports.js';
import { indexOf } from '../src-solver/methods/change/regions.js';
import type { ImagePair } from '../src-solver/contract/registration.js';
import { resample } from '../src-solver/transform/resample.js';
import { degrade, randomWarp } from './known-warps.js';
import { normalSource } from './random.js';
import { PAIRS, loadRealImages } from './real-pairs.js';

/** A change is a hit if its peak lies within this distance of a mark. */
const HIT_MM = 3;

export interface FollowUp {
  pair: Required<Pick<ImagePair, 'template' | 'reference' | 'referenceMask'>>;
  isHit(change: Change): boolean;
}

export async function loadFollowUp(name: string): Promise<FollowUp> {
  const [referenceMask, { grid, data }] = await Promise.all(
    ['mask', 'changes'].map((part) => readImage(join(PAIRS, name, `reference-${part}.nii.gz`))),
  );
  const marks: WorldPoint[] = [];
  data.forEach((mark, at) => mark && marks.push(applyAffine(indexToWorld(grid), indexOf(grid, at))));
  return {
    pair: { ...(await loadRealImages(name)), referenceMask },
    isHit: ({ peak }) => marks.some((mark) => Math.hypot(...subtract(mark, peak)) <= HIT_MM),
  };
}

export interface Lesion {
  centre: WorldPoint;
  /** As a `Change` counts it. */
  amount: number;
}

/** Adds a Gaussian blob near the centre, whose height is a share of the 99th percentile. */
export function withLesion(
  image: Image,
  seed: number,
  sigmaMm: number,
  height: number,
): { image: Image; lesion: Lesion } {
  const { grid } = image;
  const normal = normalSource(seed);
  const offset = grid.size.map((length, axis) => 0.12 * length * grid.spacing[axis] * Math.tanh(normal()));
  const [centre, top] = [add(gridCentre(grid), offset), height * quantile(image.data, 0.99)];
  const blob = imageFromFunction(
    grid,
    (point) => top * Math.exp(-0.5 * (Math.hypot(...subtract(point, centre)) / sigmaMm) ** 2),
  );
  return {
    image: { ...image, data: image.data.map((value, at) => value + blob.data[at]) },
    lesion: { centre, amount: voxelVolume(grid) * blob.data.reduce((sum, value) => sum + value, 0) },
  };
}

/** Two visits of one subject: a smooth warp between them, and noise and a bias field of its own in each. */
export function twoVisits(scan: Image, seed: number, warpMm: number): ImagePair {
  // The neck goes on beyond the field of view. With air there, the second visit would truly have lost tissue.
  const field = randomWarp(scan.grid, warpMm, seed);
  const later = resample(scan, scan.grid, { field, interpolation: 'cubic', background: 'edge' });
  const flaws = { noise: 0.02, bias: warpMm > 0 ? 0.08 : 0 };
  return { template: degrade(scan, flaws, 1000 + seed), reference: degrade(later, flaws, 2000 + seed) };
}
