// Parzen joint histograms: linear along the reference's values, a quadratic B-spline along the template's. Values from
// 0 to 1 span `bins` bins, and a table has `bins + 2` rows of `bins + 4`.
import { F32s } from '../arrays';
import { addProduct, bytes, splineSlopes, splineWeights, total } from './lanes';

// @inline
function binOf(value: f32, bins: i32): f32 {
  return (value > 0 ? (value < 1 ? value : 1) : 0) * <f32>bins;
}

/** A row is a block of `block` voxels, which fills a table of its own. */
export function jointHistogram(
  start: i32,
  end: i32,
  block: i32,
  voxels: i32,
  weights: F32s,
  warped: F32s,
  reference: F32s,
  bins: i32,
  tables: F32s,
): void {
  const line = bytes(bins + 4),
    size = line * <usize>(bins + 2);
  for (let row = start; row < end; row++) {
    const table = tables + <usize>row * size;
    for (let at: usize = 0; at < size; at += 4) store<f32>(table + at, 0);
    for (let at = bytes(row * block); at < bytes(min(voxels, (row + 1) * block)); at += 4) {
      const weight = load<f32>(weights + at);
      if (weight === 0) continue;
      const r = binOf(load<f32>(reference + at), bins),
        w = binOf(load<f32>(warped + at), bins);
      const cell = table + <usize>(<i32>r) * line + bytes(<i32>w);
      const spread = splineWeights(f32x4.splat(w - floor(w))),
        upper = weight * (r - floor(r));
      v128.store(cell, addProduct(v128.load(cell), spread, f32x4.splat(weight - upper)));
      v128.store(cell + line, addProduct(v128.load(cell + line), spread, f32x4.splat(upper)));
    }
  }
}

/** Adds to `slopes` the derivative by the warped values of the histogram's inner product with `table`. */
export function informationSlope(
  start: i32,
  end: i32,
  width: i32,
  weights: F32s,
  warped: F32s,
  reference: F32s,
  bins: i32,
  table: F32s,
  slopes: F32s,
): void {
  const line = bytes(bins + 4);
  for (let at = bytes(start * width); at < bytes(end * width); at += 4) {
    const weight = load<f32>(weights + at),
      value = load<f32>(warped + at);
    if (weight === 0 || value <= 0 || value >= 1) continue;
    const r = binOf(load<f32>(reference + at), bins),
      w = binOf(value, bins);
    const cell = table + <usize>(<i32>r) * line + bytes(<i32>w);
    const lower = v128.load(cell);
    const entries = addProduct(lower, f32x4.splat(r - floor(r)), f32x4.sub(v128.load(cell + line), lower));
    const slope = <f32>total(f32x4.mul(entries, splineSlopes(f32x4.splat(w - floor(w)))));
    store<f32>(slopes + at, load<f32>(slopes + at) + slope * weight * <f32>bins);
  }
}
