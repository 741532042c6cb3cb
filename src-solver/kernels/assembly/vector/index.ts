// Krylov vector operations on f32. A "row" is a block of `block` values, a multiple of four; the last may be shorter.
import { total } from '../align/lanes';
import { Bytes, F32s, F64s } from '../arrays';

/** sums[row] = a · b over that block. */
export function dot(start: i32, end: i32, a: F32s, b: F32s, length: i32, block: i32, sums: F64s): void {
  for (let row = start; row < end; row++) {
    const stop = (<usize>min(length, (row + 1) * block)) << 2;
    let at = (<usize>(row * block)) << 2;
    let lanes = f32x4.splat(0);
    for (; at + 16 <= stop; at += 16) lanes = f32x4.add(lanes, f32x4.mul(v128.load(a + at), v128.load(b + at)));
    let sum = total(lanes);
    for (; at < stop; at += 4) sum += <f64>load<f32>(a + at) * load<f32>(b + at);
    store<f64>(sums + ((<usize>row) << 3), sum);
  }
}

/** out = alpha · a + beta · b. `out` may be either of them. The length is a multiple of four. */
export function combine(
  start: i32,
  end: i32,
  out: F32s,
  alpha: f32,
  a: F32s,
  beta: f32,
  b: F32s,
  length: i32,
  block: i32,
): void {
  const stop = (<usize>min(length, end * block)) << 2;
  for (let at = (<usize>(start * block)) << 2; at < stop; at += 16) {
    const first = f32x4.mul(f32x4.splat(alpha), v128.load(a + at));
    v128.store(out + at, f32x4.add(first, f32x4.mul(f32x4.splat(beta), v128.load(b + at))));
  }
}

/**
 * `vectors` holds `pairs` pairs of vectors, each of `length`, which is whole blocks. For each row, `sums` gets the
 * products of every vector with a and with b.
 */
export function dotsWithPairs(
  start: i32,
  end: i32,
  vectors: F32s,
  pairs: i32,
  a: F32s,
  b: F32s,
  length: i32,
  block: i32,
  sums: F64s,
): void {
  const next = (<usize>length) << 2;
  for (let row = start; row < end; row++) {
    for (let pair = 0; pair < pairs; pair++) {
      const first = vectors + <usize>(2 * pair) * next;
      let firstA = f32x4.splat(0),
        firstB = firstA,
        secondA = firstA,
        secondB = firstA;
      for (let at = (<usize>(row * block)) << 2; at < (<usize>((row + 1) * block)) << 2; at += 16) {
        firstA = f32x4.add(firstA, f32x4.mul(v128.load(first + at), v128.load(a + at)));
        firstB = f32x4.add(firstB, f32x4.mul(v128.load(first + at), v128.load(b + at)));
        secondA = f32x4.add(secondA, f32x4.mul(v128.load(first + next + at), v128.load(a + at)));
        secondB = f32x4.add(secondB, f32x4.mul(v128.load(first + next + at), v128.load(b + at)));
      }
      const to = sums + ((<usize>(row * pairs + pair)) << 5);
      store<f64>(to, total(firstA));
      store<f64>(to, total(firstB), 8);
      store<f64>(to, total(secondA), 16);
      store<f64>(to, total(secondB), 24);
    }
  }
}

/** Adds to `out` each vector of such pairs times its weight. */
export function addPairs(
  start: i32,
  end: i32,
  out: F32s,
  vectors: F32s,
  pairs: i32,
  weights: F32s,
  length: i32,
  block: i32,
): void {
  const next = (<usize>length) << 2;
  for (let row = start; row < end; row++) {
    for (let pair: usize = 0; pair < <usize>pairs; pair++) {
      const first = vectors + 2 * pair * next;
      const p = v128.load32_splat(weights + 8 * pair),
        q = v128.load32_splat(weights + 8 * pair, 4);
      for (let at = (<usize>(row * block)) << 2; at < (<usize>((row + 1) * block)) << 2; at += 16) {
        const sum = f32x4.add(f32x4.mul(p, v128.load(first + at)), f32x4.mul(q, v128.load(first + next + at)));
        v128.store(out + at, f32x4.add(v128.load(out + at), sum));
      }
    }
  }
}

/** out = a ∘ b. The length is a multiple of four. */
export function multiply(start: i32, end: i32, out: F32s, a: F32s, b: F32s, length: i32, block: i32): void {
  const stop = (<usize>min(length, end * block)) << 2;
  for (let at = (<usize>(start * block)) << 2; at < stop; at += 16) {
    v128.store(out + at, f32x4.mul(v128.load(a + at), v128.load(b + at)));
  }
}

/** Zeroes bytes, `block` to a row. */
export function clear(start: i32, end: i32, bytes: Bytes, length: usize, block: usize): void {
  const first = <usize>start * block;
  memory.fill(bytes + first, 0, min(length, <usize>end * block) - first);
}
