// Applies a banded matrix along one axis of an image. Output i is the sum of `taps` inputs from firsts[i] on, each
// times its entry in weights. Sixteen lines that lie side by side are filtered at once.
import { F32s, I32s } from '../arrays';
import { threadIndex } from '../env';
import { addScaled, storeUpTo } from '../field/rows';

// @inline
function combine(out: usize, left: i32, input: usize, stride: usize, weights: usize, taps: i32): void {
  let a = f32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  for (let tap = 0; tap < taps; tap++, input += stride, weights += 4) {
    const weight = v128.load32_splat(weights);
    a = addScaled(a, weight, v128.load(input));
    b = addScaled(b, weight, v128.load(input, 16));
    c = addScaled(c, weight, v128.load(input, 32));
    d = addScaled(d, weight, v128.load(input, 48));
  }
  storeUpTo(out, a, left);
  if (left > 4) storeUpTo(out + 16, b, left - 4);
  if (left > 8) storeUpTo(out + 32, c, left - 8);
  if (left > 12) storeUpTo(out + 48, d, left - 12);
}

/** Along any axis but the first. A row is a run of `run` values that share their position on that axis. */
export function acrossRows(
  start: i32,
  end: i32,
  out: F32s,
  input: F32s,
  inLength: i32,
  outLength: i32,
  firsts: I32s,
  weights: F32s,
  taps: i32,
  run: i32,
): void {
  const stride = (<usize>run) << 2;
  for (let row = start; row < end; row++) {
    const position = row % outLength;
    const from = input + <usize>((row / outLength) * inLength + load<i32>(firsts + (position << 2))) * stride;
    const to = out + <usize>row * stride;
    const band = weights + ((position * taps) << 2);
    for (let x = 0; x < run; x += 16) combine(to + (x << 2), run - x, from + (x << 2), stride, band, taps);
  }
}

/** Along the first axis. A row is sixteen lines, transposed through 16 (inLength + outLength) floats for each thread. */
export function alongRows(
  start: i32,
  end: i32,
  out: F32s,
  input: F32s,
  inLength: i32,
  outLength: i32,
  firsts: I32s,
  weights: F32s,
  taps: i32,
  lines: i32,
  scratch: F32s,
): void {
  const before = scratch + ((threadIndex * (inLength + outLength)) << 6);
  const after = before + (inLength << 6);
  for (let row = start; row < end; row++) {
    const count = min(16, lines - row * 16);
    for (let line = 0; line < count; line++) {
      let from = input + ((<usize>((row * 16 + line) * inLength)) << 2);
      for (let to = before + (line << 2); to < after; to += 64, from += 4) store<f32>(to, load<f32>(from));
    }
    for (let x = 0; x < outLength; x++) {
      combine(
        after + (x << 6),
        16,
        before + (load<i32>(firsts + (x << 2)) << 6),
        64,
        weights + ((x * taps) << 2),
        taps,
      );
    }
    for (let line = 0; line < count; line++) {
      let to = out + ((<usize>((row * 16 + line) * outLength)) << 2);
      const stop = to + (outLength << 2);
      for (let from = after + (line << 2); to < stop; to += 4, from += 64) store<f32>(to, load<f32>(from));
    }
  }
}
