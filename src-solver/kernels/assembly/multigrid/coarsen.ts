// The coarse operator Pᵀ A P along one axis. P follows the operator: a point leans on the side that it is coupled to,
// which carries the correction across jumps in density and stops it at a wall.
import { Bytes, F32s } from '../arrays';
import { Lattice, closeRow, plusTimes, rowStart, scratchOf, trimRow, wrappedRow } from '../lattice';
import { ENTRIES, blockBytes, entry, firstBlock, packRow, pointCount, unpackRow } from '../stencil';
import { evenLanes, fineRow, hasRowAfter, stepAlong } from './transfer';

// @inline
function strideInStencil(axis: i32): i32 {
  return axis === 0 ? 1 : axis === 1 ? 3 : 9;
}

/** The k of the n-th point that has no offset along the axis. */
// @inline
function transversePoint(axis: i32, n: i32): i32 {
  const step = strideInStencil(axis);
  return (n % step) + step + 3 * step * (n / step);
}

/** For each point of a fine row, the share of its coupling along the axis that points down. */
function lowerShares(fine: Lattice, stencil: usize, row: i32, axis: i32, out: usize): void {
  const step = <usize>strideInStencil(axis) * 8;
  const points = pointCount(fine) / 3;
  const offsets = out + ((<usize>fine.stride) << 2);
  for (let n = 0; n < points; n++) store<u32>(offsets + n * 4, <u32>ENTRIES + transversePoint(axis, n) * 8);
  const least = f32x4.splat(1e-3);
  let block = firstBlock(fine, stencil, row);
  for (let at: usize = 0; at < (<usize>fine.nx) << 2; at += 16, block += blockBytes(fine)) {
    let down = f32x4.splat(0);
    let up = down;
    for (let n = 0; n < points; n++) {
      const middle = block + load<u32>(offsets + n * 4);
      down = f32x4.add(down, entry(middle - step));
      up = f32x4.add(up, entry(middle + step));
    }
    down = f32x4.pmax(down, least);
    v128.store(out + at, f32x4.div(down, f32x4.add(down, f32x4.pmax(up, least))));
  }
}

export function interpolationShares(
  start: i32,
  end: i32,
  fine: Lattice,
  coarse: Lattice,
  axis: i32,
  stencil: Bytes,
  toLower: F32s,
  toUpper: F32s,
): void {
  const shares = scratchOf(fine);
  for (let row = start; row < end; row++) {
    if (axis !== 0 && !hasRowAfter(fine, coarse, axis, row)) continue;
    const lower = toLower + rowStart(coarse, row);
    const upper = toUpper + rowStart(coarse, row);
    const count = axis === 0 ? fine.nx >> 1 : fine.nx;
    lowerShares(fine, stencil, fineRow(fine, coarse, axis, row, 1), axis, shares);
    for (let at: usize = 0; at < (<usize>count) << 2; at += 16) {
      const share = axis === 0 ? evenLanes(shares + 2 * at + 4) : v128.load(shares + at);
      v128.store(lower + at, share);
      v128.store(upper + at, f32x4.sub(f32x4.splat(1), share));
    }
    trimRow(lower, count);
    trimRow(upper, count);
    closeRow(lower, coarse.nx);
    closeRow(upper, coarse.nx);
  }
}

/** Splits an unpacked row into the points before, at and after each even x. */
function splitAlongX(fine: Lattice, whole: usize, planeBytes: usize, sets: usize, setBytes: usize): void {
  for (let k: usize = 0; k < <usize>pointCount(fine); k++) {
    const plane = whole + k * planeBytes;
    const out = sets + k * planeBytes;
    trimRow(plane, fine.nx);
    closeRow(plane, fine.nx);
    for (let at: usize = 0; at < (<usize>fine.nx) << 1; at += 16) {
      v128.store(out + at, evenLanes(plane + 2 * at - 4));
      v128.store(out + setBytes + at, evenLanes(plane + 2 * at));
      v128.store(out + 2 * setBytes + at, evenLanes(plane + 2 * at + 4));
    }
  }
}

/** Where one point is left along the axis, the neighbours on both sides are that point itself. */
function collapse(coarse: Lattice, middle: usize, step: usize): void {
  for (let at = middle; at < middle + ((<usize>coarse.nx) << 2); at += 16) {
    v128.store(at, f32x4.add(v128.load(at), f32x4.add(v128.load(at - step), v128.load(at + step))));
    v128.store(at - step, f32x4.splat(0));
    v128.store(at + step, f32x4.splat(0));
  }
}

export function galerkin(
  start: i32,
  end: i32,
  fine: Lattice,
  coarse: Lattice,
  axis: i32,
  toLower: F32s,
  toUpper: F32s,
  from: Bytes,
  to: Bytes,
): void {
  const planeBytes = (<usize>fine.stride) << 2;
  const setBytes = planeBytes * pointCount(fine);
  const before = scratchOf(fine) + 16;
  const out = before + 3 * setBytes;
  const step = planeBytes * strideInStencil(axis);
  const length = axis === 0 ? coarse.nx : axis === 1 ? coarse.ny : coarse.nz;
  for (let row = start; row < end; row++) {
    if (axis === 0) {
      unpackRow(fine, from, row, out, planeBytes);
      splitAlongX(fine, out, planeBytes, before, setBytes);
    } else {
      for (let set = 0; set < 3; set++) {
        unpackRow(fine, from, fineRow(fine, coarse, axis, row, set - 1), before + <usize>set * setBytes, planeBytes);
      }
    }
    const y = row % coarse.ny;
    const z = row / coarse.ny;
    const ownBefore = toUpper + stepAlong(coarse, axis, y, z, -1);
    const ownAfter = toLower + rowStart(coarse, row);
    for (let n = 0; n < pointCount(fine) / 3; n++) {
      const k = transversePoint(axis, n);
      const sideX: usize = ((k % 3) - 1) * 4;
      const sideY = y + ((k / 3) % 3) - 1;
      const sideZ = fine.dimensions === 2 ? 0 : z + k / 9 - 1;
      const sideBefore = toUpper + stepAlong(coarse, axis, sideY, sideZ, -1) + sideX;
      const sideAfter = toLower + wrappedRow(coarse, sideY, sideZ) + sideX;
      for (let at: usize = 0; at < (<usize>coarse.nx) << 2; at += 16) {
        const lower = before + <usize>k * planeBytes + at;
        const kept = lower + setBytes;
        const upper = kept + setBytes;
        const a = v128.load(ownBefore + at);
        const b = v128.load(ownAfter + at);
        // The restricted row's couplings to the in-between points, which are then shared out.
        const down = plusTimes(v128.load(kept - step), a, v128.load(lower));
        const up = plusTimes(v128.load(kept + step), b, v128.load(upper));
        const downKept = f32x4.mul(down, v128.load(sideBefore + at));
        const upKept = f32x4.mul(up, v128.load(sideAfter + at));
        const level = plusTimes(plusTimes(v128.load(kept), a, v128.load(lower + step)), b, v128.load(upper - step));
        const target = out + <usize>k * planeBytes + at;
        v128.store(target - step, plusTimes(f32x4.sub(down, downKept), a, v128.load(lower - step)));
        v128.store(target, f32x4.add(level, f32x4.add(downKept, upKept)));
        v128.store(target + step, plusTimes(f32x4.sub(up, upKept), b, v128.load(upper + step)));
      }
      if (length === 1) collapse(coarse, out + <usize>k * planeBytes, step);
    }
    packRow(coarse, to, row, out, planeBytes);
  }
}
