// A row is `width` consecutive values.
import { Bytes, F32s } from '../arrays';
import { bytes, clamp } from './lanes';

/** values = (values − zero) · gain, kept from `low` to `high`. What is not finite becomes 0, and is flagged by row. */
export function rescale(
  start: i32,
  end: i32,
  width: i32,
  values: F32s,
  zero: f32,
  gain: f32,
  low: f32,
  high: f32,
  missing: Bytes,
): void {
  for (let row = start; row < end; row++) {
    let allFinite = i32x4.splat(-1);
    for (let at = values + bytes(row * width); at < values + bytes((row + 1) * width); at += 16) {
      const value = v128.load(at);
      const finite = f32x4.lt(f32x4.abs(value), f32x4.splat(Infinity));
      const scaled = f32x4.mul(f32x4.sub(value, f32x4.splat(zero)), f32x4.splat(gain));
      v128.store(at, v128.and(finite, clamp(scaled, f32x4.splat(low), f32x4.splat(high))));
      allFinite = v128.and(allFinite, finite);
    }
    store<u8>(missing + <usize>row, i32x4.all_true(allFinite) ? 0 : 1);
  }
}

/** weights = own · sampled³. The cube keeps the smooth edge of the template's support from reaching outside it. */
export function overlapWeights(start: i32, end: i32, width: i32, weights: F32s, own: F32s, sampled: F32s): void {
  for (let at = bytes(start * width); at < bytes(end * width); at += 16) {
    const inside = v128.load(sampled + at);
    const weight = f32x4.mul(f32x4.mul(v128.load(own + at), inside), f32x4.mul(inside, inside));
    v128.store(weights + at, v128.and(weight, f32x4.gt(weight, f32x4.splat(1e-3))));
  }
}
