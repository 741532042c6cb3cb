// What the images say about a map, voxel by voxel on a survey's grid.
import { blur } from '../image/filter.js';
import { type Grid, voxelCount } from '../image/grid.js';
import { resample } from '../transform/resample.js';
import type { DisplacementField } from '../transform/transform.js';
import type { Survey } from '../contract/check.js';
import { normalised } from './survey.js';

/** Local variance below that of this share of an image's range is taken for noise, not texture. */
const FAINTEST_TEXTURE = 0.03;

/** In tolerances: the blur that removes finer detail, which two scans need not share, and the window of a correlation. */
const [DETAIL, WINDOW] = [0.35, 2];

export function smoothed(grid: Grid, data: Float32Array, sigmaMm: number): Float32Array {
  return blur(
    { grid, data },
    grid.spacing.map((step) => sigmaMm / step),
  ).data;
}

function lengthsOf(first: readonly Float32Array[], second: readonly Float32Array[], sign: number): Float32Array {
  const lengths = new Float32Array(first[0].length);
  for (const [axis, values] of first.entries()) {
    const other = second[axis];
    for (let at = 0; at < lengths.length; at++) lengths[at] += (values[at] + sign * other[at]) ** 2;
  }
  for (let at = 0; at < lengths.length; at++) lengths[at] = Math.sqrt(lengths[at]);
  return lengths;
}

/** How far apart two maps on one grid take each point, in mm. */
export function disagreement(first: DisplacementField, second: DisplacementField): Float32Array {
  return lengthsOf(first.components, second.components, -1);
}

/** By how many mm each point misses itself, taken to the template by one map and back by another. */
export function roundTrip(forward: DisplacementField, backward: DisplacementField): Float32Array {
  const options = { field: forward, interpolation: 'linear', background: 'edge' } as const;
  const returns = backward.components.map(
    (data) => resample({ grid: backward.grid, data }, forward.grid, options).data,
  );
  return lengthsOf(forward.components, returns, 1);
}

/** 1 where the map ends inside the template, and 0 where there is nothing to have matched. */
export function seenInTemplate({ pair, grid }: Survey, field: DisplacementField): Float32Array {
  const whole = { grid: pair.template.grid, data: new Float32Array(voxelCount(pair.template.grid)).fill(1) };
  return resample(whole, grid, { field, interpolation: 'nearest', background: 0 }).data;
}

/**
 * The share of the local texture that the two images do not have in common, from 0 to 1. It is 1 − r² for their local
 * correlation r, so that either sign of contrast counts as a match, and it fades to 0 where neither has texture.
 */
export function mismatch({ pair, grid, toleranceMm }: Survey, field: DisplacementField): Float32Array {
  const warped = resample(normalised(pair.template), grid, { field, interpolation: 'linear', background: 'edge' });
  const [a, b] = [normalised(pair.reference), warped].map(({ data }) => smoothed(grid, data, DETAIL * toleranceMm));
  const windowMm = Math.max(WINDOW * toleranceMm, 2 * Math.min(...grid.spacing));
  const local = (data: Float32Array): Float32Array => smoothed(grid, data, windowMm);
  const [meanA, meanB] = [local(a), local(b)];
  const [aa, bb, ab] = [
    local(a.map((value) => value * value)),
    local(b.map((value) => value * value)),
    local(a.map((value, at) => value * b[at])),
  ];
  const noise = FAINTEST_TEXTURE ** 2;
  return ab.map((product, at) => {
    const varianceA = Math.max(0, aa[at] - meanA[at] ** 2);
    const varianceB = Math.max(0, bb[at] - meanB[at] ** 2);
    const shared = Math.min(1, (product - meanA[at] * meanB[at]) ** 2 / (varianceA * varianceB + (0.01 * noise) ** 2));
    const texture = Math.max(varianceA, varianceB);
    return ((1 - shared) * texture) / (texture + noise);
  });
}
