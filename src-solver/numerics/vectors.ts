// Whole-vector operations on f32 arrays in kernel memory.
import { kernels } from '../kernels/generated/vector.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { type RowRange, overRows } from '../kernels/runtime.js';
import type { Vectors } from './krylov.js';

const BLOCK = 4096;

function blocksOf(vector: Float32Array): RowRange {
  return overRows(Math.ceil(vector.length / BLOCK), BLOCK / 5);
}

export function total(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

export function innerProduct(a: Float32Array, b: Float32Array): number {
  return withScope((scope) => {
    const blocks = blocksOf(a);
    const sums = scope.f64(blocks.rows);
    kernels.dot(blocks, { a, b, length: a.length, block: BLOCK, sums });
    return total(sums);
  });
}

/** out = alpha · a + beta · b */
export function combine(out: Float32Array, alpha: number, a: Float32Array, beta = 0, b: Float32Array = a): void {
  kernels.combine(blocksOf(out), { out, alpha, a, beta, b, length: out.length, block: BLOCK });
}

export function kernelVectors(scope: Scope, length: number): Vectors<Float32Array> {
  return { create: () => scope.f32(length), innerProduct, combine };
}

export function multiply(out: Float32Array, a: Float32Array, b: Float32Array): void {
  kernels.multiply(blocksOf(out), { out, a, b, length: out.length, block: BLOCK });
}
