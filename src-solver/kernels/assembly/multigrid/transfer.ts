// Moving vectors between a lattice and one that keeps every second point along a single axis. The point that lies
// between coarse points I and I + 1 takes the shares toLower[I] and toUpper[I] of them. Both are zero where an odd
// length leaves no such point.
import { F32s } from '../arrays';
import { Lattice, closeRow, plusTimes, rowStart, trimRow, wrap, wrappedRow } from '../lattice';

/** The fine row that a coarse row keeps, or the one `offset` from it along the coarsened axis. */
// @inline
export function fineRow(fine: Lattice, coarse: Lattice, axis: i32, row: i32, offset: i32): i32 {
  const y = row % coarse.ny;
  const z = row / coarse.ny;
  if (axis === 1) return z * fine.ny + wrap(2 * y + offset, fine.ny);
  return axis === 2 ? wrap(2 * z + offset, fine.nz) * fine.ny + y : row;
}

/** Whether a fine row follows the one that this coarse row keeps. */
// @inline
export function hasRowAfter(fine: Lattice, coarse: Lattice, axis: i32, row: i32): bool {
  return axis === 1 ? 2 * (row % coarse.ny) + 1 < fine.ny : 2 * (row / coarse.ny) + 1 < fine.nz;
}

/** Where the values one step along the axis from a coarse row's start. */
// @inline
export function stepAlong(coarse: Lattice, axis: i32, y: i32, z: i32, step: i32): usize {
  return wrappedRow(coarse, axis === 1 ? y + step : y, axis === 2 ? z + step : z) + <usize>(axis === 0 ? step * 4 : 0);
}

// @inline
export function evenLanes(address: usize): v128 {
  return v128.shuffle<f32>(v128.load(address), v128.load(address + 16), 0, 2, 4, 6);
}

/** The transpose of `prolong`. */
export function restrict(
  start: i32,
  end: i32,
  fine: Lattice,
  coarse: Lattice,
  axis: i32,
  toLower: F32s,
  toUpper: F32s,
  from: F32s,
  to: F32s,
): void {
  const bytes = (<usize>coarse.nx) << 2;
  for (let row = start; row < end; row++) {
    const out = to + rowStart(coarse, row);
    const shareAfter = toLower + rowStart(coarse, row);
    const shareBefore = toUpper + stepAlong(coarse, axis, row % coarse.ny, row / coarse.ny, -1);
    const kept = from + rowStart(fine, fineRow(fine, coarse, axis, row, 0));
    const before = from + rowStart(fine, fineRow(fine, coarse, axis, row, -1));
    const after = from + rowStart(fine, fineRow(fine, coarse, axis, row, 1));
    for (let at: usize = 0; at < bytes; at += 16) {
      const lower = axis === 0 ? evenLanes(kept + 2 * at - 4) : v128.load(before + at);
      const middle = axis === 0 ? evenLanes(kept + 2 * at) : v128.load(kept + at);
      const upper = axis === 0 ? evenLanes(kept + 2 * at + 4) : v128.load(after + at);
      const sum = plusTimes(plusTimes(middle, v128.load(shareBefore + at), lower), v128.load(shareAfter + at), upper);
      v128.store(out + at, sum);
    }
    trimRow(out, coarse.nx);
    closeRow(out, coarse.nx);
  }
}

// @inline
function accumulate(address: usize, keep: v128, value: v128): void {
  v128.store(address, f32x4.add(v128.and(keep, v128.load(address)), value));
}

/** Interpolates a coarse vector. It is added to the fine one, or with `adding` zero replaces it. */
export function prolong(
  start: i32,
  end: i32,
  fine: Lattice,
  coarse: Lattice,
  axis: i32,
  toLower: F32s,
  toUpper: F32s,
  from: F32s,
  to: F32s,
  adding: i32,
): void {
  const keep = i32x4.splat(adding ? -1 : 0);
  for (let row = start; row < end; row++) {
    const first = rowStart(coarse, row);
    const next = from + stepAlong(coarse, axis, row % coarse.ny, row / coarse.ny, 1);
    const kept = to + rowStart(fine, fineRow(fine, coarse, axis, row, 0));
    const after = to + rowStart(fine, fineRow(fine, coarse, axis, row, 1));
    const hasAfter = axis !== 0 && hasRowAfter(fine, coarse, axis, row);
    for (let at: usize = 0; at < (<usize>coarse.nx) << 2; at += 16) {
      const value = v128.load(from + first + at);
      const lower = f32x4.mul(v128.load(toLower + first + at), value);
      const between = plusTimes(lower, v128.load(toUpper + first + at), v128.load(next + at));
      if (axis === 0) {
        accumulate(kept + 2 * at, keep, v128.shuffle<f32>(value, between, 0, 4, 1, 5));
        accumulate(kept + 2 * at + 16, keep, v128.shuffle<f32>(value, between, 2, 6, 3, 7));
      } else {
        accumulate(kept + at, keep, value);
        if (hasAfter) accumulate(after + at, keep, between);
      }
    }
    trimRow(kept, fine.nx);
    closeRow(kept, fine.nx);
    if (hasAfter) closeRow(after, fine.nx);
  }
}
