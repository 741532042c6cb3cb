// Addresses on a `Lattice` (see numerics/lattice.ts). A row has one halo value at each end; y and z wrap by index.
import { Bytes } from './arrays';
import { threadIndex } from './env';

@unmanaged
export class Lattice {
  nx: i32;
  ny: i32;
  nz: i32;
  stride: i32;
  dimensions: i32;
  /** Non-zero where the walls mirror; otherwise they wrap. */
  mirrored: i32;
  scratch: Bytes;
  scratchBytes: u32;
}

// @inline
export function scratchOf(lattice: Lattice): usize {
  return lattice.scratch + <usize>(<u32>threadIndex * lattice.scratchBytes);
}

// @inline
export function wrap(index: i32, length: i32): i32 {
  while (index < 0) index += length;
  while (index >= length) index -= length;
  return index;
}

// @inline
export function reflect(index: i32, length: i32): i32 {
  const folded = wrap(index, 2 * length);
  return folded < length ? folded : 2 * length - 1 - folded;
}

// @inline
export function within(index: i32, length: i32, mirrored: i32): i32 {
  return mirrored ? reflect(index, length) : wrap(index, length);
}

// @inline
export function inside(lattice: Lattice, index: i32, length: i32): i32 {
  return within(index, length, lattice.mirrored);
}

/** The byte offset of a row's first value in an f32 vector. Twice this in an f64 one. */
// @inline
export function rowStart(lattice: Lattice, row: i32): usize {
  return (<usize>(row * lattice.stride + 4)) << 2;
}

/** The same for any y and z, taken round the period. */
// @inline
export function wrappedRow(lattice: Lattice, y: i32, z: i32): usize {
  return rowStart(lattice, wrap(z, lattice.nz) * lattice.ny + wrap(y, lattice.ny));
}

/** Refreshes the periodic halo of an f32 row. */
// @inline
export function closeRow(row: usize, nx: i32): void {
  const bytes = (<usize>nx) << 2;
  store<f32>(row - 4, load<f32>(row + bytes - 4));
  store<f32>(row + bytes, load<f32>(row));
}

/** Zeroes what four-wide stores left beyond the end of an f32 row. */
// @inline
export function trimRow(row: usize, nx: i32): void {
  v128.store(row + ((<usize>nx) << 2), f32x4.splat(0));
}

/** a + b · c */
// @inline
export function plusTimes(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(a, f32x4.mul(b, c));
}
