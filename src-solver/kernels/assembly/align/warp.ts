// `map` holds three rows of seven numbers: a position in the padded template is map · (x, y, z, 1, u₀, u₁, u₂), where
// (x, y, z) is a voxel of the reference and u its displacement. `voxels` is the length of a channel.
import {
  addProduct,
  bytes,
  clamp,
  dot3,
  entry,
  lane0,
  lane1,
  lane2,
  lane3,
  splineSlopes,
  splineWeights,
  total,
  totals,
} from './lanes';

/** What undoes `blend`'s doubling in the four lanes of a sample, in 2D and then in 3D. */
const HALVINGS = memory.data<f32>([0.5, 0.5, 1, 0, 0.25, 0.25, 0.5, 0.5], 16);

/** The value and gradient, as four lanes, in the cell whose first node is at `node`. */
// @inline
function sample2(node: usize, line: usize, tx: v128, ty: v128): v128 {
  const a = v128.load(node),
    b = v128.load(node + line),
    c = v128.load(node + 2 * line);
  const value = blend(a, b, c, ty),
    wx = splineWeights(tx);
  const sums = totals(
    f32x4.mul(value, wx),
    f32x4.mul(value, splineSlopes(tx)),
    f32x4.mul(slope(a, b, c, ty), wx),
    f32x4.splat(0),
  );
  return f32x4.mul(sums, v128.load(HALVINGS));
}

// @inline
function slope(a: v128, b: v128, c: v128, t: v128): v128 {
  const rise = f32x4.sub(b, a);
  return addProduct(rise, t, f32x4.sub(f32x4.sub(c, b), rise));
}

/** Twice the spline's value. */
// @inline
function blend(a: v128, b: v128, c: v128, t: v128): v128 {
  return addProduct(f32x4.add(a, b), t, f32x4.add(f32x4.sub(b, a), slope(a, b, c, t)));
}

// @inline
function sample3(node: usize, line: usize, plane: usize, tx: v128, ty: v128, tz: v128): v128 {
  const a0 = v128.load(node),
    a1 = v128.load(node + plane),
    a2 = v128.load(node + 2 * plane);
  const a = blend(a0, a1, a2, tz),
    da = slope(a0, a1, a2, tz);
  node += line;
  const b0 = v128.load(node),
    b1 = v128.load(node + plane),
    b2 = v128.load(node + 2 * plane);
  const b = blend(b0, b1, b2, tz),
    db = slope(b0, b1, b2, tz);
  node += line;
  const c0 = v128.load(node),
    c1 = v128.load(node + plane),
    c2 = v128.load(node + 2 * plane);
  const c = blend(c0, c1, c2, tz),
    dc = slope(c0, c1, c2, tz);
  const value = blend(a, b, c, ty),
    wx = splineWeights(tx);
  const sums = totals(
    f32x4.mul(value, wx),
    f32x4.mul(value, splineSlopes(tx)),
    f32x4.mul(slope(a, b, c, ty), wx),
    f32x4.mul(blend(da, db, dc, ty), wx),
  );
  return f32x4.mul(sums, v128.load(HALVINGS, 16));
}

/** One coordinate for four voxels, measured from the edge of the first cell and kept inside the `nodes − 2` cells. */
// @inline
function coordinate(row: usize, x: v128, y: f32, z: f32, u: v128, v: v128, w: v128, nodes: i32): v128 {
  const fixed = load<f32>(row, 4) * y + load<f32>(row, 8) * z + load<f32>(row, 12) - 0.5;
  const moved = dot3(entry(row, 4), u, entry(row, 5), v, entry(row, 6), w);
  const position = f32x4.add(addProduct(f32x4.splat(fixed), entry(row, 0), x), moved);
  return clamp(position, f32x4.splat(0), f32x4.splat(<f32>nodes - 2.01));
}

/** Whole numbers below 2²³ as integers, without the slow saturating conversion. */
// @inline
function integers(whole: v128): v128 {
  return v128.and(f32x4.add(whole, f32x4.splat(8388608)), i32x4.splat(0x7fffff));
}

// @inline
function storeChannels(at: usize, channel: usize, volume: bool, a: v128, b: v128, c: v128, d: v128): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5),
    cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7),
    cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(at, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(at + channel, v128.shuffle<f64>(abLow, cdLow, 1, 3));
  v128.store(at + 2 * channel, v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
  if (volume) v128.store(at + 3 * channel, v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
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
  map: usize,
  displacement: usize,
  nodes: usize,
  nodesWide: i32,
  nodesHigh: i32,
  nodesDeep: i32,
  output: usize,
): void {
  const channel = bytes(voxels),
    line = bytes(nodesWide),
    plane = line * <usize>nodesHigh;
  const volume = nodesDeep > 1;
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
        py = coordinate(map + 28, x, y, z, u, v, w, nodesHigh);
      const cellX = f32x4.floor(px),
        cellY = f32x4.floor(py);
      const tx = f32x4.sub(px, cellX),
        ty = f32x4.sub(py, cellY);
      let first = i32x4.add(i32x4.shl(integers(cellX), 2), i32x4.mul(integers(cellY), i32x4.splat(<i32>line)));
      first = i32x4.add(first, i32x4.splat(<i32>nodes));
      if (!volume) {
        storeChannels(
          output + at,
          channel,
          false,
          sample2(i32x4.extract_lane(first, 0), line, lane0(tx), lane0(ty)),
          sample2(i32x4.extract_lane(first, 1), line, lane1(tx), lane1(ty)),
          sample2(i32x4.extract_lane(first, 2), line, lane2(tx), lane2(ty)),
          sample2(i32x4.extract_lane(first, 3), line, lane3(tx), lane3(ty)),
        );
        continue;
      }
      const pz = coordinate(map + 56, x, y, z, u, v, w, nodesDeep);
      const cellZ = f32x4.floor(pz),
        tz = f32x4.sub(pz, cellZ);
      first = i32x4.add(first, i32x4.mul(integers(cellZ), i32x4.splat(<i32>plane)));
      storeChannels(
        output + at,
        channel,
        true,
        sample3(i32x4.extract_lane(first, 0), line, plane, lane0(tx), lane0(ty), lane0(tz)),
        sample3(i32x4.extract_lane(first, 1), line, plane, lane1(tx), lane1(ty), lane1(tz)),
        sample3(i32x4.extract_lane(first, 2), line, plane, lane2(tx), lane2(ty), lane2(tz)),
        sample3(i32x4.extract_lane(first, 3), line, plane, lane3(tx), lane3(ty), lane3(tz)),
      );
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
  slopes: usize,
  sampled: usize,
  sums: usize,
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
  slopes: usize,
  sampled: usize,
  map: usize,
  force: usize,
): void {
  const channel = bytes(voxels);
  for (let at = bytes(start * width); at < bytes(end * width); at += 16) {
    const gx = v128.load(sampled + channel + at),
      gy = v128.load(sampled + 2 * channel + at);
    const gz = dimensions === 3 ? v128.load(sampled + 3 * channel + at) : f32x4.splat(0);
    for (let axis = 0; axis < dimensions; axis++) {
      const along = dot3(entry(map, 4 + axis), gx, entry(map, 11 + axis), gy, entry(map, 18 + axis), gz);
      v128.store(force + <usize>axis * channel + at, f32x4.mul(along, v128.load(slopes + at)));
    }
  }
}
