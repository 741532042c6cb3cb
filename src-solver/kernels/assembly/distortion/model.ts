// The residual r = reference(x + b)(1 + ∂b) − template(x − b)(1 − ∂b), its derivative, and the energy.
import { F32s, F64s } from '../arrays';
import { addScaled, clamp, lerp } from '../field/rows';
import { acrossLines, ahead, back, slabStart, slopeFactor, sumOfLanes } from './lines';

/** The first of the two rows that a position is interpolated between. */
// @inline
function cellOf(position: v128, length: i32): v128 {
  return clamp(f32x4.floor(position), f32x4.splat(0), f32x4.splat(<f32>(length - 2)));
}

/** The values of four neighbouring lines, each in a row of its own. */
// @inline
function gather(lines: usize, rows: v128, stride: usize): v128 {
  const offsets = i32x4.mul(i32x4.trunc_sat_f32x4_s(rows), i32x4.splat(<i32>stride));
  let values = v128.load32_zero(lines + i32x4.extract_lane(offsets, 0));
  values = v128.load32_lane(lines + i32x4.extract_lane(offsets, 1), values, 1, 4);
  values = v128.load32_lane(lines + i32x4.extract_lane(offsets, 2), values, 2, 8);
  return v128.load32_lane(lines + i32x4.extract_lane(offsets, 3), values, 3, 12);
}

/** out = weights · image(x + sign b)(1 + sign ∂b). A line's outer values go on for ever. */
export function correct(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  out: F32s,
  image: F32s,
  shift: F32s,
  sign: f32,
  weights: F32s,
): void {
  const stride = (<usize>width) << 2;
  const one = f32x4.splat(1);
  const signs = f32x4.splat(sign);
  for (let slab = start; slab < end; slab++) {
    const first = slabStart(slab, width, length);
    for (let row = 0, at = first; row < length; row++) {
      const before = shift - back(row, stride);
      const after = shift + ahead(row, length, stride);
      const toSlope = f32x4.mul(signs, slopeFactor(row, length));
      for (let x = 0; x < width; x += 4, at += 16) {
        const position = addScaled(f32x4.splat(<f32>row), signs, v128.load(shift + at));
        const cell = cellOf(position, length);
        const lines = image + first + (x << 2);
        const within = clamp(f32x4.sub(position, cell), f32x4.splat(0), one);
        const value = lerp(gather(lines, cell, stride), gather(lines + stride, cell, stride), within);
        const stretch = addScaled(one, toSlope, f32x4.sub(v128.load(after + at), v128.load(before + at)));
        v128.store(out + at, f32x4.mul(f32x4.mul(value, stretch), v128.load(weights + at)));
      }
    }
  }
}

/**
 * The weighted residual, and its derivative: a change δ of b changes it by byShift · δ + bySlope · (δ after − δ before).
 * `sums` gets two numbers for each slab: Σ r², and the sum of the membrane and the barrier s⁴ / (1 − s²) on slopes s.
 */
export function linearise(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  depth: i32,
  along: f32,
  inSlab: f32,
  betweenSlabs: f32,
  barrier: f32,
  shift: F32s,
  reference: F32s,
  template: F32s,
  weights: F32s,
  residual: F32s,
  byShift: F32s,
  bySlope: F32s,
  sums: F64s,
): void {
  const stride = (<usize>width) << 2;
  const zero = f32x4.splat(0);
  const one = f32x4.splat(1);
  for (let slab = start; slab < end; slab++) {
    const first = slabStart(slab, width, length);
    const below = back(slab, stride * length);
    const above = ahead(slab, depth, stride * length);
    let misfit: f64 = 0;
    let penalty: f64 = 0;
    for (let row = 0, at = first; row < length; row++) {
      const before = shift - back(row, stride);
      const after = shift + ahead(row, length, stride);
      const toSlope = slopeFactor(row, length);
      const here = f32x4.splat(<f32>row);
      let misfits = zero;
      let penalties = zero;
      for (let x = 0; x < width; x += 4, at += 16) {
        const b = v128.load(shift + at);
        const next = v128.load(after + at);
        const slope = f32x4.mul(toSlope, f32x4.sub(next, v128.load(before + at)));
        let difference = zero;
        let derivative = zero;
        let sum = zero;
        for (let side = 0; side < 2; side++) {
          const sign = f32x4.splat(side ? -1 : 1);
          const lines = (side ? template : reference) + first + (x << 2);
          const position = addScaled(here, sign, b);
          const cell = cellOf(position, length);
          const low = gather(lines, cell, stride);
          const rise = f32x4.sub(gather(lines + stride, cell, stride), low);
          const offset = f32x4.sub(position, cell);
          const within = clamp(offset, zero, one);
          const value = addScaled(low, within, rise);
          const stretch = addScaled(one, sign, slope);
          difference = addScaled(difference, sign, f32x4.mul(value, stretch));
          derivative = addScaled(derivative, stretch, v128.and(rise, f32x4.eq(offset, within)));
          sum = f32x4.add(sum, value);
        }
        const weight = v128.load(weights + at);
        const r = f32x4.mul(weight, difference);
        v128.store(residual + at, r);
        v128.store(byShift + at, f32x4.mul(weight, derivative));
        v128.store(bySlope + at, f32x4.mul(weight, f32x4.mul(toSlope, sum)));
        misfits = addScaled(misfits, r, r);

        const step = f32x4.sub(next, b);
        const square = f32x4.mul(step, step);
        const wall = f32x4.div(f32x4.mul(f32x4.splat(barrier), square), f32x4.sub(one, square));
        penalties = addScaled(penalties, square, f32x4.add(f32x4.splat(along), wall));
        const force = acrossLines(shift + at, x, width, below, above, f32x4.splat(inSlab), f32x4.splat(betweenSlabs));
        penalties = addScaled(penalties, b, force);
      }
      misfit += sumOfLanes(misfits);
      penalty += sumOfLanes(penalties);
    }
    store<f64>(sums + (slab << 4), misfit);
    store<f64>(sums + (slab << 4), penalty, 8);
  }
}

/** The transpose of the residual's derivative, applied to `values`. */
export function pullBack(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  out: F32s,
  values: F32s,
  byShift: F32s,
  bySlope: F32s,
): void {
  const stride = (<usize>width) << 2;
  for (let slab = start; slab < end; slab++) {
    for (let row = 0, at = slabStart(slab, width, length); row < length; row++) {
      const up = back(row, stride);
      const down = ahead(row, length, stride);
      // The first row is its own predecessor, and the last its own successor.
      const fromBefore = f32x4.splat(up ? 1 : -1);
      const fromAfter = f32x4.splat(down ? -1 : 1);
      for (let x = 0; x < width; x += 4, at += 16) {
        let sum = f32x4.mul(v128.load(byShift + at), v128.load(values + at));
        sum = addScaled(sum, fromBefore, f32x4.mul(v128.load(bySlope + at - up), v128.load(values + at - up)));
        sum = addScaled(sum, fromAfter, f32x4.mul(v128.load(bySlope + at + down), v128.load(values + at + down)));
        v128.store(out + at, sum);
      }
    }
  }
}

/**
 * out = shift + scale · step, with no slope along a line above `steepest`. Where there was one, the line becomes the
 * mean of the nearest such lines above and below it, which leaves the rest of it alone. `spare` is overwritten.
 */
export function advance(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  out: F32s,
  shift: F32s,
  scale: f32,
  step: F32s,
  steepest: f32,
  spare: F32s,
): void {
  const stride = (<usize>width) << 2;
  const rise = f32x4.splat(steepest);
  for (let slab = start; slab < end; slab++) {
    for (let x = 0; x < width; x += 4) {
      let at = slabStart(slab, width, length) + (x << 2);
      let lower = f32x4.splat(Infinity);
      let upper = f32x4.splat(-Infinity);
      for (let row = 0; row < length; row++, at += stride) {
        const wanted = addScaled(v128.load(shift + at), f32x4.splat(scale), v128.load(step + at));
        lower = f32x4.pmin(wanted, f32x4.add(lower, rise));
        upper = f32x4.pmax(wanted, f32x4.sub(upper, rise));
        v128.store(out + at, lower);
        v128.store(spare + at, upper);
      }
      for (let row = 0; row < length; row++) {
        at -= stride;
        lower = f32x4.pmin(v128.load(out + at), f32x4.add(lower, rise));
        upper = f32x4.pmax(v128.load(spare + at), f32x4.sub(upper, rise));
        v128.store(out + at, f32x4.mul(f32x4.splat(0.5), f32x4.add(lower, upper)));
      }
    }
  }
}
