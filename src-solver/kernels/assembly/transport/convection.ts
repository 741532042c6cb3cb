// The part of the Jacobian that comes from the template's slope.
import { Lattice, plusTimes } from '../lattice';
import { Equation, Row, f64At, loadNarrow, sampleRow, scratchRow } from './equation';
import { accumulate, couple, plane } from './planes';
import { reach } from './sample';

/** Each corner's gradient is a mean of differences over the voxels around it, which are all neighbours of ours. */
export function cornerConvection(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  const corners = 1 << lattice.dimensions;
  const share = 2.0 / <f64>(corners * corners);
  const reachX = f32x4.splat(<f32>(share * reach(equation.hx, equation.stretchX)));
  const reachY = f32x4.splat(<f32>(share * reach(equation.hy, equation.stretchY)));
  const reachZ = f32x4.splat(<f32>(share * reach(equation.hz, equation.stretchZ)));
  const alongX = (<usize>lattice.stride) << 2;
  const next = <usize>equation.slopeBytes;
  const targets = scratchRow(lattice, Row.Target);
  for (let edge = 0; edge < corners >> 1; edge++) {
    const slopes = <usize>equation.slopes + (sampleRow(lattice, y + (edge & 1), z + (edge >> 1)) << 2);
    const first = plane(lattice, -1, (edge & 1) - 1, lattice.dimensions === 2 ? 0 : (edge >> 1) - 1);
    for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
      const f = loadNarrow(targets + 2 * at);
      const from = slopes + at;
      const fx = f32x4.mul(f, reachX);
      const fy = f32x4.mul(f, reachY);
      const fz = f32x4.mul(f, reachZ);
      const leftX = f32x4.mul(fx, v128.load(from));
      const rightX = f32x4.mul(fx, v128.load(from + 4));
      for (let side = 0; side < corners >> 1; side++) {
        const signedY = side & 1 ? fy : f32x4.neg(fy);
        let left = f32x4.mul(signedY, v128.load(from + next));
        let right = f32x4.mul(signedY, v128.load(from + next + 4));
        if (lattice.dimensions === 3) {
          const signedZ = side & 2 ? fz : f32x4.neg(fz);
          left = plusTimes(left, signedZ, v128.load(from + 2 * next));
          right = plusTimes(right, signedZ, v128.load(from + 2 * next + 4));
        }
        const out = first + <usize>(3 * (side & 1) + 9 * (side >> 1)) * alongX + at;
        accumulate(out, f32x4.sub(left, leftX));
        accumulate(out + alongX, f32x4.add(f32x4.add(left, leftX), f32x4.sub(right, rightX)));
        accumulate(out + 2 * alongX, f32x4.add(right, rightX));
      }
    }
  }
}

export function upwindConvection(equation: Equation, lattice: Lattice, y: i32, z: i32): void {
  for (let axis = 0; axis < lattice.dimensions; axis++) {
    const scale = reach(f64At(changetype<usize>(equation), axis), f64At(changetype<usize>(equation), 3 + axis));
    for (let x = 0; x < lattice.nx; x++) {
      const index = sampleRow(lattice, y, z) + <usize>x;
      const side = (load<u8>(<usize>equation.upwind + index) >> (<u8>axis)) & 1 ? 1 : -1;
      const slope = load<f32>(<usize>(equation.slopes + <u32>axis * equation.slopeBytes) + (index << 2));
      const value = <f64>side * scale * slope * f64At(scratchRow(lattice, Row.Target), x);
      couple(lattice, x, axis === 0 ? side : 0, axis === 1 ? side : 0, axis === 2 ? side : 0, value);
    }
  }
}
