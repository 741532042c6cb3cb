// A banded matrix applied along one axis: output i is the sum over its taps t of weights[i][t] · input[first[i] + t].
// `taps` is the length of a row of weights, a multiple of four.
import { F32s, I32s } from '../arrays';
import { addProduct, bytes, entry, totals } from './lanes';

// @inline
function storeUpTo(at: usize, lanes: v128, count: i32): void {
  if (count >= 4) v128.store(at, lanes);
  else {
    v128.store32_lane(at, lanes, 0);
    if (count > 1) v128.store32_lane(at + 4, lanes, 1);
    if (count > 2) v128.store32_lane(at + 8, lanes, 2);
  }
}

/** Four outputs, whose inputs begin at a, b, c and d. In a dense matrix those are the same, and are read once. */
// @inline
function sumFour(a: usize, b: usize, c: usize, d: usize, weights: usize, span: usize, isDense: bool): v128 {
  let sumA = f32x4.splat(0),
    sumB = sumA,
    sumC = sumA,
    sumD = sumA;
  for (let t: usize = 0; t < span; t += 16, weights += 64) {
    const first = v128.load(a + t);
    sumA = addProduct(sumA, first, v128.load(weights));
    sumB = addProduct(sumB, isDense ? first : v128.load(b + t), v128.load(weights, 16));
    sumC = addProduct(sumC, isDense ? first : v128.load(c + t), v128.load(weights, 32));
    sumD = addProduct(sumD, isDense ? first : v128.load(d + t), v128.load(weights, 48));
  }
  return totals(sumA, sumB, sumC, sumD);
}

/**
 * Along the first axis. Rows may have any length, but the matrix is padded to a multiple of four outputs. Their weights
 * take turns, four taps at a time.
 */
export function filterAlong(
  start: i32,
  end: i32,
  input: F32s,
  output: F32s,
  inputs: i32,
  outputs: i32,
  first: I32s,
  weights: F32s,
  taps: i32,
  isDense: bool,
): void {
  const span = bytes(taps);
  for (let row = start; row < end; row++) {
    const source = input + bytes(row * inputs);
    let own = <usize>weights,
      target = output + bytes(row * outputs);
    if (isDense) {
      for (let left = outputs; left > 0; left -= 4, own += 4 * span, target += 16)
        storeUpTo(target, sumFour(source, 0, 0, 0, own, span, true), left);
      continue;
    }
    for (let left = outputs, from = <usize>first; left > 0; left -= 4, own += 4 * span, target += 16, from += 16) {
      const a = source + bytes(load<i32>(from));
      const b = source + bytes(load<i32>(from, 4));
      const c = source + bytes(load<i32>(from, 8));
      const d = source + bytes(load<i32>(from, 12));
      storeUpTo(
        target,
        span === 16 ? sumFour(a, b, c, d, own, 16, false) : sumFour(a, b, c, d, own, span, false),
        left,
      );
    }
  }
}

// @inline
function sumSixteen(source: usize, stride: usize, weights: usize, count: i32, target: usize): void {
  let a = f32x4.splat(0),
    b = a,
    c = a,
    d = a;
  for (let t = 0; t < count; t++, source += stride) {
    const weight = entry(weights, t);
    a = addProduct(a, weight, v128.load(source));
    b = addProduct(b, weight, v128.load(source, 16));
    c = addProduct(c, weight, v128.load(source, 32));
    d = addProduct(d, weight, v128.load(source, 48));
  }
  v128.store(target, a);
  v128.store(target, b, 16);
  v128.store(target, c, 32);
  v128.store(target, d, 48);
}

/** Along a later axis, whose entries are runs of `run` values of any length. A row is one run of the output. */
export function filterAcross(
  start: i32,
  end: i32,
  input: F32s,
  output: F32s,
  inputs: i32,
  outputs: i32,
  first: I32s,
  weights: F32s,
  taps: i32,
  counts: I32s,
  run: i32,
): void {
  const stride = bytes(run);
  for (let row = start; row < end; row++) {
    const i = row % outputs;
    const source = input + <usize>((row / outputs) * inputs + load<i32>(first + bytes(i))) * stride;
    const target = output + <usize>row * stride;
    const own = weights + bytes(i * taps);
    const count = load<i32>(counts + bytes(i));
    if (stride >= 64) {
      for (let x: usize = 0; x < stride; x += 64) {
        const at = min(x, stride - 64);
        sumSixteen(source + at, stride, own, count, target + at);
      }
      continue;
    }
    for (let x: usize = 0; x < stride; x += 4) {
      let sum: f32 = 0;
      for (let t = 0; t < count; t++) sum += load<f32>(own + bytes(t)) * load<f32>(source + <usize>t * stride + x);
      store<f32>(target + x, sum);
    }
  }
}
