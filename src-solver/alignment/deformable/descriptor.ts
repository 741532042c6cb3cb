// What block matching compares: a byte for each voxel that does not depend on the local brightness or contrast.
import { type Vector, product } from '../../image/matrix.js';
import { withScope } from '../../kernels/memory.js';
import type { SimilarityMeasure } from '../metric/metric.js';
import { band, gaussianTaps, separable } from '../pyramid/separable.js';

export interface Sampled {
  size: Vector;
  spacing: Vector;
  /** The values, followed by the channels of their gradient. */
  values: Float32Array;
  support: Float32Array;
}

/** Of the window that gives the local mean and variance, in voxels. */
const WINDOW_SIGMA = 1.5;
/** Added to the local variance, as a share of its mean, so that noise in a flat region is not magnified. */
const VARIANCE_FLOOR = 0.03;
/** Descriptors run from 0 to 63, as the kernel needs. This is that of a flat region, and of what is not in the image. */
const FLAT = 32;
const PER_DEVIATION = 20;

/** Two contrasts share where their edges are, though not which side is the brighter. */
function edgeStrength({ size, spacing, values }: Sampled): Float32Array {
  const squares = new Float32Array(product(size));
  for (const [axis, mm] of spacing.entries()) {
    const slopes = values.subarray((axis + 1) * squares.length);
    for (let at = 0; at < squares.length; at++) squares[at] += (slopes[at] / mm) ** 2;
  }
  return squares.map(Math.sqrt);
}

/** By how many local standard deviations each voxel differs from the local mean. */
export function describe(image: Sampled, measure: SimilarityMeasure): Uint8Array {
  const { size, support } = image;
  const [count, values] = [product(size), measure === 'correlation' ? image.values : edgeStrength(image)];
  return withScope((scope) => {
    const [powers, moments] = [scope.f32(2 * count), scope.f32(2 * count)];
    powers.set(values.subarray(0, count));
    for (let at = 0; at < count; at++) powers[count + at] = values[at] ** 2;
    const windows = size.map((length) =>
      band(length, length, (at) => gaussianTaps(length, at, WINDOW_SIGMA, 2.5 * WINDOW_SIGMA)),
    );
    separable(scope, windows, 2)(powers, moments);
    const [means, variances] = [moments, moments.subarray(count)];
    let [spread, mass] = [1e-9, 1e-9];
    for (let at = 0; at < count; at++) {
      variances[at] = Math.max(0, variances[at] - means[at] ** 2);
      spread += support[at] * variances[at];
      mass += support[at];
    }
    const floor = (VARIANCE_FLOOR * spread) / mass;
    const descriptor = new Uint8Array(count).fill(FLAT);
    for (let at = 0; at < count; at++) {
      if (support[at] < 0.5) continue;
      const deviations = (values[at] - means[at]) / Math.sqrt(variances[at] + floor);
      descriptor[at] = Math.max(0, Math.min(2 * FLAT - 1, Math.round(FLAT + PER_DEVIATION * deviations)));
    }
    return descriptor;
  });
}
