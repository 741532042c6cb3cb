// Parzen joint histograms: linear along the reference's values, a quadratic B-spline along the template's. Values from
// 0 to 1 span `bins` bins, and a table has `bins + 2` rows of `bins + 4`.
import { F32s, F64s } from '../arrays';
import { addProduct, bytes, clamp, integers, splineSlopes, splineWeights, totals } from './lanes';

// @inline
function binsOf(values: v128, bins: i32): v128 {
  return f32x4.mul(clamp(values, f32x4.splat(0), f32x4.splat(1)), f32x4.splat(<f32>bins));
}

/** The offsets in a table of the cells that four pairs of bins begin at. */
// @inline
function cellsOf(r: v128, w: v128, bins: i32): v128 {
  return i32x4.shl(integers(addProduct(f32x4.floor(w), f32x4.floor(r), f32x4.splat(<f32>(bins + 4)))), 2);
}

// @inline
function fraction(values: v128): v128 {
  return f32x4.sub(values, f32x4.floor(values));
}

// @inline
function addVoxel(cell: usize, line: usize, t: f32, lower: f32, upper: f32): void {
  const spread = splineWeights(f32x4.splat(t));
  v128.store(cell, addProduct(v128.load(cell), spread, f32x4.splat(lower)));
  v128.store(cell + line, addProduct(v128.load(cell + line), spread, f32x4.splat(upper)));
}

/** A row is a block of `block` voxels, a multiple of four, which fills a table of its own. */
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
    for (let at: usize = 0; at < size; at += 16) v128.store(table + at, f32x4.splat(0));
    for (let at = bytes(row * block); at < bytes(min(voxels, (row + 1) * block)); at += 16) {
      const weight = v128.load(weights + at);
      if (!v128.any_true(weight)) continue;
      const r = binsOf(v128.load(reference + at), bins),
        w = binsOf(v128.load(warped + at), bins);
      const cells = cellsOf(r, w, bins),
        t = fraction(w),
        upper = f32x4.mul(weight, fraction(r)),
        lower = f32x4.sub(weight, upper);
      addVoxel(
        table + i32x4.extract_lane(cells, 0),
        line,
        f32x4.extract_lane(t, 0),
        f32x4.extract_lane(lower, 0),
        f32x4.extract_lane(upper, 0),
      );
      addVoxel(
        table + i32x4.extract_lane(cells, 1),
        line,
        f32x4.extract_lane(t, 1),
        f32x4.extract_lane(lower, 1),
        f32x4.extract_lane(upper, 1),
      );
      addVoxel(
        table + i32x4.extract_lane(cells, 2),
        line,
        f32x4.extract_lane(t, 2),
        f32x4.extract_lane(lower, 2),
        f32x4.extract_lane(upper, 2),
      );
      addVoxel(
        table + i32x4.extract_lane(cells, 3),
        line,
        f32x4.extract_lane(t, 3),
        f32x4.extract_lane(lower, 3),
        f32x4.extract_lane(upper, 3),
      );
    }
  }
}

/**
 * One row. It adds up the blocks' tables in the first of them. `logRatios` gets the information's derivative by each
 * cell, up to a constant in each row, and `sums` the information and then the margins: 2 bins + 7 values in all.
 */
export function mutualInformation(
  start: i32,
  end: i32,
  tables: F32s,
  blocks: i32,
  bins: i32,
  logRatios: F32s,
  sums: F64s,
): void {
  const line = bytes(bins + 4),
    size = line * <usize>(bins + 2);
  for (let other = tables + size; other < tables + <usize>blocks * size; other += size) {
    for (let at: usize = 0; at < size; at += 16)
      v128.store(tables + at, f32x4.add(v128.load(tables + at), v128.load(other + at)));
  }
  const ofWarped = sums + 8,
    ofReference = ofWarped + 2 * line;
  memory.fill(ofWarped, 0, 2 * line);
  let total = 1e-9;
  for (let row = tables, margin = ofReference; row < tables + size; row += line, margin += 8) {
    let sum = 0.0;
    for (let at: usize = 0; at < line; at += 4) {
      sum += load<f32>(row + at);
      store<f64>(ofWarped + 2 * at, load<f64>(ofWarped + 2 * at) + load<f32>(row + at));
    }
    store<f64>(margin, sum);
    total += sum;
  }
  let information = 0.0;
  for (let row: usize = 0, margin = ofReference; row < size; row += line, margin += 8) {
    for (let at: usize = 0; at < line; at += 4) {
      const joint = <f64>load<f32>(tables + row + at);
      const independent = load<f64>(margin) * load<f64>(ofWarped + 2 * at);
      const term = joint > 1e-9 ? Mathf.log(<f32>((joint * total) / independent)) / total : 0;
      store<f32>(logRatios + row + at, <f32>term);
      information += joint * term;
    }
  }
  store<f64>(sums, information);
}

/** The sum of the lanes is one voxel's slope. */
// @inline
function slopeTerms(cell: usize, line: usize, t: f32, share: f32): v128 {
  const lower = v128.load(cell);
  const entries = addProduct(lower, f32x4.splat(share), f32x4.sub(v128.load(cell + line), lower));
  return f32x4.mul(entries, splineSlopes(f32x4.splat(t)));
}

/** Adds to `slopes` `factor` times the derivative by the warped values of the histogram's inner product with `table`. */
export function informationSlope(
  start: i32,
  end: i32,
  width: i32,
  weights: F32s,
  warped: F32s,
  reference: F32s,
  bins: i32,
  table: F32s,
  factor: f32,
  slopes: F32s,
): void {
  const line = bytes(bins + 4);
  for (let at = bytes(start * width); at < bytes(end * width); at += 16) {
    const value = v128.load(warped + at);
    const inRange = v128.and(f32x4.gt(value, f32x4.splat(0)), f32x4.lt(value, f32x4.splat(1)));
    const weight = v128.and(v128.load(weights + at), inRange);
    if (!v128.any_true(weight)) continue;
    const r = binsOf(v128.load(reference + at), bins),
      w = binsOf(value, bins);
    const cells = cellsOf(r, w, bins),
      t = fraction(w),
      share = fraction(r);
    const slope = totals(
      slopeTerms(table + i32x4.extract_lane(cells, 0), line, f32x4.extract_lane(t, 0), f32x4.extract_lane(share, 0)),
      slopeTerms(table + i32x4.extract_lane(cells, 1), line, f32x4.extract_lane(t, 1), f32x4.extract_lane(share, 1)),
      slopeTerms(table + i32x4.extract_lane(cells, 2), line, f32x4.extract_lane(t, 2), f32x4.extract_lane(share, 2)),
      slopeTerms(table + i32x4.extract_lane(cells, 3), line, f32x4.extract_lane(t, 3), f32x4.extract_lane(share, 3)),
    );
    const scale = f32x4.mul(weight, f32x4.splat(factor * <f32>bins));
    v128.store(slopes + at, addProduct(v128.load(slopes + at), slope, scale));
  }
}
