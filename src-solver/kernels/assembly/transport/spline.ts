// Reads the template through a quadratic B-spline, which stays positive and has a continuous slope. A row of positions
// is first split into nearest voxels and offsets, and then read four at a time.
import { Lattice, plusTimes } from '../lattice';
import { Equation, Row, scratchRow } from './equation';

/** In a loop, loads are quicker than constants. Adding 1.5 · 2⁵² rounds, and leaves the integer in the low bits. */
const ROUNDER = memory.data<f64>([6755399441055744, 6755399441055744], 16);
const HALF = memory.data<f32>([0.5, 0.5, 0.5, 0.5], 16);

/** Within its period, or between its walls. */
function folded(position: f64, length: i32, mirrored: i32): f64 {
  if (position >= -0.5 && position < <f64>length - 0.5) return position;
  if (mirrored) return position > 0 ? <f64>length - 0.500001 : -0.5;
  const inPeriod = position - <f64>length * floor((position + 0.5) / <f64>length);
  // This also catches a position that is not a number.
  return inPeriod >= -0.5 && inPeriod < <f64>length - 0.5 ? inPeriod : -0.5;
}

/** The f64 row in which a caller leaves its positions along an axis, in voxels. */
// @inline
export function positionRow(lattice: Lattice, axis: i32): usize {
  return scratchRow(lattice, Row.XX + axis);
}

/** Replaces each four positions by their nearest voxels (i32) and their offsets from those (f32). */
function splitRow(row: usize, count: i32, length: i32, mirrored: i32): void {
  const middle = f64x2.splat(<f64>(length - 1) / 2);
  const radius = f64x2.splat(<f64>length / 2 - 1e-7);
  const stop = row + ((<usize>count) << 3);
  for (let at = row; at < stop; at += 32) {
    const lowInside = f64x2.lt(f64x2.abs(f64x2.sub(v128.load(at), middle)), radius);
    const highInside = f64x2.lt(f64x2.abs(f64x2.sub(v128.load(at, 16), middle)), radius);
    if (!i32x4.all_true(v128.and(lowInside, highInside))) {
      for (let one = at; one < at + 32; one += 8) store<f64>(one, folded(load<f64>(one), length, mirrored));
    }
    const low = v128.load(at);
    const high = v128.load(at, 16);
    const rounder = v128.load(ROUNDER);
    const lowVoxel = f64x2.add(low, rounder);
    const highVoxel = f64x2.add(high, rounder);
    const lowOffset = f32x4.demote_f64x2_zero(f64x2.sub(low, f64x2.sub(lowVoxel, rounder)));
    const highOffset = f32x4.demote_f64x2_zero(f64x2.sub(high, f64x2.sub(highVoxel, rounder)));
    v128.store(at, v128.shuffle<i32>(lowVoxel, highVoxel, 0, 2, 4, 6));
    v128.store(at, v128.shuffle<f32>(lowOffset, highOffset, 0, 1, 4, 5), 16);
  }
}

// What the steps below return besides the value.
let nearest = f32x4(0, 0, 0, 0);
let slope = f32x4(0, 0, 0, 0);
let slopeX = f32x4(0, 0, 0, 0);

/** The spline through three neighbours at the offset t from the middle one, less the middle value. Sets `slope`. */
// @inline
function rise(before: v128, middle: v128, after: v128, t: v128): v128 {
  const half = v128.load(HALF);
  const back = f32x4.sub(t, half);
  const ahead = f32x4.add(t, half);
  const fromBefore = f32x4.mul(back, f32x4.sub(before, middle));
  const fromAfter = f32x4.mul(ahead, f32x4.sub(after, middle));
  slope = f32x4.add(fromBefore, fromAfter);
  return f32x4.mul(half, plusTimes(f32x4.mul(back, fromBefore), ahead, fromAfter));
}

// @inline
function between(before: v128, middle: v128, after: v128, t: v128): v128 {
  return f32x4.add(middle, rise(before, middle, after, t));
}

/** Along x, at four addresses in a line of the template, less `nearest`. The central line sets that first. */
// @inline
function alongLine(a: usize, b: usize, c: usize, d: usize, line: usize, tx: v128, isCentral: bool): v128 {
  const first = v128.load(a + line);
  const second = v128.load(b + line);
  const third = v128.load(c + line);
  const fourth = v128.load(d + line);
  const early = v128.shuffle<f32>(first, second, 0, 4, 1, 5);
  const late = v128.shuffle<f32>(third, fourth, 0, 4, 1, 5);
  const middle = v128.shuffle<f32>(early, late, 2, 3, 6, 7);
  const earlyAfter = v128.shuffle<f32>(first, second, 2, 6, 3, 7);
  const after = v128.shuffle<f32>(earlyAfter, v128.shuffle<f32>(third, fourth, 2, 6, 3, 7), 0, 1, 4, 5);
  if (isCentral) nearest = middle;
  return f32x4.add(f32x4.sub(middle, nearest), rise(v128.shuffle<f32>(early, late, 0, 1, 4, 5), middle, after, tx));
}

/** Along x and y in one plane. Sets `slopeX`, and `slope` to that along y. */
// @inline
function inPlane(places: v128, plane: usize, rowBytes: usize, tx: v128, ty: v128, isCentral: bool): v128 {
  const a = <usize>i32x4.extract_lane(places, 0);
  const b = <usize>i32x4.extract_lane(places, 1);
  const c = <usize>i32x4.extract_lane(places, 2);
  const d = <usize>i32x4.extract_lane(places, 3);
  const middle = alongLine(a, b, c, d, plane, tx, isCentral);
  const middleSlope = slope;
  const before = alongLine(a, b, c, d, plane - rowBytes, tx, false);
  const beforeSlope = slope;
  const after = alongLine(a, b, c, d, plane + rowBytes, tx, false);
  slopeX = between(beforeSlope, middleSlope, slope, ty);
  return between(before, middle, after, ty);
}

// @inline
function highPair(values: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f32>(values, values, 2, 3, 2, 3));
}

/**
 * Reads the template at the `count` positions in the position rows. It writes the densities as f64, and an f32 row of
 * slopes for each axis, `slopeBytes` apart. Only differences from the nearest voxel are summed in f32, which keeps the
 * rounding of a smooth density near 1e-9.
 */
export function readRow(
  equation: Equation,
  lattice: Lattice,
  count: i32,
  densities: usize,
  slopes: usize,
  slopeBytes: usize,
): void {
  const isVolume = lattice.dimensions === 3;
  const xs = positionRow(lattice, 0);
  const ys = positionRow(lattice, 1);
  const zs = positionRow(lattice, 2);
  splitRow(xs, count, lattice.nx, lattice.mirrored);
  splitRow(ys, count, lattice.ny, lattice.mirrored);
  if (isVolume) splitRow(zs, count, lattice.nz, lattice.mirrored);
  const rowBytes = (<usize>(lattice.nx + 2)) << 2;
  const planeBytes = isVolume ? rowBytes * <usize>(lattice.ny + 2) : 0;
  const origin = <usize>equation.template + rowBytes + planeBytes;
  for (let at: usize = 0; at < (<usize>count) << 3; at += 32, slopes += 16) {
    let places = i32x4.add(i32x4.shl(v128.load(xs + at), 2), i32x4.mul(v128.load(ys + at), i32x4.splat(<i32>rowBytes)));
    if (isVolume) places = i32x4.add(places, i32x4.mul(v128.load(zs + at), i32x4.splat(<i32>planeBytes)));
    const tx = v128.load(xs + at, 16);
    const ty = v128.load(ys + at, 16);
    let value = inPlane(places, origin, rowBytes, tx, ty, true);
    let alongX = slopeX;
    let alongY = slope;
    if (isVolume) {
      const tz = v128.load(zs + at, 16);
      const below = inPlane(places, origin - planeBytes, rowBytes, tx, ty, false);
      const belowX = slopeX;
      const belowY = slope;
      const above = inPlane(places, origin + planeBytes, rowBytes, tx, ty, false);
      alongY = between(belowY, alongY, slope, tz);
      alongX = between(belowX, alongX, slopeX, tz);
      value = between(below, value, above, tz);
      v128.store(slopes + 2 * slopeBytes, slope);
    }
    v128.store(slopes, alongX);
    v128.store(slopes + slopeBytes, alongY);
    v128.store(densities + at, f64x2.add(f64x2.promote_low_f32x4(nearest), f64x2.promote_low_f32x4(value)));
    v128.store(densities + at, f64x2.add(highPair(nearest), highPair(value)), 16);
  }
}
