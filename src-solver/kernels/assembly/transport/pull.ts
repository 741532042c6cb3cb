// The mass that lands in each reference voxel: the template's density, integrated over the voxel's image under the map.
import { F32s, F32sOrNone } from '../arrays';
import { reflect, wrap } from '../lattice';

/** Positions are in voxels of the box, one plain f32 array for each axis. */
@unmanaged
class Pull {
  nx: i32;
  ny: i32;
  nz: i32;
  boxX: i32;
  boxY: i32;
  boxZ: i32;
  mirrored: i32;
  density: F32s;
  x: F32s;
  y: F32s;
  z: F32sOrNone;
}

/** A voxel whose image is no longer than this along any axis is read at its centre alone. */
const SHORT: f32 = 1.3;
const MOST_SAMPLES: f32 = 24;

// @inline
function inBox(pull: Pull, index: i32, length: i32): i32 {
  if (<u32>index < <u32>length) return index;
  return pull.mirrored ? reflect(index, length) : wrap(index % length, length);
}

// @inline
function valueAt(array: usize, index: i32): f32 {
  return load<f32>(array + ((<usize>index) << 2));
}

function densityAt(pull: Pull, position: v128): f32 {
  const corner = f32x4.floor(position);
  const index = i32x4.trunc_sat_f32x4_s(corner);
  const part = f32x4.sub(position, corner);
  const x0 = inBox(pull, i32x4.extract_lane(index, 0), pull.boxX);
  const x1 = inBox(pull, i32x4.extract_lane(index, 0) + 1, pull.boxX);
  const y0 = inBox(pull, i32x4.extract_lane(index, 1), pull.boxY) * pull.boxX;
  const y1 = inBox(pull, i32x4.extract_lane(index, 1) + 1, pull.boxY) * pull.boxX;
  const z0 = inBox(pull, i32x4.extract_lane(index, 2), pull.boxZ) * pull.boxX * pull.boxY;
  const z1 = inBox(pull, i32x4.extract_lane(index, 2) + 1, pull.boxZ) * pull.boxX * pull.boxY;
  const left = <usize>pull.density + ((<usize>x0) << 2);
  const right = <usize>pull.density + ((<usize>x1) << 2);
  const a = f32x4(valueAt(left, y0 + z0), valueAt(left, y1 + z0), valueAt(left, y0 + z1), valueAt(left, y1 + z1));
  const b = f32x4(valueAt(right, y0 + z0), valueAt(right, y1 + z0), valueAt(right, y0 + z1), valueAt(right, y1 + z1));
  const rows = f32x4.add(a, f32x4.mul(f32x4.sub(b, a), v128.shuffle<f32>(part, part, 0, 0, 0, 0)));
  const rise = f32x4.sub(v128.shuffle<f32>(rows, rows, 1, 1, 3, 3), rows);
  const planes = f32x4.add(rows, f32x4.mul(rise, v128.shuffle<f32>(part, part, 1, 1, 1, 1)));
  const near = f32x4.extract_lane(planes, 0);
  return near + (f32x4.extract_lane(planes, 2) - near) * f32x4.extract_lane(part, 2);
}

// @inline
function positionOf(pull: Pull, voxel: i32): v128 {
  return f32x4(valueAt(pull.x, voxel), valueAt(pull.y, voxel), pull.z ? valueAt(pull.z, voxel) : 0, 0);
}

/** The image of the step to the next voxel on one side. At the border, the step to the other side reversed. */
// @inline
function edge(pull: Pull, centre: v128, voxel: i32, index: i32, length: i32, stride: i32, side: i32): v128 {
  if (length === 1) return f32x4(0, 0, <f32>side, 0);
  if (<u32>(index + side) < <u32>length) return f32x4.sub(positionOf(pull, voxel + side * stride), centre);
  return f32x4.sub(centre, positionOf(pull, voxel - side * stride));
}

// @inline
function longestPart(a: v128): f32 {
  const size = f32x4.abs(a);
  return max(max(f32x4.extract_lane(size, 0), f32x4.extract_lane(size, 1)), f32x4.extract_lane(size, 2));
}

// @inline
function volume(a: v128, b: v128, c: v128): f32 {
  const turned = f32x4.mul(v128.shuffle<f32>(a, a, 1, 2, 0, 3), v128.shuffle<f32>(b, b, 2, 0, 1, 3));
  const back = f32x4.mul(v128.shuffle<f32>(a, a, 2, 0, 1, 3), v128.shuffle<f32>(b, b, 1, 2, 0, 3));
  const parts = f32x4.mul(f32x4.sub(turned, back), c);
  return f32x4.extract_lane(parts, 0) + f32x4.extract_lane(parts, 1) + f32x4.extract_lane(parts, 2);
}

// @inline
function sampleCount(step: v128): f32 {
  return max<f32>(1, min(MOST_SAMPLES, ceil(longestPart(step) * 0.5)));
}

// @inline
function along(from: v128, step: v128, place: f32, count: f32): v128 {
  return f32x4.add(from, f32x4.mul(step, f32x4.splat((place + 0.5) / (2 * count))));
}

/** The mean density over the parallelepiped that half of each step spans. */
function meanOver(pull: Pull, centre: v128, a: v128, b: v128, c: v128): f32 {
  const countA = sampleCount(a);
  const countB = sampleCount(b);
  const countC = sampleCount(c);
  let sum: f32 = 0;
  for (let k: f32 = 0; k < countC; k++) {
    for (let j: f32 = 0; j < countB; j++) {
      const row = along(along(centre, c, k, countC), b, j, countB);
      for (let i: f32 = 0; i < countA; i++) sum += densityAt(pull, along(row, a, i, countA));
    }
  }
  return sum / (countA * countB * countC);
}

/** Each corner of a voxel has its own steps, so that a jump of the map on one side is not spread to the other. */
// @inline
function massIn(pull: Pull, voxel: i32, x: i32, y: i32, z: i32): f32 {
  const centre = positionOf(pull, voxel);
  const a0 = edge(pull, centre, voxel, x, pull.nx, 1, -1);
  const a1 = edge(pull, centre, voxel, x, pull.nx, 1, 1);
  const b0 = edge(pull, centre, voxel, y, pull.ny, pull.nx, -1);
  const b1 = edge(pull, centre, voxel, y, pull.ny, pull.nx, 1);
  const c0 = edge(pull, centre, voxel, z, pull.nz, pull.nx * pull.ny, -1);
  const c1 = edge(pull, centre, voxel, z, pull.nz, pull.nx * pull.ny, 1);
  const inPlane = f32x4.pmax(f32x4.pmax(f32x4.abs(a0), f32x4.abs(a1)), f32x4.pmax(f32x4.abs(b0), f32x4.abs(b1)));
  if (longestPart(f32x4.pmax(inPlane, f32x4.pmax(f32x4.abs(c0), f32x4.abs(c1)))) <= SHORT) {
    return (densityAt(pull, centre) * volume(f32x4.sub(a1, a0), f32x4.sub(b1, b0), f32x4.sub(c1, c0))) / 8;
  }
  const corners = pull.z ? 8 : 4;
  let sum: f32 = 0;
  for (let corner = 0; corner < corners; corner++) {
    const a = corner & 1 ? a0 : a1;
    const b = corner & 2 ? b0 : b1;
    const c = corner & 4 ? c0 : c1;
    sum += (popcnt(corner) & 1 ? -volume(a, b, c) : volume(a, b, c)) * meanOver(pull, centre, a, b, c);
  }
  return sum / <f32>corners;
}

/** out = offset + factor · mass */
export function pullMass(start: i32, end: i32, pull: Pull, factor: f32, offset: f32, out: F32s): void {
  for (let row = start; row < end; row++) {
    for (let x = 0, voxel = row * pull.nx; x < pull.nx; x++, voxel++) {
      store<f32>(out + ((<usize>voxel) << 2), offset + factor * massIn(pull, voxel, x, row % pull.ny, row / pull.ny));
    }
  }
}
