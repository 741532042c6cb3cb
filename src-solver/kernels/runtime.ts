// Calls kernels. A kernel is `(start, end, ...args)` and works on the rows from start up to end. Its result must not
// depend on how the rows are split: a sum is written as one partial sum for each row, which the caller adds in order.
// That is what makes results bit-identical for any number of threads.
import { growTo, isInKernelMemory } from './heap.js';
import { moduleInstance, registerModule } from './modules.js';
import type { Pool } from './pool.js';

export interface RowRange {
  rows: number;
  /** About how many nanoseconds a row takes. It only decides how the rows are split. */
  cost: number;
}

/** Several shares for each thread even out their speeds, but each share has to repay its handing over. */
const SHARE = { perThread: 4, leastNanoseconds: 15_000 };
/**
 * A long call is cut into pieces of about this length. V8 swaps in a kernel's optimised code only between calls, and no
 * thread waits long for another's last piece.
 */
const PIECE = { nanoseconds: 250_000, most: 256 };

let pool: Pool | undefined;

export function setPool(next: Pool | undefined): void {
  pool = next;
}

/** The bound on a kernel's `threadIndex`, for sizing scratch space. */
export function threadCount(): number {
  return pool?.threads ?? 1;
}

/** Says that at least this much kernel memory is about to be used, so that it can be made ready meanwhile. */
export function expectMemory(bytes: number): void {
  if (!pool) return;
  growTo(bytes);
  pool.warm(bytes);
}

export function overRows(rows: number, cost: number): RowRange {
  return { rows, cost };
}

/** Where an array lies in kernel memory, and 0 for none. */
export function addressOf(array: ArrayBufferView | undefined): number {
  if (!array) return 0;
  if (!isInKernelMemory(array)) throw new Error('A kernel was given an array that does not come from a Scope.');
  return array.byteOffset;
}

/** For the generated wrappers: returns what calls a module's kernels by their place among its exports. */
export function defineKernels(slot: number, base64: string): (kernel: number, range: RowRange, args: number[]) => void {
  registerModule(slot, base64);
  return (kernel, { rows, cost }, args) => {
    const nanoseconds = rows * cost || 0;
    const pieces = Math.min(rows, PIECE.most, 1 + Math.floor(nanoseconds / PIECE.nanoseconds));
    if (pool && rows > 1 && nanoseconds >= 2 * SHARE.leastNanoseconds) {
      const shares = Math.min(rows, SHARE.perThread * pool.threads, Math.floor(nanoseconds / SHARE.leastNanoseconds));
      return pool.run({ slot, kernel, rows, pieces: Math.max(pieces, shares), args });
    }
    const run = moduleInstance(slot, 0).functions[kernel];
    for (let piece = 0; piece < pieces; piece++)
      run(Math.floor((piece * rows) / pieces), Math.floor(((piece + 1) * rows) / pieces), ...args);
  };
}
