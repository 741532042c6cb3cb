import { kernels } from '../kernels/generated/vector.js';
import type { Scope } from '../kernels/memory.js';
import { type RowRange, overRows } from '../kernels/runtime.js';
import { total } from './vectors.js';

const BLOCK = 2048;

/** Vectors of one length in kernel memory, padded with zeros to whole blocks. */
export class VectorSpace {
  /** With the padding. */
  readonly length: number;
  readonly block: number;
  readonly range: RowRange;
  private readonly sums: Float64Array;

  constructor(
    private readonly scope: Scope,
    length: number,
  ) {
    this.block = Math.min(BLOCK, 4 * Math.ceil(length / 4));
    this.range = overRows(Math.ceil(length / this.block), this.block / 4);
    this.length = this.range.rows * this.block;
    this.sums = scope.f64(this.range.rows);
  }

  vector(): Float32Array {
    return this.scope.f32(this.length);
  }

  dot(a: Float32Array, b: Float32Array): number {
    kernels.dot(this.range, { a, b, length: a.length, block: this.block, sums: this.sums });
    return total(this.sums);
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
