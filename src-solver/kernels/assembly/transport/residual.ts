import { F32s, F64s } from '../arrays';
import { Lattice, rowStart, trimRow } from '../lattice';
import { centralRow, targetRow } from './central';
import { controlOf } from './control';
import { Equation, Row, f64At, isMonotone, loadNarrow, loadWide, plusTimes2, scratchRow, setF64 } from './equation';
import { aimAtRow, nextMonotone, wideCount } from './monotone';

/** After `sample`. For each row, `tallies` gets the sum of squares, the wide terms and the voxels that have any. */
export function residual(start: i32, end: i32, equation: Equation, out: F32s, tallies: F64s): void {
  const lattice = equation.lattice;
  const residuals = scratchRow(lattice, Row.Residual);
  for (let row = start; row < end; row++) {
    const y = row % lattice.ny;
    const z = row / lattice.ny;
    targetRow(equation, lattice, row);
    if (!isMonotone(equation)) centralRow(equation, lattice, y, z);
    aimAtRow(equation, lattice, y, z);
    let terms = 0;
    let voxels = 0;
    for (let x = nextMonotone(equation, lattice, 0); x < lattice.nx; x = nextMonotone(equation, lattice, x + 1)) {
      setF64(residuals, x, controlOf(lattice).residual);
      terms += wideCount(equation, lattice);
      voxels += min(1, wideCount(equation, lattice));
    }
    memory.fill(residuals + ((<usize>lattice.nx) << 3), 0, 32);
    let squares = f32x4.splat(0);
    for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
      const values = loadNarrow(residuals + 2 * at);
      v128.store(out + rowStart(lattice, row) + at, values);
      squares = f32x4.add(squares, f32x4.mul(values, values));
    }
    const half = <f64>f32x4.extract_lane(squares, 0) + f32x4.extract_lane(squares, 1);
    setF64(tallies, 3 * row, half + f32x4.extract_lane(squares, 2) + f32x4.extract_lane(squares, 3));
    setF64(tallies, 3 * row + 1, terms);
    setF64(tallies, 3 * row + 2, voxels);
  }
}

/** After `sample`: the density that the residual would see at each voxel. */
export function seenDensity(start: i32, end: i32, equation: Equation, out: F32s): void {
  const lattice = equation.lattice;
  for (let row = start; row < end; row++) {
    targetRow(equation, lattice, row);
    for (let at: usize = 0; at < (<usize>lattice.nx) << 2; at += 16) {
      v128.store(out + rowStart(lattice, row) + at, loadNarrow(scratchRow(lattice, Row.Density) + 2 * at));
    }
    trimRow(out + rowStart(lattice, row), lattice.nx);
  }
}

// @inline
function closePotential(lattice: Lattice, row: usize): void {
  const last = lattice.nx - 1;
  setF64(row, -1, f64At(row, lattice.mirrored ? 0 : last));
  setF64(row, last + 1, f64At(row, lattice.mirrored ? last : 0));
}

/** v += length · step, where the step is f32. */
export function move(start: i32, end: i32, lattice: Lattice, step: F32s, length: f64, v: F64s): void {
  for (let row = start; row < end; row++) {
    const first = rowStart(lattice, row);
    for (let at = first; at < first + ((<usize>lattice.nx) << 2); at += 8) {
      v128.store(v + 2 * at, plusTimes2(v128.load(v + 2 * at), f64x2.splat(length), loadWide(step + at)));
    }
    closePotential(lattice, v + 2 * first);
  }
}

/** v += a plain f64 array. What overruns a row lands on its halo, which is then set. */
export function addPlain(start: i32, end: i32, lattice: Lattice, plain: F64s, v: F64s): void {
  const bytes = (<usize>lattice.nx) << 3;
  for (let row = start; row < end; row++) {
    const values = v + 2 * rowStart(lattice, row);
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(values + at, f64x2.add(v128.load(values + at), v128.load(plain + <usize>row * bytes + at)));
    }
    closePotential(lattice, values);
  }
}
