// Whole-array passes over f32 values in kernel memory.
import { kernels } from '../kernels/generated/values.js';
import type { Scope } from '../kernels/memory.js';
import { type RowRange, overRows } from '../kernels/runtime.js';

export const BLOCK = 4096;

export function overBlocks({ length }: ArrayLike<number>, nanosecondsPerValue: number): RowRange {
  return overRows(Math.ceil(length / BLOCK), BLOCK * nanosecondsPerValue);
}

/** out = max(0, factor · values + offset) */
export function ramp(out: Float32Array, values: Float32Array, factor: number, offset: number): Float32Array {
  kernels.ramp(overBlocks(out, 0.2), { out, values, length: out.length, block: BLOCK, factor, offset });
  return out;
}

export function widened(scope: Scope, values: Float32Array): Float64Array {
  const out = scope.f64(values.length);
  kernels.widen(overBlocks(out, 0.4), { out, values, length: out.length, block: BLOCK });
  return out;
}

export function narrow(out: Float32Array, values: Float64Array): void {
  kernels.narrow(overBlocks(out, 0.4), { out, values, length: out.length, block: BLOCK });
}
