// Copies between layouts. From JavaScript, copying within shared memory is several times slower.
import { F32s, F64s } from '../arrays';
import { within } from '../lattice';

// @inline
function copyRow(to: usize, from: usize, bytes: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(to + at, v128.load(from + at));
  for (; at < bytes; at += 4) store<u32>(to + at, load<u32>(from + at));
}

/** Copies a plain f32 array into one with a voxel more on every side, over the latter's rows. `depth` is 0 in 2D. */
export function surround(
  start: i32,
  end: i32,
  from: F32s,
  to: F32s,
  nx: i32,
  ny: i32,
  depth: i32,
  mirrored: i32,
): void {
  const bytes = (<usize>nx) << 2;
  for (let row = start; row < end; row++) {
    const z = depth ? within(row / (ny + 2) - 1, depth, mirrored) : 0;
    const source = from + <usize>(z * ny + within((row % (ny + 2)) - 1, ny, mirrored)) * bytes;
    const target = to + <usize>row * (bytes + 8) + 4;
    copyRow(target, source, bytes);
    store<f32>(target - 4, load<f32>(mirrored ? source : source + bytes - 4));
    store<f32>(target + bytes, load<f32>(mirrored ? source + bytes - 4 : source));
  }
}

export function copyRows(
  start: i32,
  end: i32,
  from: F64s,
  fromStride: usize,
  to: F64s,
  toStride: usize,
  bytes: usize,
): void {
  for (let row = <usize>start; row < <usize>end; row++) copyRow(to + row * toStride, from + row * fromStride, bytes);
}
