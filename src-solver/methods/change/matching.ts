// Gives the earlier scan the bias field, the contrast and the sharpness of the later one. Each fit is robust: a voxel that
// fits badly loses its weight, so that a lesion is not fitted away.
import type { Image } from '../../image/image.js';
import { quantile } from '../../image/quantiles.js';
import { total } from '../../numerics/vectors.js';
import { removeBiasTrend } from './bias-trend.js';
import { LEAST_SPREAD, robustFit, robustSpread } from '../../numerics/robust.js';
import { type Scans, blurred, localMean, meanOf, sampledVoxels, valuesAt, voxelMm } from './scans.js';

/** What its trend leaves of the bias field is smooth over these shares of the subject's size, in two passes. */
const BIAS_WIDTHS = [0.15, 0.1];
/** The contrast is a curve of so many straight pieces, up to the density that both scans reach. */
const PIECES = 5;
/** In voxels: the blur of the difference by which a voxel's weight is judged. */
const AGREEMENT_WIDTH = 2.5;
/** The weight of a difference of five standard deviations. */
const OUTLIER_WEIGHT = 0.025;
/** A difference is taken for misalignment unless a shift by a voxel leaves this share of it. */
const UNEXPLAINED_SHARE = 0.25;
/** A plain change has faint tails. They are taken to lie where this share of a Gaussian of so many voxels is changed. */
const [NEAR_SHARE, MARGIN] = [0.05, 2];

/** Near 1 where the scans agree. It is near 0 where they differ widely, and around that, where a lesion has its tails. */
function agreement(scans: Scans, samples: Int32Array): Float32Array {
  const { grid, before, after, searched } = scans;
  const weights = new Float32Array(after.length);
  for (let at = 0; at < weights.length; at++) weights[at] = searched[at] * (after[at] - before[at]);
  const gaps = blurred(grid, weights, AGREEMENT_WIDTH * voxelMm(scans));
  const scale = 2 * Math.max(LEAST_SPREAD, robustSpread(valuesAt(gaps, samples)));
  for (let at = 0; at < weights.length; at++) {
    const square = (gaps[at] * gaps[at]) / (scale * scale);
    weights[at] = searched[at] / (1 + square * square);
  }
  return weights;
}

function matchGain({ before, after }: Scans, samples: Int32Array): void {
  const bright = quantile(valuesAt(after, samples), 0.5);
  const tissue = samples.filter((at) => after[at] >= bright && before[at] > 0);
  const gain =
    quantile(
      Float32Array.from(tissue, (at) => after[at] / before[at]),
      0.5,
    ) || 1;
  for (let at = 0; at < before.length; at++) before[at] *= gain;
}

function removeBias(scans: Scans, samples: Int32Array): void {
  const { grid, before, after } = scans;
  const subjectMm = voxelMm(scans) * total(scans.searched) ** (1 / grid.size.length);
  for (const share of BIAS_WIDTHS) {
    const weights = agreement(scans, samples);
    const [later, earlier] = [after, before].map((values) => localMean(grid, values, weights, share * subjectMm, 1));
    for (let at = 0; at < before.length; at++) before[at] *= (later[at] + LEAST_SPREAD) / (earlier[at] + LEAST_SPREAD);
  }
}

/**
 * Fits the difference by a curve of the two scans' mean, for contrast, and by the mean's second derivative along each
 * axis, for sharpness. Fitting by the mean, rather than by one scan, keeps noise from flattening the curve.
 */
function matchContrastAndSharpness(scans: Scans, samples: Int32Array): void {
  const { grid, before, after } = scans;
  const mean = blurred(grid, meanOf(before, after), Math.min(...grid.spacing));
  const top =
    quantile(
      Float32Array.from(samples, (at) => Math.min(before[at], after[at])),
      0.99,
    ) || 1;
  const strides = grid.size.map((_, axis) => grid.size.slice(0, axis).reduce((count, length) => count * length, 1));
  const terms = new Float64Array(PIECES + 1 + strides.length);
  function termsAt(at: number): Float64Array {
    const place = PIECES * Math.min(1, mean[at] / top);
    for (let knot = 0; knot <= PIECES; knot++) terms[knot] = Math.max(0, 1 - Math.abs(place - knot));
    for (let axis = 0; axis < strides.length; axis++) {
      const index = Math.floor(at / strides[axis]) % grid.size[axis];
      const isInner = index > 0 && index < grid.size[axis] - 1;
      terms[PIECES + 1 + axis] = isInner ? mean[at - strides[axis]] - 2 * mean[at] + mean[at + strides[axis]] : 0;
    }
    return terms;
  }
  const weights = agreement(scans, samples);
  const fit = robustFit(
    Array.from(samples, (at) => termsAt(at).slice()),
    Float32Array.from(samples, (at) => after[at] - before[at]),
    valuesAt(weights, samples),
  );
  for (let at = 0; at < before.length; at++) {
    if (!scans.searched[at]) continue;
    let value = before[at];
    termsAt(at);
    for (let i = 0; i < terms.length; i++) value += fit[i] * terms[i];
    before[at] = Math.max(0, value);
  }
}

/** How far each voxel of one scan lies outside the values that the other has there and at its nearest neighbours. */
function beyondAShift({ grid, before, after, searched }: Scans): Float32Array {
  const steps = [1, grid.size[0], grid.size[0] * grid.size[1]]
    .slice(0, grid.size.length)
    .flatMap((step) => [step, -step]);
  function outside(value: number, other: Float32Array, at: number): number {
    let [low, high] = [other[at], other[at]];
    for (const step of steps) {
      if (at + step < 0 || at + step >= other.length) continue;
      low = Math.min(low, other[at + step]);
      high = Math.max(high, other[at + step]);
    }
    return Math.max(0, value - high, low - value);
  }
  return searched.map(
    (inside, at) =>
      inside &&
      Math.sign(after[at] - before[at]) * Math.max(outside(after[at], before, at), outside(before[at], after, at)),
  );
}

/**
 * On the scans' grid: 1 where they differ too much for noise or for a shift by a voxel, and near there. Nothing if they
 * nowhere do.
 */
export function plainChanges(scans: Scans): Image | undefined {
  const weights = agreement(scans, sampledVoxels(scans));
  const gaps = scans.after.map((value, at) => value - scans.before[at]);
  const [whole, left] = [gaps, beyondAShift(scans)].map((values) =>
    blurred(scans.grid, values, AGREEMENT_WIDTH * voxelMm(scans)),
  );
  const data = weights.map((weight, at) =>
    scans.searched[at] && weight < OUTLIER_WEIGHT && left[at] / whole[at] > UNEXPLAINED_SHARE ? 1 : 0,
  );
  if (!data.includes(1)) return undefined;
  const near = blurred(scans.grid, data, MARGIN * voxelMm(scans));
  for (let at = 0; at < data.length; at++) if (near[at] > NEAR_SHARE) data[at] = 1;
  return { grid: scans.grid, data };
}

/** Changes `before`. Outside the searched voxels it becomes `after`, so that nothing there counts as change. */
export function matchIntensities(scans: Scans, isCalibrated: boolean): void {
  const { before, after, searched } = scans;
  const samples = sampledVoxels(scans);
  if (!isCalibrated) {
    matchGain(scans, samples);
    removeBiasTrend(scans, samples);
    matchContrastAndSharpness(scans, samples);
    removeBias(scans, samples);
  }
  matchContrastAndSharpness(scans, samples);
  for (let at = 0; at < before.length; at++) if (!searched[at]) before[at] = after[at];
}
