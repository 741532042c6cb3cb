// One level of det(diag(stretch) + D²v) = f, and the scratch rows of a thread.
import { Bytes, F32s, F64s, F64sOrNone } from '../arrays';
import { Lattice, inside, rowStart, scratchOf } from '../lattice';

/** A lattice direction of the monotone operator: its step, and its unit vector. */
@unmanaged
export class Direction {
  x: f64;
  y: f64;
  z: f64;
  ux: f64;
  uy: f64;
  uz: f64;
  perLengthSquared: f64;
  /** The second difference where v is zero. */
  atRest: f64;
  wide: f64;
}

@unmanaged
export class Equation {
  hx: f64;
  hy: f64;
  hz: f64;
  stretchX: f64;
  stretchY: f64;
  stretchZ: f64;
  /** The translation in voxels. */
  shiftX: f64;
  shiftY: f64;
  shiftZ: f64;
  /** exp(κ) */
  massScale: f64;
  /** The share of f that the monotone operator insists on: 1 in the monotone scheme. */
  monotoneShare: f64;
  /** 1/ℓ² for the reach ℓ, and 0 where mass is conserved. */
  reaction: f64;
  lattice: Lattice;
  /** f64, with halo. */
  potential: F64s;
  /** f32, with one more voxel on every side and no other padding. */
  template: F32s;
  reference: F32s;
  /** The template's density at the mapped sample points (f64), then its slopes (f32), in rows like the lattice's. */
  samples: F64sOrNone;
  slopes: F32s;
  slopeBytes: u32;
  /** Monotone scheme: for each sample, a bit for each axis along which the forward difference was taken. */
  upwind: Bytes;
  directions: Direction;
  directionCount: i32;
  triples: F64s;
  tripleCount: i32;
  pairs: F64s;
}

// @inline
export function isMonotone(equation: Equation): bool {
  return equation.monotoneShare === 1;
}

// @inline
export function potentialRow(equation: Equation, y: i32, z: i32): usize {
  const lattice = equation.lattice;
  const row = inside(lattice, z, lattice.nz) * lattice.ny + inside(lattice, y, lattice.ny);
  return equation.potential + 2 * rowStart(lattice, row);
}

/** The index of the first sample of a row. There is one more sample than voxels along each axis. */
// @inline
export function sampleRow(lattice: Lattice, y: i32, z: i32): usize {
  return <usize>((z * (lattice.ny + 1) + y) * lattice.stride);
}

/** The f64 scratch rows. XX to YZ hold the Hessian plus sI; the f32 planes of the stencil follow the last. */
export const enum Row {
  Density,
  Target,
  Residual,
  /** d² det H / (tr H · tr cof H), which is 1 where the map stretches every direction alike. */
  Roundness,
  XX,
  YY,
  ZZ,
  XY,
  XZ,
  YZ,
  Planes,
}

/** Scratch for one voxel's control comes first. */
const CONTROL_BYTES: usize = 3072;

// @inline
export function scratchRow(lattice: Lattice, row: Row): usize {
  return scratchOf(lattice) + CONTROL_BYTES + ((<usize>(row * lattice.stride)) << 3);
}

// @inline
export function f64At(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

// @inline
export function setF64(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

/** a + b · c on two f64 lanes. */
// @inline
export function plusTimes2(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

/** A central difference of f64 values, for two voxels. */
// @inline
export function across(before: usize, after: usize): v128 {
  return f64x2.sub(v128.load(after), v128.load(before));
}

/** Two f32 values as f64. */
// @inline
export function loadWide(address: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(address));
}

/** Four f64 values as f32. */
// @inline
export function loadNarrow(address: usize): v128 {
  const low = f32x4.demote_f64x2_zero(v128.load(address));
  return v128.shuffle<f32>(low, f32x4.demote_f64x2_zero(v128.load(address + 16)), 0, 1, 4, 5);
}
