// Half the Gauss–Newton Hessian. Along a line it has five diagonals: `diagonal`, and `first` and `second`, which join a
// row to the next and to the next but one. Between lines it is the membrane alone.
import { F32s } from '../arrays';
import { addScaled } from '../field/rows';
import { acrossLines, ahead, back, slabStart } from './lines';

/** Half the derivative of along · s² + barrier · s⁴ / (1 − s²). */
// @inline
function tension(s: v128, along: v128, barrier: v128): v128 {
  const square = f32x4.mul(s, s);
  const gap = f32x4.sub(f32x4.splat(1), square);
  const wall = f32x4.div(f32x4.mul(square, f32x4.add(f32x4.splat(1), gap)), f32x4.mul(gap, gap));
  return f32x4.mul(s, addScaled(along, barrier, wall));
}

/** The derivative of `tension`. */
// @inline
function stiffness(s: v128, along: v128, barrier: v128): v128 {
  const square = f32x4.mul(s, s);
  const gap = f32x4.sub(f32x4.splat(1), square);
  const top = f32x4.mul(square, addScaled(f32x4.splat(6), square, f32x4.sub(square, f32x4.splat(3))));
  return addScaled(along, barrier, f32x4.div(top, f32x4.mul(gap, f32x4.mul(gap, gap))));
}

/** Fills the diagonals, and adds the membrane's and the barrier's part to `gradient`. */
export function assemble(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  depth: i32,
  along: f32,
  inSlab: f32,
  betweenSlabs: f32,
  barrier: f32,
  shift: F32s,
  byShift: F32s,
  bySlope: F32s,
  diagonal: F32s,
  first: F32s,
  second: F32s,
  gradient: F32s,
): void {
  const stride = (<usize>width) << 2;
  const zero = f32x4.splat(0);
  const alongs = f32x4.splat(along);
  const barriers = f32x4.splat(barrier);
  for (let slab = start; slab < end; slab++) {
    const below = back(slab, stride * length);
    const above = ahead(slab, depth, stride * length);
    for (let x = 0; x < width; x += 4) {
      let at = slabStart(slab, width, length) + (x << 2);
      // A row of the residual's derivative is (−q, p, q). At the ends of a line, the q that falls outside joins p.
      let q = v128.load(bySlope + at);
      let p = f32x4.sub(v128.load(byShift + at), q);
      let qBefore = zero;
      let tensionBefore = zero;
      let stiffnessBefore = zero;
      for (let row = 0; row < length; row++, at += stride) {
        let qAfter = zero;
        let pAfter = zero;
        let tensionAfter = zero;
        let stiffnessAfter = zero;
        if (row < length - 1) {
          qAfter = v128.load(bySlope + at + stride);
          pAfter = v128.load(byShift + at + stride);
          if (row === length - 2) pAfter = f32x4.add(pAfter, qAfter);
          const slope = f32x4.sub(v128.load(shift + at + stride), v128.load(shift + at));
          tensionAfter = tension(slope, alongs, barriers);
          stiffnessAfter = stiffness(slope, alongs, barriers);
        }
        const squares = addScaled(addScaled(f32x4.mul(p, p), qBefore, qBefore), qAfter, qAfter);
        v128.store(diagonal + at, f32x4.add(squares, f32x4.add(stiffnessBefore, stiffnessAfter)));
        const joined = f32x4.sub(f32x4.sub(f32x4.mul(p, q), f32x4.mul(pAfter, qAfter)), stiffnessAfter);
        v128.store(first + at, row < length - 1 ? joined : zero);
        v128.store(second + at, row < length - 2 ? f32x4.neg(f32x4.mul(qAfter, qAfter)) : zero);
        const force = acrossLines(shift + at, x, width, below, above, f32x4.splat(inSlab), f32x4.splat(betweenSlabs));
        const pull = f32x4.add(force, f32x4.sub(tensionBefore, tensionAfter));
        v128.store(gradient + at, f32x4.add(v128.load(gradient + at), pull));
        qBefore = q;
        q = qAfter;
        p = pAfter;
        tensionBefore = tensionAfter;
        stiffnessBefore = stiffnessAfter;
      }
    }
  }
}

/** out = Hessian · values */
export function multiply(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  depth: i32,
  inSlab: f32,
  betweenSlabs: f32,
  diagonal: F32s,
  first: F32s,
  second: F32s,
  values: F32s,
  out: F32s,
): void {
  const stride = (<usize>width) << 2;
  for (let slab = start; slab < end; slab++) {
    const below = back(slab, stride * length);
    const above = ahead(slab, depth, stride * length);
    for (let row = 0, at = slabStart(slab, width, length); row < length; row++) {
      for (let x = 0; x < width; x += 4, at += 16) {
        const own = values + at;
        let sum = acrossLines(own, x, width, below, above, f32x4.splat(inSlab), f32x4.splat(betweenSlabs));
        sum = addScaled(sum, v128.load(diagonal + at), v128.load(own));
        if (row > 0) sum = addScaled(sum, v128.load(first + at - stride), v128.load(own - stride));
        if (row > 1) sum = addScaled(sum, v128.load(second + at - 2 * stride), v128.load(own - 2 * stride));
        if (row < length - 1) sum = addScaled(sum, v128.load(first + at), v128.load(own + stride));
        if (row < length - 2) sum = addScaled(sum, v128.load(second + at), v128.load(own + 2 * stride));
        v128.store(out + at, sum);
      }
    }
  }
}

/**
 * L D Lᵀ of each line's own block, whose diagonal gains `membrane` from the lines around it. `pivots` gets 1 / D, and
 * `lower` the first subdiagonal of L. The second is `second` times the pivot.
 */
export function factor(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  membrane: f32,
  diagonal: F32s,
  first: F32s,
  second: F32s,
  pivots: F32s,
  lower: F32s,
): void {
  const stride = (<usize>width) << 2;
  const least = f32x4.splat(membrane);
  for (let slab = start; slab < end; slab++) {
    for (let row = 0, at = slabStart(slab, width, length); row < length; row++) {
      for (let x = 0; x < width; x += 4, at += 16) {
        let own = f32x4.add(v128.load(diagonal + at), least);
        let joined = v128.load(first + at);
        if (row > 0) {
          const l = v128.load(lower + at - stride);
          own = f32x4.sub(own, f32x4.div(f32x4.mul(l, l), v128.load(pivots + at - stride)));
          joined = f32x4.sub(joined, f32x4.mul(l, v128.load(second + at - stride)));
        }
        if (row > 1) {
          const far = v128.load(second + at - 2 * stride);
          own = f32x4.sub(own, f32x4.mul(f32x4.mul(far, far), v128.load(pivots + at - 2 * stride)));
        }
        // No pivot is below `membrane`, but rounding could take it there.
        const pivot = f32x4.div(f32x4.splat(1), f32x4.pmax(least, own));
        v128.store(pivots + at, pivot);
        v128.store(lower + at, f32x4.mul(joined, pivot));
      }
    }
  }
}

/** Solves every line's own block for `values`. */
export function solveLines(
  start: i32,
  end: i32,
  width: i32,
  length: i32,
  pivots: F32s,
  lower: F32s,
  second: F32s,
  values: F32s,
  out: F32s,
): void {
  const stride = (<usize>width) << 2;
  for (let slab = start; slab < end; slab++) {
    let at = slabStart(slab, width, length);
    for (let row = 0; row < length; row++) {
      for (let x = 0; x < width; x += 4, at += 16) {
        let sum = v128.load(values + at);
        if (row > 0) sum = f32x4.sub(sum, f32x4.mul(v128.load(lower + at - stride), v128.load(out + at - stride)));
        if (row > 1) {
          const far = at - 2 * stride;
          const l = f32x4.mul(v128.load(second + far), v128.load(pivots + far));
          sum = f32x4.sub(sum, f32x4.mul(l, v128.load(out + far)));
        }
        v128.store(out + at, sum);
      }
    }
    for (let row = length - 1; row >= 0; row--) {
      for (let x = 0; x < width; x += 4) {
        at -= 16;
        let sum = v128.load(out + at);
        if (row < length - 2) sum = f32x4.sub(sum, f32x4.mul(v128.load(second + at), v128.load(out + at + 2 * stride)));
        sum = f32x4.mul(sum, v128.load(pivots + at));
        if (row < length - 1) sum = f32x4.sub(sum, f32x4.mul(v128.load(lower + at), v128.load(out + at + stride)));
        v128.store(out + at, sum);
      }
    }
  }
}
