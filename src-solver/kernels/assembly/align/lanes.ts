// @inline
export function bytes(floats: i32): usize {
  return (<usize>floats) << 2;
}

/** A float of a small table, in every lane. */
// @inline
export function entry(table: usize, index: i32): v128 {
  return v128.load32_splat(table + bytes(index));
}

// @inline
export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f32x4.add(sum, f32x4.mul(a, b));
}

// @inline
export function dot3(a: v128, x: v128, b: v128, y: v128, c: v128, z: v128): v128 {
  return addProduct(addProduct(f32x4.mul(a, x), b, y), c, z);
}

/** A NaN becomes `low`. */
// @inline
export function clamp(value: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(high, f32x4.pmax(low, value));
}

/** Whole numbers below 2²³ as integers, without the slow saturating conversion. */
// @inline
export function integers(whole: v128): v128 {
  return v128.and(f32x4.add(whole, f32x4.splat(8388608)), i32x4.splat(0x7fffff));
}

// @inline
export function total(lanes: v128): f64 {
  const low = <f64>f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  return low + f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
}

/** The sum of the lanes of each argument. */
// @inline
export function totals(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  return f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
}

/** The spline's polynomials by rising power, and twice the last. In a loop, loads are quicker than constants. */
const SPLINE = memory.data<f32>([0.5, 0.5, 0, 0, -1, 1, 0, 0, 0.5, -1, 0.5, 0, 1, -2, 1, 0], 16);

/** The quadratic B-spline's weights on three nodes, at t from 0 to 1 across the middle node's cell. */
// @inline
export function splineWeights(t: v128): v128 {
  return addProduct(v128.load(SPLINE), t, addProduct(v128.load(SPLINE, 16), t, v128.load(SPLINE, 32)));
}

// @inline
export function splineSlopes(t: v128): v128 {
  return addProduct(v128.load(SPLINE, 16), t, v128.load(SPLINE, 48));
}
