// Mutual information from a Parzen joint histogram, after Mattes, and Thévenaz and Unser.
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { combine } from '../../numerics/vectors.js';
import type { MetricArrays } from './arrays.js';

const MOST_BINS = 40;
const LEAST_BINS = 8;
/** Each block fills its own histogram. Their number depends on the image alone, never on the threads. */
const MOST_BLOCKS = 32;
const LEAST_BLOCK = 8192;

export class MutualInformation {
  private readonly bins: number;
  private readonly blocks: number;
  private readonly partial: Float32Array;
  private readonly joint: Float32Array;
  /** The derivative of the information by each entry of the histogram, up to a constant in each row. */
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
    this.partial = scope.f32(this.blocks * cells);
    this.joint = scope.f32(cells);
    this.logRatios = scope.f32(cells);
  }

  /** In nats. */
  measure(): number {
    const joint = this.histogram();
    const width = this.bins + 4;
    const [ofReference, ofWarped] = [new Float64Array(this.bins + 2), new Float64Array(width)];
    let total = 1e-9;
    for (let cell = 0; cell < joint.length; cell++) {
      ofReference[Math.floor(cell / width)] += joint[cell];
      ofWarped[cell % width] += joint[cell];
      total += joint[cell];
    }
    let information = 0;
    for (let cell = 0; cell < joint.length; cell++) {
      const independent = (ofReference[Math.floor(cell / width)] * ofWarped[cell % width]) / total;
      const term = joint[cell] > 1e-9 ? Math.log(joint[cell] / independent) / total : 0;
      this.logRatios[cell] = term;
      information += joint[cell] * term;
    }
    return information;
  }

  /** Adds to the slopes `factor` times the derivative of what was last measured. */
  addSlopes(factor: number): void {
    const { layout, weights, warped, reference, slopes } = this.images;
    const { logRatios, joint } = this;
    combine(joint, factor, logRatios, 0, logRatios);
    kernels.informationSlope(overRows(layout.rows, 4 * layout.width), {
      width: layout.width,
      weights,
      warped,
      reference,
      bins: this.bins,
      table: joint,
      slopes,
    });
  }

  private histogram(): Float32Array {
    const { layout, weights, warped, reference } = this.images;
    const { blocks, partial, joint } = this;
    const block = Math.ceil(layout.voxels / blocks);
    kernels.jointHistogram(overRows(blocks, 4 * block), {
      block,
      voxels: layout.voxels,
      weights,
      warped,
      reference,
      bins: this.bins,
      tables: partial,
    });
    joint.fill(0);
    for (let index = 0; index < blocks; index++) {
      combine(joint, 1, joint, 1, partial.subarray(index * joint.length));
    }
    return joint;
  }
}
