// Statistics that a few wild values do not sway.
import { quantile } from '../image/quantiles.js';
import { factorDense } from './dense.js';

const REWEIGHINGS = 3;
/** In units of typical density. Scans without noise would otherwise give every voxel the weight of an outlier. */
export const LEAST_SPREAD = 0.004;

/** The standard deviation, if the values were normal. */
export function robustSpread(values: Float32Array): number {
  return 1.4826 * quantile(values.map(Math.abs), 0.5);
}

/** The ridge leaves a term at 0 if no voxel with weight bears on it. */
function weightedFit(rows: Float64Array[], given: Float32Array, weights: Float32Array): Float64Array {
  const order = rows[0].length;
  const [normal, right] = [new Float64Array(order * order), new Float64Array(order)];
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k];
    for (let i = 0; i < order; i++) {
      const term = weights[k] * row[i];
      if (term === 0) continue;
      right[i] += term * given[k];
      for (let j = 0; j <= i; j++) normal[i * order + j] += term * row[j];
    }
  }
  for (let i = 0; i < order; i++) {
    normal[i * order + i] += 1e-5 * rows.length;
    for (let j = 0; j < i; j++) normal[j * order + i] = normal[i * order + j];
  }
  return factorDense(normal, order)(right);
}

/** Iteratively reweighted least squares. */
export function robustFit(rows: Float64Array[], given: Float32Array, trust: Float32Array): Float64Array {
  const [weights, errors] = [trust.slice(), new Float32Array(rows.length)];
  let fit = weightedFit(rows, given, weights);
  for (let round = 0; round < REWEIGHINGS; round++) {
    for (let k = 0; k < rows.length; k++) {
      let error = given[k];
      for (let i = 0; i < fit.length; i++) error -= rows[k][i] * fit[i];
      errors[k] = error;
    }
    const scale = 3 * Math.max(LEAST_SPREAD, robustSpread(errors));
    for (let k = 0; k < rows.length; k++) weights[k] = trust[k] / (1 + (errors[k] / scale) ** 2) ** 2;
    fit = weightedFit(rows, given, weights);
  }
  return fit;
}
