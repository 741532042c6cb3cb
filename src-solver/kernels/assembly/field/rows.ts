// Helpers for kernels that walk along the rows of an image four voxels at a time.

/** Stores no more than `left` lanes, because the next row may belong to another thread. */
// @inline
export function storeUpTo(at: usize, values: v128, left: i32): void {
  if (left >= 4) {
    v128.store(at, values);
    return;
  }
  v128.store_lane<f32>(at, values, 0);
  if (left > 1) v128.store_lane<f32>(at + 4, values, 1);
  if (left > 2) v128.store_lane<f32>(at + 8, values, 2);
}

/** a + t b. */
// @inline
export function addScaled(a: v128, t: v128, b: v128): v128 {
  return f32x4.add(a, f32x4.mul(t, b));
}

// @inline
export function lerp(a: v128, b: v128, t: v128): v128 {
  return addScaled(a, t, f32x4.sub(b, a));
}

/** NaN becomes `low`, so that an index made from the result is always safe. */
// @inline
export function clamp(values: v128, low: v128, high: v128): v128 {
  return f32x4.pmin(high, f32x4.pmax(low, values));
}

/** For whole numbers below 2²²: adding 1.5 · 2²³ leaves them in the mantissa, far sooner than a saturating cast does. */
// @inline
export function wholeToInt(values: v128): v128 {
  const magic = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(values, magic), magic);
}

export const FORM_BYTES: usize = 56;

/** One row of a · index + b + m · d(index), where `form` holds a, b and m as f64. An absent component of d is 0. */
export function evaluateForm(
  out: usize,
  form: usize,
  row: i32,
  width: i32,
  height: i32,
  dx: usize,
  dy: usize,
  dz: usize,
): void {
  const slope = load<f64>(form);
  const first = load<f64>(form, 8) * (row % height) + load<f64>(form, 16) * (row / height) + load<f64>(form, 24);
  const steps = f32x4.mul(f32x4.splat(<f32>slope), f32x4(0, 1, 2, 3));
  const mx = f32x4.splat(<f32>load<f64>(form, 32));
  const my = f32x4.splat(<f32>load<f64>(form, 40));
  const mz = f32x4.splat(<f32>load<f64>(form, 48));
  let at = (<usize>(row * width)) << 2;
  for (let x = 0; x < width; x += 4, at += 16) {
    let sum = steps;
    if (dx) sum = addScaled(addScaled(sum, mx, v128.load(dx + at)), my, v128.load(dy + at));
    if (dz) sum = addScaled(sum, mz, v128.load(dz + at));
    storeUpTo(out + ((<usize>x) << 2), f32x4.add(sum, f32x4.splat(<f32>(first + slope * x))), width - x);
  }
}
