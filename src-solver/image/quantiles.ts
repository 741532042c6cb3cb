import { kernels } from '../kernels/generated/values.js';
import { withScope } from '../kernels/memory.js';
import { threadCount } from '../kernels/runtime.js';
import { BLOCK, overBlocks } from './values.js';

const DIGITS = 256;
/** As the kernel `countDigits` lays out its counters. */
const [SET_LENGTH, SETS_PER_THREAD] = [DIGITS + 1, 4];
const MOST_SORTED = 4096;

/** The digit from bit `shift` up of the key that has this rank among those with the prefix, and its rank there. */
function nextDigit(values: Float32Array, prefix: number, shift: number, rank: number): [number, number] {
  return withScope((scope) => {
    const counters = scope.i32(threadCount() * SETS_PER_THREAD * SET_LENGTH);
    const mask = -(DIGITS << shift) | 0;
    kernels.countDigits(overBlocks(values, 0.5), {
      values,
      length: values.length,
      block: BLOCK,
      prefix,
      mask,
      shift,
      counters,
    });
    for (let digit = 0; digit < DIGITS - 1; digit++) {
      let count = 0;
      for (let at = digit; at < counters.length; at += SET_LENGTH) count += counters[at];
      if (rank < count) return [digit, rank];
      rank -= count;
    }
    return [DIGITS - 1, rank];
  });
}

/** A key is a float's bits, changed so that they sort as the floats do. */
function valueAtRank(values: Float32Array, rank: number): number {
  let key = 0;
  for (let shift = 24; shift >= 0; shift -= 8) {
    const [digit, within] = nextDigit(values, key, shift, rank);
    key |= digit << shift;
    rank = within;
  }
  return new Float32Array(Int32Array.of(key < 0 ? key ^ 0x80000000 : ~key).buffer)[0];
}

/** The values that these shares of the values lie below: exact, and so the same in any order of storage. */
export function quantiles(values: Float32Array, shares: number[]): number[] {
  const ranks = shares.map((share) => Math.round(share * (values.length - 1)));
  if (values.length <= MOST_SORTED) {
    const sorted = values.toSorted();
    return ranks.map((rank) => sorted[rank]);
  }
  return withScope((scope) => {
    const held = scope.f32Of(values);
    return ranks.map((rank) => valueAtRank(held, rank));
  });
}

export function quantile(values: Float32Array, share: number): number {
  return quantiles(values, [share])[0];
}
