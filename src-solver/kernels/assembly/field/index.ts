// Operations on displacement fields, whose components dx, dy and dz are separate arrays. In 2D, dz is 0.
import { F32s, F32sOrNone, F64s } from '../arrays';
import { threadIndex } from '../env';
import { FORM_BYTES, addScaled, evaluateForm, storeUpTo } from './rows';
import { solution, solve, setOffsets } from './solve';

export { tally } from './tally';

/** One linear form of the index and the displacement, at every voxel. */
export function combine(
  start: i32,
  end: i32,
  out: F32s,
  width: i32,
  height: i32,
  form: F64s,
  dx: F32sOrNone,
  dy: F32sOrNone,
  dz: F32sOrNone,
): void {
  for (let row = start; row < end; row++) {
    evaluateForm(out + ((<usize>(row * width)) << 2), form, row, width, height, dx, dy, dz);
  }
}

/** Three linear forms, stored as (x, y, z, 0) for each voxel. Scratch is 3 (width + 16) floats for each thread. */
export function interleave(
  start: i32,
  end: i32,
  out: F32s,
  width: i32,
  height: i32,
  forms: F64s,
  dx: F32sOrNone,
  dy: F32sOrNone,
  dz: F32sOrNone,
  scratch: F32s,
): void {
  const line: usize = (width + 16) << 2;
  const values = scratch + 3 * threadIndex * line;
  for (let row = start; row < end; row++) {
    for (let axis: usize = 0; axis < 3; axis++) {
      evaluateForm(values + axis * line, forms + axis * FORM_BYTES, row, width, height, dx, dy, dz);
    }
    let to = out + ((<usize>(row * width)) << 4);
    for (let at = values; at < values + (width << 2); at += 4, to += 16) {
      v128.store(to, v128.load32_lane(at + 2 * line, v128.load32_lane(at + line, v128.load32_zero(at), 1), 2));
    }
  }
}

// @inline
function formAt(form: usize, x: i32, y: i32, z: i32): f64 {
  return load<f64>(form) * x + load<f64>(form, 8) * y + load<f64>(form, 16) * z + load<f64>(form, 24);
}

/** Solves for the target that `forms` gives at each voxel. Along a row, the last two solutions predict the next. */
export function invertGrid(
  start: i32,
  end: i32,
  offsets: F32s,
  inWidth: i32,
  inHeight: i32,
  inDepth: i32,
  tolerance: f32,
  width: i32,
  height: i32,
  forms: F64s,
  ux: F32sOrNone,
  uy: F32sOrNone,
  uz: F32sOrNone,
): void {
  setOffsets(offsets, inWidth, inHeight, inDepth, tolerance);
  for (let row = start; row < end; row++) {
    const y = row % height;
    const z = row / height;
    let previous = f32x4.splat(0);
    let guess = previous;
    for (let x = 0; x < width; x++) {
      solve(
        formAt(forms, x, y, z),
        formAt(forms + FORM_BYTES, x, y, z),
        formAt(forms + 2 * FORM_BYTES, x, y, z),
        guess,
      );
      const at = (<usize>(row * width + x)) << 2;
      v128.store_lane<f32>(ux + at, solution, 0);
      v128.store_lane<f32>(uy + at, solution, 1);
      if (uz) v128.store_lane<f32>(uz + at, solution, 2);
      guess = x > 0 ? f32x4.add(solution, f32x4.sub(solution, previous)) : solution;
      previous = solution;
    }
  }
}

/** Replaces each target, three f64, by the point that is taken to it. */
export function invertPoints(
  start: i32,
  end: i32,
  offsets: F32s,
  inWidth: i32,
  inHeight: i32,
  inDepth: i32,
  tolerance: f32,
  points: F64s,
): void {
  setOffsets(offsets, inWidth, inHeight, inDepth, tolerance);
  for (let row = start; row < end; row++) {
    const at = points + <usize>row * 24;
    solve(load<f64>(at), load<f64>(at, 8), load<f64>(at, 16), f32x4.splat(0));
    v128.store(at, f64x2.add(v128.load(at), f64x2.promote_low_f32x4(solution)));
    store<f64>(at, load<f64>(at, 16) + f32x4.extract_lane(solution, 2), 16);
  }
}

/** The matrix's entry plus a difference: central, or one-sided where `hasBefore` or `hasAfter` is clear. */
// @inline
function derivative(entry: usize, at: usize, before: usize, after: usize, hasBefore: v128, hasAfter: v128): v128 {
  const here = v128.load(at);
  const low = v128.bitselect(v128.load(at - before), here, hasBefore);
  const high = v128.bitselect(v128.load(at + after), here, hasAfter);
  const weight = v128.bitselect(f32x4.splat(0.5), f32x4.splat(1), v128.and(hasBefore, hasAfter));
  return addScaled(v128.load32_splat(entry), weight, f32x4.sub(high, low));
}

// @inline
function minor(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, d), f32x4.mul(b, c));
}

/** det(axes + ∂d/∂index) / volume, where `axes` is the 3 × 3 matrix from index to world and `volume` its determinant. */
export function jacobian(
  start: i32,
  end: i32,
  out: F32s,
  width: i32,
  height: i32,
  depth: i32,
  dx: F32sOrNone,
  dy: F32sOrNone,
  dz: F32sOrNone,
  axes: F32s,
  volume: f32,
): void {
  for (let row = start; row < end; row++) {
    const up: usize = row % height > 0 ? (<usize>width) << 2 : 0;
    const down: usize = row % height < height - 1 ? (<usize>width) << 2 : 0;
    const front: usize = row >= height ? (<usize>(width * height)) << 2 : 0;
    const back: usize = row / height < depth - 1 ? (<usize>(width * height)) << 2 : 0;
    const hasUp = i32x4.splat(up ? -1 : 0);
    const hasDown = i32x4.splat(down ? -1 : 0);
    const hasFront = i32x4.splat(front ? -1 : 0);
    const hasBack = i32x4.splat(back ? -1 : 0);
    for (let x = 0; x < width; x += 4) {
      const at = (<usize>(row * width + x)) << 2;
      const lanes = i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3));
      const hasLeft = i32x4.gt_s(lanes, i32x4.splat(0));
      const hasRight = i32x4.lt_s(lanes, i32x4.splat(width - 1));
      const xx = derivative(axes, dx + at, 4, 4, hasLeft, hasRight);
      const xy = derivative(axes + 4, dx + at, up, down, hasUp, hasDown);
      const yx = derivative(axes + 12, dy + at, 4, 4, hasLeft, hasRight);
      const yy = derivative(axes + 16, dy + at, up, down, hasUp, hasDown);
      let determinant = minor(xx, xy, yx, yy);
      if (dz) {
        const xz = derivative(axes + 8, dx + at, front, back, hasFront, hasBack);
        const yz = derivative(axes + 20, dy + at, front, back, hasFront, hasBack);
        const zx = derivative(axes + 24, dz + at, 4, 4, hasLeft, hasRight);
        const zy = derivative(axes + 28, dz + at, up, down, hasUp, hasDown);
        const zz = derivative(axes + 32, dz + at, front, back, hasFront, hasBack);
        determinant = addScaled(f32x4.mul(zz, determinant), zx, minor(xy, xz, yy, yz));
        determinant = addScaled(determinant, zy, minor(xz, xx, yz, yx));
      }
      storeUpTo(out + at, f32x4.div(determinant, f32x4.splat(volume)), width - x);
    }
  }
}
