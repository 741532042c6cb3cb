// The stored form of a 3×3 or 3×3×3 operator: (A x)₀ = unit · Σ qₖ (x₀ − xₖ), so constants are exactly in its null
// space. The qₖ are 16-bit integers, which halves memory and traffic and resolves 3e-5 of a row's largest entry.
// Four neighbours along x share a block: their units, their inverse diagonals, then four q for each k, where
// k = (dx + 1) + 3 (dy + 1) + 9 (dz + 1), without the last term in 2D. The centre's q is zero.
import { Lattice } from './lattice';

export const INVERSE_DIAGONAL: usize = 16;
export const ENTRIES: usize = 32;

// @inline
export function pointCount(lattice: Lattice): i32 {
  return lattice.dimensions === 2 ? 9 : 27;
}

// @inline
export function blockBytes(lattice: Lattice): usize {
  return ENTRIES + <usize>pointCount(lattice) * 8;
}

// @inline
export function firstBlock(lattice: Lattice, stencil: usize, row: i32): usize {
  return stencil + <usize>row * <usize>((lattice.nx + 3) >> 2) * blockBytes(lattice);
}

// @inline
export function entry(address: usize): v128 {
  return f32x4.convert_i32x4_s(v128.load16x4_s(address));
}

/** V8 builds a constant vector anew at each use in a loop, and loading one is quicker. */
const CONSTANTS = memory.data<u32>([0x7fffffff, 0x4b400000]);

// @inline
function magnitude(value: v128): v128 {
  return v128.and(value, v128.load32_splat(CONSTANTS));
}

/** Adding 1.5 · 2²³ leaves the nearest integer in the low bits. */
// @inline
function rounded(address: usize, factor: v128): v128 {
  const rounder = v128.load32_splat(CONSTANTS + 4);
  return i32x4.sub(f32x4.add(f32x4.mul(v128.load(address), factor), rounder), rounder);
}

/** Stores one row, given as an f32 plane of couplings for each k, `planeBytes` apart. */
export function packRow(lattice: Lattice, stencil: usize, row: i32, planes: usize, planeBytes: usize): void {
  const points = pointCount(lattice);
  const allPlanes = <usize>points * planeBytes;
  const zero = f32x4.splat(0);
  let block = firstBlock(lattice, stencil, row);
  for (let x = 0; x < lattice.nx; x += 4, block += blockBytes(lattice)) {
    const first = planes + ((<usize>x) << 2);
    v128.store(first + <usize>(points >> 1) * planeBytes, zero);
    let largest = f32x4.splat(1e-30);
    let sum = zero;
    let size = zero;
    for (let at = first; at < first + allPlanes; at += 3 * planeBytes) {
      const a = v128.load(at);
      const b = v128.load(at + planeBytes);
      const c = v128.load(at + 2 * planeBytes);
      largest = f32x4.pmax(largest, f32x4.pmax(f32x4.pmax(magnitude(a), magnitude(b)), magnitude(c)));
      sum = f32x4.add(sum, f32x4.add(f32x4.add(a, b), c));
      size = f32x4.add(size, f32x4.add(f32x4.add(magnitude(a), magnitude(b)), magnitude(c)));
    }
    const used = i32x4.lt_s(i32x4.add(i32x4.splat(x), i32x4(0, 1, 2, 3)), i32x4.splat(lattice.nx));
    // Where convection outweighs diffusion the true diagonal would make the smoother diverge.
    const diagonal = f32x4.pmax(f32x4.pmax(sum, f32x4.mul(size, f32x4.splat(0.6))), largest);
    v128.store(block, v128.and(used, f32x4.mul(largest, f32x4.splat(1 / 32767.0))));
    v128.store(block + INVERSE_DIAGONAL, v128.and(used, f32x4.div(f32x4.splat(1), diagonal)));
    const factor = f32x4.div(f32x4.splat(32767), largest);
    for (let at = first, to = block + ENTRIES; at < first + allPlanes; at += 3 * planeBytes, to += 24) {
      v128.store(to, i16x8.narrow_i32x4_s(rounded(at, factor), rounded(at + planeBytes, factor)));
      const last = rounded(at + 2 * planeBytes, factor);
      v128.store64_lane(to + 16, i16x8.narrow_i32x4_s(last, last), 0);
    }
  }
}

/** The reverse of `packRow`, with minus the sum of the others in the centre's plane. */
export function unpackRow(lattice: Lattice, stencil: usize, row: i32, planes: usize, planeBytes: usize): void {
  const points = pointCount(lattice);
  const allPlanes = <usize>points * planeBytes;
  let block = firstBlock(lattice, stencil, row);
  for (let x = 0; x < lattice.nx; x += 4, block += blockBytes(lattice)) {
    const first = planes + ((<usize>x) << 2);
    const unit = v128.load(block);
    let sum = f32x4.splat(0);
    for (let at = first, from = block + ENTRIES; at < first + allPlanes; at += 3 * planeBytes, from += 24) {
      const a = f32x4.mul(unit, entry(from));
      const b = f32x4.mul(unit, entry(from + 8));
      const c = f32x4.mul(unit, entry(from + 16));
      v128.store(at, a);
      v128.store(at + planeBytes, b);
      v128.store(at + 2 * planeBytes, c);
      sum = f32x4.sub(sum, f32x4.add(f32x4.add(a, b), c));
    }
    v128.store(first + <usize>(points >> 1) * planeBytes, sum);
  }
}
