// Takes points through the links of a chain. A point is three float64, with z = 0 in 2D, and each kernel's rows are
// points. A map is three rows of (three factors, a constant).
import { F32s, F32sOrNone, F64s } from '../arrays';

const POINT_BYTES: usize = 24;
const ROW_BYTES: usize = 32;

// @inline
function rowAt(map: usize, row: usize, x: f64, y: f64, z: f64): f64 {
  const at = map + row * ROW_BYTES;
  return load<f64>(at) * x + load<f64>(at, 8) * y + load<f64>(at, 16) * z + load<f64>(at, 24);
}

// @inline
function storeMapped(point: usize, map: usize, x: f64, y: f64, z: f64): void {
  store<f64>(point, rowAt(map, 0, x, y, z));
  store<f64>(point, rowAt(map, 1, x, y, z), 8);
  store<f64>(point, rowAt(map, 2, x, y, z), 16);
}

// @inline
function held(index: f64, length: i32): f64 {
  return index < 0 ? 0 : index > <f64>(length - 1) ? <f64>(length - 1) : index;
}

/** The centres of a grid's voxels, from the voxel `first` on. */
export function centres(start: i32, end: i32, points: F64s, first: i32, width: i32, height: i32, map: F64s): void {
  for (let i = start; i < end; i++) {
    const row = (first + i) / width;
    const z = row / height;
    storeMapped(points + <usize>i * POINT_BYTES, map, first + i - row * width, row - z * height, z);
  }
}

export function affine(start: i32, end: i32, points: F64s, map: F64s): void {
  for (let at = points + <usize>start * POINT_BYTES; at < points + <usize>end * POINT_BYTES; at += POINT_BYTES) {
    storeMapped(at, map, load<f64>(at), load<f64>(at, 8), load<f64>(at, 16));
  }
}

/** out = a + factor · b. */
export function addScaled(start: i32, end: i32, out: F64s, a: F64s, b: F64s, factor: f64): void {
  for (let at = <usize>start * POINT_BYTES; at < <usize>end * POINT_BYTES; at += 8) {
    store<f64>(out + at, load<f64>(a + at) + factor * load<f64>(b + at));
  }
}

/** One coordinate of a − b, as float32. */
export function difference(start: i32, end: i32, out: F32s, a: F64s, b: F64s, axis: usize): void {
  for (let i = <usize>start; i < <usize>end; i++) {
    const at = i * POINT_BYTES + (axis << 3);
    store<f32>(out + (i << 2), <f32>(load<f64>(a + at) - load<f64>(b + at)));
  }
}

/** Moves each point to the nearest within a grid's outer voxel centres. */
export function confine(
  start: i32,
  end: i32,
  points: F64s,
  toIndex: F64s,
  width: i32,
  height: i32,
  depth: i32,
  toWorld: F64s,
): void {
  for (let at = points + <usize>start * POINT_BYTES; at < points + <usize>end * POINT_BYTES; at += POINT_BYTES) {
    const x = load<f64>(at);
    const y = load<f64>(at, 8);
    const z = load<f64>(at, 16);
    const i = held(rowAt(toIndex, 0, x, y, z), width);
    const j = held(rowAt(toIndex, 1, x, y, z), height);
    storeMapped(at, toWorld, i, j, held(rowAt(toIndex, 2, x, y, z), depth));
  }
}

// @inline
function isWithin(index: f64, length: i32): bool {
  return index >= -0.5 && index < <f64>length - 0.5;
}

// @inline
function lerp(a: f64, b: f64, t: f64): f64 {
  return a + t * (b - a);
}

// @inline
function bilinear(at: usize, right: usize, down: usize, tx: f64, ty: f64): f64 {
  const near = lerp(load<f32>(at), load<f32>(at + right), tx);
  return lerp(near, lerp(load<f32>(at + down), load<f32>(at + down + right), tx), ty);
}

// @inline
function trilinear(at: usize, right: usize, down: usize, deeper: usize, tx: f64, ty: f64, tz: f64): f64 {
  const near = bilinear(at, right, down, tx, ty);
  return deeper ? lerp(near, bilinear(at + deeper, right, down, tx, ty), tz) : near;
}

/** Adds a field's displacement as ITK does: the outer value holds for half a voxel, and beyond that nothing moves. */
export function field(
  start: i32,
  end: i32,
  points: F64s,
  toIndex: F64s,
  width: i32,
  height: i32,
  depth: i32,
  dx: F32sOrNone,
  dy: F32sOrNone,
  dz: F32sOrNone,
  nearest: i32,
): void {
  for (let at = points + <usize>start * POINT_BYTES; at < points + <usize>end * POINT_BYTES; at += POINT_BYTES) {
    const x = load<f64>(at);
    const y = load<f64>(at, 8);
    const z = load<f64>(at, 16);
    let i = rowAt(toIndex, 0, x, y, z);
    let j = rowAt(toIndex, 1, x, y, z);
    let k = rowAt(toIndex, 2, x, y, z);
    if (!(isWithin(i, width) && isWithin(j, height) && isWithin(k, depth))) continue;
    i = held(nearest ? floor(i + 0.5) : i, width);
    j = held(nearest ? floor(j + 0.5) : j, height);
    k = held(nearest ? floor(k + 0.5) : k, depth);
    const voxel = (<usize>((<i32>k * height + <i32>j) * width + <i32>i)) << 2;
    const tx = i - floor(i);
    const ty = j - floor(j);
    const tz = k - floor(k);
    // A neighbour of weight 0 may lie outside the field, so it is not read.
    const right: usize = tx > 0 ? 4 : 0;
    const down: usize = ty > 0 ? (<usize>width) << 2 : 0;
    const deeper: usize = tz > 0 ? (<usize>(width * height)) << 2 : 0;
    store<f64>(at, x + trilinear(dx + voxel, right, down, deeper, tx, ty, tz));
    store<f64>(at, y + trilinear(dy + voxel, right, down, deeper, tx, ty, tz), 8);
    if (dz) store<f64>(at, z + trilinear(dz + voxel, right, down, deeper, tx, ty, tz), 16);
  }
}

/** The weights of the order + 1 control points around a position that is t of the way through its cell. */
// @inline
function splineWeights(t: f32, order: i32): v128 {
  const s: f32 = 1 - t;
  if (order < 2) return f32x4(s, t, 0, 0);
  if (order < 3) return f32x4(0.5 * s * s, 0.5 + t * s, 0.5 * t * t, 0);
  const sixfold = f32x4(s * s * s, 4 + t * t * (3 * t - 6), 4 + s * s * (3 * s - 6), t * t * t);
  return f32x4.mul(sixfold, f32x4.splat(1.0 / 6));
}

// @inline
function firstLane(weights: v128): v128 {
  return v128.shuffle<f32>(weights, weights, 0, 0, 0, 0);
}

// @inline
function nextLanes(weights: v128): v128 {
  return v128.shuffle<f32>(weights, weights, 1, 2, 3, 0);
}

// @inline
function alongRow(at: usize, w: v128): v128 {
  const a = f32x4.mul(v128.load(at), firstLane(w));
  const b = f32x4.mul(v128.load(at, 16), v128.shuffle<f32>(w, w, 1, 1, 1, 1));
  const c = f32x4.mul(v128.load(at, 32), v128.shuffle<f32>(w, w, 2, 2, 2, 2));
  const d = f32x4.mul(v128.load(at, 48), v128.shuffle<f32>(w, w, 3, 3, 3, 3));
  return f32x4.add(f32x4.add(a, b), f32x4.add(c, d));
}

/**
 * Adds a B-spline's displacement as ITK and elastix do: a point that lacks any of its control points does not move.
 * `toCell` counts cells from the first whole one. A control point is (x, y, z, 0), and two spare ones follow the last.
 */
export function spline(
  start: i32,
  end: i32,
  points: F64s,
  toCell: F64s,
  width: i32,
  height: i32,
  depth: i32,
  controls: F32s,
  order: i32,
): void {
  const layers = depth > 1 ? order + 1 : 1;
  const cellsX = <f64>(width - order);
  const cellsY = <f64>(height - order);
  const cellsZ = <f64>(depth - layers + 1);
  for (let at = points + <usize>start * POINT_BYTES; at < points + <usize>end * POINT_BYTES; at += POINT_BYTES) {
    const x = load<f64>(at);
    const y = load<f64>(at, 8);
    const z = load<f64>(at, 16);
    const i = rowAt(toCell, 0, x, y, z);
    const j = rowAt(toCell, 1, x, y, z);
    const k = rowAt(toCell, 2, x, y, z);
    if (!(i >= 0 && j >= 0 && k >= 0 && i <= cellsX && j <= cellsY && k <= cellsZ)) continue;
    const cellX = <i32>i - <i32>(i >= cellsX);
    const cellY = <i32>j - <i32>(j >= cellsY);
    const cellZ = <i32>k - <i32>(k >= cellsZ);
    const wx = splineWeights(<f32>(i - cellX), order);
    const wy = splineWeights(<f32>(j - cellY), order);
    let wz = depth > 1 ? splineWeights(<f32>(k - cellZ), order) : f32x4.splat(1);
    let sum = f32x4.splat(0);
    for (let layer = 0; layer < layers; layer++, wz = nextLanes(wz)) {
      let row = controls + ((<usize>(((cellZ + layer) * height + cellY) * width + cellX)) << 4);
      let plane = f32x4.splat(0);
      for (let line = 0, w = wy; line <= order; line++, w = nextLanes(w), row += (<usize>width) << 4) {
        plane = f32x4.add(plane, f32x4.mul(alongRow(row, wx), firstLane(w)));
      }
      sum = f32x4.add(sum, f32x4.mul(plane, firstLane(wz)));
    }
    store<f64>(at, x + f32x4.extract_lane(sum, 0));
    store<f64>(at, y + f32x4.extract_lane(sum, 1), 8);
    store<f64>(at, z + f32x4.extract_lane(sum, 2), 16);
  }
}
