// Decides whether two aligned images have the same contrast.
import type { Affine } from '../image/matrix.js';
import { withScopeAsync } from '../kernels/memory.js';
import type { Comparison } from './comparison.js';
import { deformRoughly } from './deform.js';
import type { Job } from './job.js';
import type { SimilarityMeasure } from './matcher.js';
import { displacementOn } from './spline-field.js';

/** A mean local correlation that leaves no doubt. */
const PLAINLY_SAME = 0.85;
/** The mean local correlation over its mean square, which is at least 1 if it is nowhere negative. */
const LEAST_AGREEMENT = 0.85;
const MOST_TURNING = 0.12;
const BINS = 12;

/**
 * How far the mean of `y` at each value of `x` falls back from its earlier peak, as a root mean square over that of `y`.
 * It is 0 when brighter in one image is brighter in the other, however the scales differ.
 */
function turning({ weights }: Comparison, x: Float32Array, y: Float32Array): number {
  const [masses, sums] = [new Float64Array(BINS), new Float64Array(BINS)];
  let squares = 0;
  for (let at = 0; at < weights.length; at++) {
    const bin = Math.min(BINS - 1, Math.max(0, Math.floor(x[at] * BINS)));
    masses[bin] += weights[at];
    sums[bin] += weights[at] * y[at];
    squares += weights[at] * y[at] ** 2;
  }
  let [peak, fall, mass, sum] = [-Infinity, 0, 0, 0];
  for (let bin = 0; bin < BINS; bin++) {
    if (masses[bin] < 10) continue;
    peak = Math.max(peak, sums[bin] / masses[bin]);
    fall += masses[bin] * (peak - sums[bin] / masses[bin]) ** 2;
    mass += masses[bin];
    sum += sums[bin];
  }
  return Math.sqrt(fall / (squares - sum ** 2 / mass)) || 0;
}

/**
 * The contrast is the same if the images rise and fall together, both within windows and over the whole. Detail that is
 * out of line says nothing either way, so in doubt they are first deformed a little.
 */
export function chooseMeasure(job: Job, affine: Affine, voxels: number): Promise<SimilarityMeasure> {
  return withScopeAsync(async (scope) => {
    const voxelMm = job.spacingFor(voxels);
    const matcher = job.matcher(scope, voxelMm, affine);
    matcher.settle(affine);
    if (matcher.scores('correlation').mean > PLAINLY_SAME) return 'correlation';
    matcher.settle(affine, displacementOn(scope, matcher.grid, await deformRoughly(job, affine, voxelMm)));
    const { mean, meanSquare } = matcher.scores('correlation');
    const { images } = matcher;
    const turns = Math.max(
      turning(images, images.reference, images.warped),
      turning(images, images.warped, images.reference),
    );
    return mean > LEAST_AGREEMENT * meanSquare && turns < MOST_TURNING ? 'correlation' : 'mutual-information';
  });
}
