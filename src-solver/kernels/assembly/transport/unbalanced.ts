// Unbalanced transport multiplies the reference's density by exp(g), with g = (v + |∇v|²/4) / ℓ² for the reach ℓ.
import { F32s } from '../arrays';
import { Lattice, rowStart } from '../lattice';
import { Equation, across, f64At, loadNarrow, loadWide, plusTimes2, potentialRow } from './equation';
import { accumulate, plane, times } from './planes';

/** Keeps exp(g) finite in f32 during a wild step. */
const LARGEST_EXPONENT: f64 = 40;

/** What turns the square of a central difference along an axis into that axis's part of |∇v|²/4. */
// @inline
function costFactor(equation: Equation, axis: i32): f64 {
  const numbers = changetype<usize>(equation);
  return 1 / (16 * f64At(numbers, axis) * f64At(numbers, axis) * f64At(numbers, 3 + axis));
}

/** Writes the equation's reference: `whole`, the reference's own density, times exp(g). */
export function weighReference(start: i32, end: i32, equation: Equation, whole: F32s): void {
  const lattice = equation.lattice;
  const perX = f64x2.splat(costFactor(equation, 0));
  const perY = f64x2.splat(costFactor(equation, 1));
  const perZ = f64x2.splat(costFactor(equation, 2));
  const most = f64x2.splat(LARGEST_EXPONENT);
  for (let row = start; row < end; row++) {
    const y = row % lattice.ny;
    const z = row / lattice.ny;
    const own = potentialRow(equation, y, z);
    const north = potentialRow(equation, y - 1, z);
    const south = potentialRow(equation, y + 1, z);
    const below = potentialRow(equation, y, z - 1);
    const above = potentialRow(equation, y, z + 1);
    const first = rowStart(lattice, row);
    for (let at: usize = 0; at < (<usize>lattice.nx) << 3; at += 16) {
      const dx = across(own + at - 8, own + at + 8);
      const dy = across(north + at, south + at);
      const dz = across(below + at, above + at);
      let g = plusTimes2(v128.load(own + at), perX, f64x2.mul(dx, dx));
      g = plusTimes2(plusTimes2(g, perY, f64x2.mul(dy, dy)), perZ, f64x2.mul(dz, dz));
      g = f64x2.pmin(most, f64x2.pmax(f64x2.neg(most), f64x2.mul(g, f64x2.splat(equation.reaction))));
      const factor = f64x2(Mathf.exp(<f32>f64x2.extract_lane(g, 0)), Mathf.exp(<f32>f64x2.extract_lane(g, 1)));
      const weighed = f32x4.demote_f64x2_zero(f64x2.mul(factor, loadWide(whole + first + (at >> 1))));
      v128.store64_lane(<usize>equation.reference + first + (at >> 1), weighed, 0);
    }
  }
}

/** The part of the Jacobian that comes from |∇v|² in g. That from v itself is the multigrid's reaction term. */
export function costConvection(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  const density = <usize>equation.reference + rowStart(lattice, z * lattice.ny + y);
  for (let axis = 0; axis < lattice.dimensions; axis++) {
    const dx = axis === 0 ? 1 : 0;
    const dy = axis === 1 ? 1 : 0;
    const dz = axis === 2 ? 1 : 0;
    const before = potentialRow(equation, y - dy, z - dz) - <usize>(8 * dx);
    const after = potentialRow(equation, y + dy, z + dz) + <usize>(8 * dx);
    const factor = 2 * costFactor(equation, axis) * equation.reaction * equation.massScale;
    for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
      const rise = f32x4.sub(loadNarrow(after + 2 * at), loadNarrow(before + 2 * at));
      const coupling = times(f32x4.mul(rise, v128.load(density + at)), factor);
      accumulate(plane(lattice, dx, dy, dz) + at, f32x4.neg(coupling));
      accumulate(plane(lattice, -dx, -dy, -dz) + at, coupling);
    }
  }
}
