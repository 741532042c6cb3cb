import { kernels } from '../kernels/generated/vector.js';
import type { Scope } from '../kernels/memory.js';
import { type RowRange, overRows } from '../kernels/runtime.js';

const BLOCK = 2048;

/** Vectors of one length in kernel memory, padded with zeros to whole blocks. */
export class VectorSpace {
  private readonly block: number;
  private readonly range: RowRange;
  private readonly sums: Float64Array;

  constructor(
    private readonly scope: Scope,
    length: number,
  ) {
    this.block = Math.min(BLOCK, 4 * Math.ceil(length / 4));
    this.range = overRows(Math.ceil(length / this.block), this.block / 4);
    this.sums = scope.f64(this.range.rows);
  }

  vector(): Float32Array {
    return this.scope.f32(this.range.rows * this.block);
  }

  dot(a: Float32Array, b: Float32Array): number {
    kernels.dot(this.range, { a, b, length: a.length, block: this.block, sums: this.sums });
    return this.sums.reduce((sum, value) => sum + value, 0);
  }

  multiply(output: Float32Array, a: Float32Array, b: Float32Array): Float32Array {
    kernels.multiply(this.range, { out: output, a, b, length: output.length, block: this.block });
    return output;
  }

  /** output = p · a + q · b. */
  combine(output: Float32Array, p: number, a: Float32Array, q: number = 0, b: Float32Array = a): Float32Array {
    kernels.combine(this.range, { out: output, alpha: p, a, beta: q, b, length: output.length, block: this.block });
    return output;
  }
}
