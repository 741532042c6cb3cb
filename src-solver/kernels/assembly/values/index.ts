// Passes over a plain array, whatever its shape. A "row" is a block of `block` values, a multiple of four; the last may
// be shorter. An array from a scope has slack, so a store may overrun the end of the last.
import { F32s, F64s, I32s } from '../arrays';
import { threadIndex } from '../env';

// @inline
function stopOf(row: i32, block: i32, length: i32): usize {
  return (<usize>min(length, row * block)) << 2;
}

// @inline
function pairSum(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

// @inline
function swapPairs(lanes: v128): v128 {
  return v128.shuffle<f32>(lanes, lanes, 2, 3, 0, 1);
}

/** Six f64 for each block, of its finite values: least, greatest, sum, sum of squares, count, and 1 if all are whole. */
export function describe(start: i32, end: i32, values: F32s, length: i32, block: i32, out: F64s): void {
  const infinity = f32x4.splat(Infinity);
  for (let row = start; row < end; row++) {
    const stop = stopOf(row + 1, block, length);
    let least = infinity;
    let greatest = f32x4.neg(infinity);
    let sum = f64x2.splat(0);
    let squares = sum;
    let count = sum;
    let fractions = sum;
    for (let at = stopOf(row, block, length); at < stop; at += 16) {
      const given = v128.load(values + at);
      let counts = f32x4.lt(f32x4.abs(given), infinity);
      if (at + 16 > stop) counts = v128.and(counts, i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(stop - at))));
      const value = v128.and(given, counts);
      least = f32x4.pmin(least, v128.bitselect(value, least, counts));
      greatest = f32x4.pmax(greatest, v128.bitselect(value, greatest, counts));
      count = i32x4.sub(count, counts);
      fractions = v128.or(fractions, f32x4.ne(value, f32x4.floor(value)));
      const low = f64x2.promote_low_f32x4(value);
      const high = f64x2.promote_low_f32x4(swapPairs(value));
      sum = f64x2.add(sum, f64x2.add(low, high));
      squares = f64x2.add(squares, f64x2.add(f64x2.mul(low, low), f64x2.mul(high, high)));
    }
    least = f32x4.pmin(least, swapPairs(least));
    greatest = f32x4.pmax(greatest, swapPairs(greatest));
    const figures = out + <usize>row * 48;
    store<f64>(figures, min(f32x4.extract_lane(least, 0), f32x4.extract_lane(least, 1)));
    store<f64>(figures, max(f32x4.extract_lane(greatest, 0), f32x4.extract_lane(greatest, 1)), 8);
    store<f64>(figures, pairSum(sum), 16);
    store<f64>(figures, pairSum(squares), 24);
    store<f64>(figures, pairSum(f64x2.convert_low_i32x4_s(i32x4.add(count, swapPairs(count)))), 32);
    store<f64>(figures, v128.any_true(fractions) ? 0 : 1, 40);
  }
}

// @inline
function addOne(counts: usize, offset: i32): void {
  store<i32>(counts + offset, load<i32>(counts + offset) + 1);
}

/**
 * A step of a radix selection, on keys that sort as the floats do. Of the keys whose bits under `mask` equal `prefix`,
 * it counts each digit of eight bits from `shift` up. Each thread has four sets of 257 counters, one for each lane, so
 * that a run of equal values does not queue at one counter; the last of a set takes the keys that do not match.
 */
export function countDigits(
  start: i32,
  end: i32,
  values: F32s,
  length: i32,
  block: i32,
  prefix: i32,
  mask: i32,
  shift: i32,
  counters: I32s,
): void {
  const counts = counters + threadIndex * 4 * 257 * 4;
  const sets = i32x4(0, 257, 514, 771);
  const sign = i32x4.splat(i32.MIN_VALUE);
  const digit = i32x4.splat(255);
  const spare = i32x4.splat(256);
  const stop = stopOf(end, block, length);
  for (let at = stopOf(start, block, length); at < stop; at += 16) {
    const bits = v128.load(values + at);
    const keys = v128.xor(bits, v128.or(i32x4.shr_s(bits, 31), sign));
    let matches = i32x4.eq(v128.and(keys, i32x4.splat(mask)), i32x4.splat(prefix));
    if (!v128.any_true(matches)) continue;
    if (at + 16 > stop) matches = v128.and(matches, i32x4.lt_s(i32x4(0, 4, 8, 12), i32x4.splat(<i32>(stop - at))));
    const digits = v128.bitselect(v128.and(i32x4.shr_u(keys, shift), digit), spare, matches);
    const offsets = i32x4.shl(i32x4.add(digits, sets), 2);
    addOne(counts, i32x4.extract_lane(offsets, 0));
    addOne(counts, i32x4.extract_lane(offsets, 1));
    addOne(counts, i32x4.extract_lane(offsets, 2));
    addOne(counts, i32x4.extract_lane(offsets, 3));
  }
}

/** out = max(0, factor · values + offset). `out` may be `values`. */
export function ramp(
  start: i32,
  end: i32,
  out: F32s,
  values: F32s,
  length: i32,
  block: i32,
  factor: f32,
  offset: f32,
): void {
  const stop = stopOf(end, block, length);
  for (let at = stopOf(start, block, length); at < stop; at += 16) {
    const line = f32x4.add(f32x4.mul(v128.load(values + at), f32x4.splat(factor)), f32x4.splat(offset));
    v128.store(out + at, f32x4.pmax(f32x4.splat(0), line));
  }
}

export function widen(start: i32, end: i32, out: F64s, values: F32s, length: i32, block: i32): void {
  const stop = stopOf(end, block, length);
  for (let at = stopOf(start, block, length); at < stop; at += 8) {
    v128.store(out + 2 * at, f64x2.promote_low_f32x4(v128.load64_zero(values + at)));
  }
}

export function narrow(start: i32, end: i32, out: F32s, values: F64s, length: i32, block: i32): void {
  const stop = stopOf(end, block, length);
  for (let at = stopOf(start, block, length); at < stop; at += 8) {
    v128.store64_lane(out + at, f32x4.demote_f64x2_zero(v128.load(values + 2 * at)), 0);
  }
}
