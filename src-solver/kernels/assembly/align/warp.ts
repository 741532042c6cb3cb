// Samples the template through a map. `map` is an `AxisMap` for each axis, and `voxels` is the length of a channel.
import { F32s, F32sOrNone, F64s } from '../arrays';
import { nearestValues, splineRise, storeSlopes } from '../spline';
import { addProduct, bytes, clamp, dot3, integers, total } from './lanes';

/** A position along one axis of the padded template, from a voxel (x, y, z) of the reference and its displacement (u, v, w). */
@unmanaged
export class AxisMap {
  x: f32;
  y: f32;
  z: f32;
  offset: f32;
  u: f32;
  v: f32;
  w: f32;
}

// @inline
function along(map: AxisMap, axis: usize): AxisMap {
  return changetype<AxisMap>(changetype<usize>(map) + axis * offsetof<AxisMap>());
}

// @inline
function byDisplacement(map: AxisMap, component: i32): v128 {
  return f32x4.splat(component === 0 ? map.u : component === 1 ? map.v : map.w);
}

/** One coordinate for four voxels, measured from the edge of the first cell and kept inside the `nodes − 2` cells. */
// @inline
function coordinate(row: AxisMap, x: v128, y: f32, z: f32, u: v128, v: v128, w: v128, nodes: i32): v128 {
  const fixed = row.y * y + row.z * z + row.offset - 0.5;
  const moved = dot3(f32x4.splat(row.u), u, f32x4.splat(row.v), v, f32x4.splat(row.w), w);
  const position = f32x4.add(addProduct(f32x4.splat(fixed), f32x4.splat(row.x), x), moved);
  return clamp(position, f32x4.splat(0), f32x4.splat(<f32>nodes - 2.01));
}

/**
 * Samples the quadratic B-spline over `nodes`, writing the value and then its gradient as channels of `output`.
 * `depth` is 1 in 2D, and `displacement` may be 0.
 */
export function warp(
  start: i32,
  end: i32,
  width: i32,
  height: i32,
  voxels: i32,
  map: AxisMap,
  displacement: F32sOrNone,
  nodes: F32s,
  nodesWide: i32,
  nodesHigh: i32,
  nodesDeep: i32,
  output: F32s,
): void {
  const volume = nodesDeep > 1;
  const channel = bytes(voxels),
    line = bytes(nodesWide),
    plane = volume ? line * <usize>nodesHigh : 0,
    half = f32x4.splat(0.5);
  for (let row = start; row < end; row++) {
    const y = <f32>(row % height),
      z = <f32>(row / height);
    let x = f32x4(0, 1, 2, 3);
    for (let at = bytes(row * width); at < bytes((row + 1) * width); at += 16, x = f32x4.add(x, f32x4.splat(4))) {
      let u = f32x4.splat(0),
        v = u,
        w = u;
      if (displacement) {
        u = v128.load(displacement + at);
        v = v128.load(displacement + channel + at);
        if (volume) w = v128.load(displacement + 2 * channel + at);
      }
      const px = coordinate(map, x, y, z, u, v, w, nodesWide),
        py = coordinate(along(map, 1), x, y, z, u, v, w, nodesHigh);
      const cellX = f32x4.floor(px),
        cellY = f32x4.floor(py);
      let places = i32x4.add(i32x4.shl(integers(cellX), 2), i32x4.mul(integers(cellY), i32x4.splat(<i32>line)));
      let tz = half;
      if (volume) {
        const pz = coordinate(along(map, 2), x, y, z, u, v, w, nodesDeep);
        const cellZ = f32x4.floor(pz);
        tz = f32x4.sub(f32x4.sub(pz, cellZ), half);
        places = i32x4.add(places, i32x4.mul(integers(cellZ), i32x4.splat(<i32>plane)));
      }
      const tx = f32x4.sub(f32x4.sub(px, cellX), half),
        ty = f32x4.sub(f32x4.sub(py, cellY), half);
      const rise = splineRise(places, nodes + line + plane, line, plane, tx, ty, tz);
      v128.store(output + at, f32x4.add(nearestValues(), rise));
      storeSlopes(output + channel + at, channel, volume);
    }
  }
}

/** For each row and axis of the template, as f64: the sums of slope · gradient and of slope · gradient · x. */
export function affineMoments(
  start: i32,
  end: i32,
  width: i32,
  voxels: i32,
  dimensions: i32,
  slopes: F32s,
  sampled: F32s,
  sums: F64s,
): void {
  for (let row = start; row < end; row++) {
    for (let axis = 0; axis < dimensions; axis++) {
      const gradient = sampled + bytes((axis + 1) * voxels);
      let x = f32x4(0, 1, 2, 3),
        sum = f32x4.splat(0),
        moment = sum;
      for (let at = bytes(row * width); at < bytes((row + 1) * width); at += 16, x = f32x4.add(x, f32x4.splat(4))) {
        const force = f32x4.mul(v128.load(slopes + at), v128.load(gradient + at));
        sum = f32x4.add(sum, force);
        moment = addProduct(moment, force, x);
      }
      const target = sums + bytes((row * dimensions + axis) * 4);
      store<f64>(target, total(sum));
      store<f64>(target, total(moment), 8);
    }
  }
}

/** The cost's derivative by each voxel's displacement, by the chain rule through `map`. */
export function displacementForce(
  start: i32,
  end: i32,
  width: i32,
  voxels: i32,
  dimensions: i32,
  slopes: F32s,
  sampled: F32s,
  map: AxisMap,
  force: F32s,
): void {
  const channel = bytes(voxels);
  for (let at = bytes(start * width); at < bytes(end * width); at += 16) {
    const gx = v128.load(sampled + channel + at),
      gy = v128.load(sampled + 2 * channel + at);
    const gz = dimensions === 3 ? v128.load(sampled + 3 * channel + at) : f32x4.splat(0);
    for (let axis = 0; axis < dimensions; axis++) {
      const pull = dot3(
        byDisplacement(map, axis),
        gx,
        byDisplacement(along(map, 1), axis),
        gy,
        byDisplacement(along(map, 2), axis),
        gz,
      );
      v128.store(force + <usize>axis * channel + at, f32x4.mul(pull, v128.load(slopes + at)));
    }
  }
}
