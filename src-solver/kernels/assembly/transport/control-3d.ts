// In 3D the control has no closed form. The objective is concave in the weights, and at most six of them are positive
// at its maximum, so an active-set Newton method finds it in a few small steps.
import { CHOSEN, Control, DIFFERENCES, WEIGHTS, WORKSPACE, choose, directionAt } from './control';
import { Direction, Equation, f64At, setF64 } from './equation';

const MOST = 8;
const INVERSE: usize = WORKSPACE;
const GAINS: usize = WORKSPACE + 64;
const STEP: usize = WORKSPACE + 128;
const ONES: usize = WORKSPACE + 192;
const COUPLING: usize = WORKSPACE + 256;
const SYSTEM: usize = WORKSPACE + 768;

// @inline
function chosen(equation: Equation, base: usize, slot: i32): Direction {
  return directionAt(equation, <i32>f64At(base + CHOSEN, slot));
}

/** aᵀ A⁻¹ b */
// @inline
function throughInverse(base: usize, a: Direction, b: Direction): f64 {
  const m = base + INVERSE;
  const x = f64At(m, 0) * b.ux + f64At(m, 3) * b.uy + f64At(m, 4) * b.uz;
  const y = f64At(m, 3) * b.ux + f64At(m, 1) * b.uy + f64At(m, 5) * b.uz;
  return a.ux * x + a.uy * y + a.uz * (f64At(m, 4) * b.ux + f64At(m, 5) * b.uy + f64At(m, 2) * b.uz);
}

/** Sets INVERSE and the control's value for the present weights. */
function evaluate(equation: Equation, base: usize, f: f64): void {
  const control = changetype<Control>(base);
  let xx = 0.0;
  let yy = 0.0;
  let zz = 0.0;
  let xy = 0.0;
  let xz = 0.0;
  let yz = 0.0;
  let cost = 0.0;
  for (let slot = 0; slot < control.count; slot++) {
    const u = chosen(equation, base, slot);
    const w = f64At(base + WEIGHTS, slot);
    xx += w * u.ux * u.ux;
    yy += w * u.uy * u.uy;
    zz += w * u.uz * u.uz;
    xy += w * u.ux * u.uy;
    xz += w * u.ux * u.uz;
    yz += w * u.uy * u.uz;
    cost += w * f64At(base + DIFFERENCES, <i32>f64At(base + CHOSEN, slot));
  }
  const determinant = xx * (yy * zz - yz * yz) + xy * (xz * yz - xy * zz) + xz * (xy * yz - xz * yy);
  const per = 1 / determinant;
  setF64(base + INVERSE, 0, (yy * zz - yz * yz) * per);
  setF64(base + INVERSE, 1, (xx * zz - xz * xz) * per);
  setF64(base + INVERSE, 2, (xx * yy - xy * xy) * per);
  setF64(base + INVERSE, 3, (xz * yz - xy * zz) * per);
  setF64(base + INVERSE, 4, (xy * yz - xz * yy) * per);
  setF64(base + INVERSE, 5, (xy * xz - xx * yz) * per);
  control.sensitivity = Math.cbrt(f * determinant);
  control.residual = 3 * control.sensitivity - cost;
}

/** How fast the objective rises as weight moves to a direction from all the others. */
// @inline
function gain(equation: Equation, base: usize, index: i32): f64 {
  const control = changetype<Control>(base);
  const u = directionAt(equation, index);
  return control.sensitivity * throughInverse(base, u, u) - f64At(base + DIFFERENCES, index) - control.residual;
}

/** Solves SYSTEM, which is positive definite, for STEP and ONES in place. */
function solveBoth(base: usize, count: i32): void {
  const m = base + SYSTEM;
  for (let pivot = 0; pivot < count; pivot++) {
    const per = 1 / f64At(m, pivot * MOST + pivot);
    for (let row = 0; row < count; row++) {
      const factor = f64At(m, row * MOST + pivot) * per;
      if (row === pivot) continue;
      for (let at = pivot + 1; at < count; at++) {
        setF64(m, row * MOST + at, f64At(m, row * MOST + at) - factor * f64At(m, pivot * MOST + at));
      }
      setF64(base + STEP, row, f64At(base + STEP, row) - factor * f64At(base + STEP, pivot));
      setF64(base + ONES, row, f64At(base + ONES, row) - factor * f64At(base + ONES, pivot));
    }
  }
  for (let row = 0; row < count; row++) {
    setF64(base + STEP, row, f64At(base + STEP, row) / f64At(m, row * MOST + row));
    setF64(base + ONES, row, f64At(base + ONES, row) / f64At(m, row * MOST + row));
  }
}

/** Leaves in STEP the Newton step that keeps the weights' sum, and returns the relative change that it makes in A. */
function newtonStep(equation: Equation, base: usize): f64 {
  const control = changetype<Control>(base);
  const count = control.count;
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      setF64(base + COUPLING, i * MOST + j, throughInverse(base, chosen(equation, base, i), chosen(equation, base, j)));
    }
  }
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      const b = f64At(base + COUPLING, i * MOST + j);
      const product = f64At(base + COUPLING, i * MOST + i) * f64At(base + COUPLING, j * MOST + j);
      // The ridge turns a dependent set of directions into a long step, which drops one of them.
      setF64(base + SYSTEM, i * MOST + j, b * b * (i === j ? 1 + 1e-9 : 1) - product / 3 + 3);
    }
    setF64(base + STEP, i, f64At(base + GAINS, i) / control.sensitivity);
    setF64(base + ONES, i, 1);
  }
  solveBoth(base, count);
  let steps = 0.0;
  let ones = 0.0;
  let change = 0.0;
  for (let i = 0; i < count; i++) {
    steps += f64At(base + STEP, i);
    ones += f64At(base + ONES, i);
  }
  for (let i = 0; i < count; i++) {
    setF64(base + STEP, i, f64At(base + STEP, i) - (f64At(base + ONES, i) * steps) / ones);
  }
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < count; j++) {
      const b = f64At(base + COUPLING, i * MOST + j);
      change += b * b * f64At(base + STEP, i) * f64At(base + STEP, j);
    }
  }
  return sqrt(max(change, 0));
}

/** Moves along STEP as far as A stays positive, and drops a direction whose weight runs out. */
function advance(base: usize, change: f64): void {
  const control = changetype<Control>(base);
  let length = min(1, 0.7 / change);
  let spent = -1;
  for (let slot = 0; slot < control.count; slot++) {
    if (f64At(base + WEIGHTS, slot) + length * f64At(base + STEP, slot) >= 0) continue;
    length = -f64At(base + WEIGHTS, slot) / f64At(base + STEP, slot);
    spent = slot;
  }
  for (let slot = 0; slot < control.count; slot++) {
    setF64(base + WEIGHTS, slot, f64At(base + WEIGHTS, slot) + length * f64At(base + STEP, slot));
  }
  if (spent < 0) return;
  control.count--;
  choose(base, spent, f64At(base + CHOSEN, control.count), f64At(base + WEIGHTS, control.count));
}

/** From DIFFERENCES. The first three directions are the axes. */
export function spatialControl(equation: Equation, base: usize, f: f64): void {
  const control = changetype<Control>(base);
  control.count = 3;
  for (let axis = 0; axis < 3; axis++) choose(base, axis, axis, 1 / 3.0);
  evaluate(equation, base, f);
  for (let round = 0; round < 80; round++) {
    let imbalance: f64 = 0;
    for (let slot = 0; slot < control.count; slot++) {
      setF64(base + GAINS, slot, gain(equation, base, <i32>f64At(base + CHOSEN, slot)));
      imbalance = max(imbalance, abs(f64At(base + GAINS, slot)));
    }
    let most: f64 = 0;
    let best = 0;
    for (let index = 0; index < equation.directionCount; index++) {
      const rise = gain(equation, base, index);
      if (rise <= most) continue;
      most = rise;
      best = index;
    }
    if (max(most, imbalance) < 1e-7) return;
    if (most > 4 * imbalance && control.count < MOST) {
      setF64(base + GAINS, control.count, most);
      choose(base, control.count++, best, 0);
    }
    advance(base, newtonStep(equation, base));
    evaluate(equation, base, f);
  }
}
