// The transport solver's multigrid as a preconditioner for Dirichlet data. That multigrid is periodic, so opposite walls
// become one line of nodes: the first, which every coarse level keeps. Those nodes are tied to each other so stiffly that
// they share one value, which is then subtracted, and the border lets the sources drain away through them.
import { kernels } from '../../../kernels/generated/dirichlet.js';
import { type Scope, clear } from '../../../kernels/memory.js';
import { Lattice as PeriodicLattice } from '../../../numerics/lattice.js';
import { Multigrid } from '../../../numerics/multigrid.js';
import type { Cycle } from '../../../numerics/krylov.js';
import type { SparseMatrix } from '../../../numerics/sparse/matrix.js';
import type { RectangleLattice } from '../lattice.js';

/** Of a wall, where no other coupling is much above 1. It halves with each level. */
const STIFFNESS = 1e8;

/** Adds to the coupling of node (i, j) with the neighbour at (di, dj). */
type Couple = (i: number, j: number, di: number, dj: number, coupling: number) => void;

function coupleInside(
  lattice: RectangleLattice,
  { starts, indices, values }: SparseMatrix,
  unit: number,
  couple: Couple,
): void {
  const { cellsX, cellsY } = lattice;
  lattice.forEachInner((i, j) => {
    const row = lattice.unknown(i, j);
    let toWalls = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const line = Math.floor(indices[at] / (cellsX - 1));
      const [di, dj] = [indices[at] - line * (cellsX - 1) + 1 - i, line + 1 - j];
      couple(i, j, Math.sign(di), Math.sign(dj), -unit * values[at]);
      toWalls += unit * values[at];
    }
    const [left, right, below, above] = [+(i === 1), +(i === cellsX - 1), +(j === 1), +(j === cellsY - 1)];
    if (left + right + below + above === 0) return;
    const share = toWalls / (left + right + below + above);
    couple(i, j, -1, 0, left * share);
    couple(i, j, 1, 0, right * share);
    couple(i, j, 0, -1, below * share);
    couple(i, j, 0, 1, above * share);
  });
}

/** For a matrix without wide rows. The cycle lasts as long as the scope. */
export function compactCycle(scope: Scope, lattice: RectangleLattice, matrix: SparseMatrix): Cycle {
  const { cellsX, cellsY, stepX, stepY } = lattice;
  const periodic = new PeriodicLattice(scope, [cellsX, cellsY]);
  const multigrid = new Multigrid(scope, periodic, [stepX, stepY]);
  const unit = Math.min(stepX, stepY) ** 2;

  const passing = scope.inner();
  const planes = passing.f32(9 * periodic.length);
  const couple: Couple = (i, j, di, dj, coupling) => {
    planes[(4 + di + 3 * dj) * periodic.length + periodic.rowStart(j) + i] += coupling;
  };
  coupleInside(lattice, matrix, unit, couple);
  for (const side of [-1, 1]) {
    for (let i = 0; i < cellsX; i++) couple(i, 0, side, 0, STIFFNESS);
    for (let j = 0; j < cellsY; j++) couple(0, j, 0, side, STIFFNESS);
  }
  kernels.packStencil(periodic.rows(3), {
    lattice: periodic.shape,
    planes,
    planeBytes: 4 * periodic.length,
    stencil: multigrid.stencil,
  });
  passing.release();
  multigrid.border.fill(1, periodic.rowStart(0) - 1, periodic.rowStart(0) + cellsX);
  for (let j = 0; j < cellsY; j++) for (const i of [0, cellsX]) multigrid.border[periodic.rowStart(j) + i] = 1;
  multigrid.prepare();

  const [given, found] = [scope.f32(periodic.length), scope.f32(periodic.length)];
  return (b, x) => {
    clear(given);
    for (let j = 1, row = 0; j < cellsY; j++) {
      for (let i = 1, first = periodic.rowStart(j); i < cellsX; i++) given[first + i] = b[row++];
    }
    multigrid.cycle(given, found);
    const atWalls = found[periodic.rowStart(0)];
    for (let j = 1, row = 0; j < cellsY; j++) {
      for (let i = 1, first = periodic.rowStart(j); i < cellsX; i++) x[row++] = unit * (found[first + i] - atWalls);
    }
  };
}
