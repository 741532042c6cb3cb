// Mutual information from a Parzen joint histogram, after Mattes, and Thévenaz and Unser.
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { roundUpToLanes } from '../pyramid/separable.js';
import type { MetricArrays } from './arrays.js';

const MOST_BINS = 40;
const LEAST_BINS = 8;
/** Each block fills its own histogram. Their number depends on the image alone, never on the threads. */
const MOST_BLOCKS = 32;
const LEAST_BLOCK = 8192;

export class MutualInformation {
  private readonly bins: number;
  private readonly blocks: number;
  private readonly tables: Float32Array;
  private readonly sums: Float64Array;
  private readonly logRatios: Float32Array;

  constructor(
    scope: Scope,
    private readonly images: MetricArrays,
  ) {
    const { voxels } = images.layout;
    // An even number makes a table a whole number of SIMD vectors.
    this.bins = Math.max(LEAST_BINS, Math.min(MOST_BINS, 2 * Math.round(Math.sqrt(voxels) / 8)));
    this.blocks = Math.min(MOST_BLOCKS, Math.ceil(voxels / LEAST_BLOCK));
    const cells = (this.bins + 2) * (this.bins + 4);
    this.tables = scope.f32(this.blocks * cells);
    this.sums = scope.f64(2 * this.bins + 7);
    this.logRatios = scope.f32(cells);
  }

  /** In nats. */
  measure(): number {
    const { layout, weights, warped, reference } = this.images;
    const { blocks, bins, tables, logRatios, sums } = this;
    const { voxels } = layout;
    const block = roundUpToLanes(voxels / blocks);
    kernels.jointHistogram(overRows(blocks, 3 * block), { block, voxels, weights, warped, reference, bins, tables });
    kernels.mutualInformation(overRows(1, 0), { tables, blocks, bins, logRatios, sums });
    return sums[0];
  }

  /** Adds to the slopes `factor` times the derivative of what was last measured. */
  addSlopes(factor: number): void {
    const { layout, weights, warped, reference, slopes } = this.images;
    kernels.informationSlope(overRows(layout.rows, 2 * layout.width), {
      width: layout.width,
      weights,
      warped,
      reference,
      bins: this.bins,
      table: this.logRatios,
      factor,
      slopes,
    });
  }
}
