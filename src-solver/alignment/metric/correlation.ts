// Local correlation in Gaussian windows about every second voxel. With the window's variances B and C and covariance A,
//   signed score = (A + ε) / √((B + ε)(C + ε))        squared score = (A² + ε²) / √((B² + ε²)(C² + ε²)).
// Both are at most 1 and reach it where the images agree, so the floor ε does not bias an exact match. The squared score
// is blind to a reversal of contrast. Windows count by how much structure the reference has there, B / (B + ε).
import { type Vector, product } from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import type { MetricArrays } from './arrays.js';
import {
  type Band,
  type Filter,
  NO_TAPS,
  band,
  gaussianTaps,
  outputSize,
  roundUpToLanes,
  separable,
  transposeBand,
} from '../pyramid/separable.js';

const STRIDE = 2;
const WINDOW_SIGMA = 1.8;
/** Keeps ε above the rounding error of f32 sums of values near 1. */
const LEAST_VARIANCE = 5e-4;

export interface Scores {
  mean: number;
  meanSquare: number;
  /** The share of the reference's windows that count. */
  coverage: number;
}

export interface Windows {
  correlations: Float32Array;
  weights: Float32Array;
}

function windowBand(length: number, axis: number): Band {
  const windows = Math.ceil(length / STRIDE);
  return band(length, axis === 0 ? roundUpToLanes(windows) : windows, (window) =>
    window < windows ? gaussianTaps(length, STRIDE * window + 0.5, WINDOW_SIGMA, 2 * WINDOW_SIGMA) : NO_TAPS,
  );
}

/** From the channels Σm, Σm·R and Σm·R². */
function meanVariance(sums: Float32Array): number {
  const windows = sums.length / 3;
  let [spread, mass] = [0, 1e-9];
  for (let at = 0; at < windows; at++) {
    if (sums[at] > 0) spread += sums[2 * windows + at] - sums[windows + at] ** 2 / sums[at];
    mass += sums[at];
  }
  return spread / mass;
}

export class LocalCorrelation {
  private readonly gather: Filter;
  private readonly scatter: Filter;
  private readonly windowGrid: Vector;
  private readonly fixed: Float32Array;
  private readonly sums: Float32Array;
  private readonly totals: Float64Array;
  private totalWeight = 0;
  private meanVariance = 0;

  constructor(
    scope: Scope,
    private readonly images: MetricArrays,
  ) {
    const bands = images.layout.size.map(windowBand);
    this.gather = separable(scope, bands, 3);
    this.scatter = separable(scope, bands.map(transposeBand), 3);
    this.windowGrid = outputSize(bands);
    this.fixed = scope.f32(3 * product(this.windowGrid));
    this.sums = scope.f32(3 * product(this.windowGrid));
    this.totals = scope.f64(3 * product(this.windowGrid.slice(1)));
  }

  /** Call whenever the weights have changed. */
  reweigh(): void {
    const { layout, weights, reference, scratch } = this.images;
    const windows = product(this.windowGrid);
    this.gatherProducts(reference);
    this.fixed.set(this.sums.subarray(0, 2 * windows), windows);
    scratch.set(weights.subarray(0, layout.voxels));
    this.gather(scratch, this.sums);
    this.fixed.set(this.sums.subarray(0, windows));
    this.meanVariance = Math.max(LEAST_VARIANCE, meanVariance(this.fixed));
  }

  /** @param floor ε, as a share of the reference's mean local variance. */
  measure(signed: boolean, floor: number): Scores {
    const [width, windows] = [this.windowGrid[0], product(this.windowGrid)];
    this.gatherProducts(this.images.warped);
    const range = overRows(windows / width, 4 * width);
    kernels.windowCorrelation(range, {
      width,
      windows,
      fixed: this.fixed,
      sums: this.sums,
      floor: floor * this.meanVariance,
      signed: Number(signed),
      totals: this.totals,
    });
    let [scores, weight, squares] = [0, 1e-9, 0];
    for (let at = 0; at < this.totals.length; at += 3) {
      scores += this.totals[at];
      weight += this.totals[at + 1];
      squares += this.totals[at + 2];
    }
    this.totalWeight = weight;
    return { mean: scores / weight, meanSquare: squares / weight, coverage: weight / windows };
  }

  /** Each window's correlation, which fades to 0 where either image is flat, and how much the window counts. */
  windows(floor: number): Windows {
    this.gatherProducts(this.images.warped);
    const { fixed, sums } = this;
    const [count, epsilon] = [product(this.windowGrid), floor * this.meanVariance];
    const [correlations, weights] = [new Float32Array(count), new Float32Array(count)];
    for (let at = 0; at < count; at++) {
      const mass = fixed[at];
      if (mass < 0.01) continue;
      const [meanR, meanW] = [fixed[count + at] / mass, sums[at] / mass];
      const covariance = sums[2 * count + at] / mass - meanR * meanW;
      const varianceR = Math.max(0, fixed[2 * count + at] / mass - meanR ** 2);
      const varianceW = Math.max(0, sums[count + at] / mass - meanW ** 2);
      correlations[at] = covariance / Math.sqrt((varianceR + epsilon) * (varianceW + epsilon));
      weights[at] = (mass * varianceR) / (varianceR + epsilon);
    }
    return { correlations, weights };
  }

  /** Sets the slopes to `factor` times the derivative of the mean that was last measured. */
  writeSlopes(factor: number): void {
    const { layout, weights, warped, reference, scratch, slopes } = this.images;
    const { rows, width, voxels } = layout;
    this.scatter(this.sums, scratch);
    kernels.correlationSlope(overRows(rows, width), {
      width,
      voxels,
      weights,
      warped,
      reference,
      byProducts: scratch,
      factor: factor / this.totalWeight,
      slopes,
    });
  }

  private gatherProducts(values: Float32Array): void {
    const { layout, weights, reference, scratch } = this.images;
    const { rows, width, voxels } = layout;
    kernels.windowProducts(overRows(rows, width), {
      width,
      voxels,
      weights,
      warped: values,
      reference,
      products: scratch,
    });
    this.gather(scratch, this.sums);
  }
}
