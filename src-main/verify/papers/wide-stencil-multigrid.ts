// Reisinger and Rotaetxe Arto, "Boundary treatment and multigrid preconditioning for semi-Lagrangian schemes applied to
// Hamilton–Jacobi–Bellman equations".
import { type Cycle, solveSparse } from '../../../src-solver/numerics/krylov.js';
import { type SparseMatrix, rootMeanSquare } from '../../../src-solver/numerics/sparse/matrix.js';
import { BoxGrid } from '../../../src-solver/pde/bellman/grid.js';
import {
  type BellmanProblem,
  type BellmanSolution,
  type Coordinates,
  solveBellman,
} from '../../../src-solver/pde/bellman/index.js';
import { BellmanOperator } from '../../../src-solver/pde/bellman/operator.js';
import { marchImplicitly } from '../../../src-solver/pde/bellman/solve.js';
import { type Stencil, addRise, semiLagrangian } from '../../../src-solver/pde/bellman/stencils.js';
import { symmetricSmoother } from '../../../src-solver/pde/dirichlet/multigrid/smoothers.js';
import { aggregationCycle } from '../../../src-solver/pde/dirichlet/multigrid/sparse.js';
import { maxError, steeredDrift, waves } from '../examples/bellman.js';
import { type Row, type PaperTable, timesRow, withinRow } from '../table.js';

const ERRORS = [3.25e-2, 1.59e-2, 8.39e-3, 4.38e-3];
const FACTORS = [0.1162, 0.1367, 0.1656, 0.203];
/** A step so long that its equation is Poisson's. */
const ENDLESS = 1e9;

/** Diffusion arms that are cut at the wall but keep their weights, which extends the boundary value as a constant. */
function withoutReweighting(k: number): Stencil {
  const forDrift = semiLagrangian(k);
  return (grid, i, j, { sigma = [], drift }, row) => {
    forDrift(grid, i, j, { drift }, row);
    for (const sign of [1, -1]) {
      const [di, dj] = sigma[0].map((value) => (sign * value) / Math.sqrt(k));
      addRise(row, i, j, di, dj, grid.reach(i, j, di, dj), 1 / (2 * k));
    }
  };
}

function errorRows(sizes: number, solve: (problem: BellmanProblem<Coordinates>) => BellmanSolution): Row[] {
  return ERRORS.slice(0, sizes).map((published, at) =>
    withinRow(`max error, ${(40 << at) + 1} nodes`, maxError(solve(steeredDrift(40 << at)), waves), published, 1),
  );
}

/** The mean factor by which a cycle lowers the residual, until a millionth is left. */
function reductionFactor(cells: number, cycleOf: (matrix: SparseMatrix) => Cycle): number {
  const sigma = [
    [Math.sqrt(5), 0],
    [0, Math.sqrt(5)],
  ];
  const problem: BellmanProblem<null> = {
    domain: [
      [0, 1],
      [0, 1],
    ],
    cells,
    controls: [null],
    coefficients: () => ({ sigma, source: 1 }),
    initial: () => 0,
    boundary: () => 0,
    duration: ENDLESS,
    steps: 1,
  };
  const grid = new BoxGrid(problem.domain, cells, false);
  const zero = new Float64Array(grid.points.length);
  const system = new BellmanOperator(problem, grid, semiLagrangian(1 / cells)).implicitSystem(
    zero,
    zero,
    ENDLESS,
    ENDLESS,
  );
  const [b, matrix] = [system.residual(zero), system.jacobian(zero)];
  const { residual, cycles } = solveSparse(matrix, b, cycleOf(matrix), 1e-6 * rootMeanSquare(b), 200);
  return (rootMeanSquare(residual) / rootMeanSquare(b)) ** (1 / cycles);
}

function factorRows(sizes: number, cycleOf: (matrix: SparseMatrix) => Cycle): Row[] {
  return FACTORS.slice(0, sizes).map((published, at) =>
    timesRow(`reduction factor, ℓ = ${6 + at}`, reductionFactor(64 << at, cycleOf), published, 1),
  );
}

function gaussSeidelAlone(matrix: SparseMatrix): Cycle {
  const sweep = symmetricSmoother(matrix);
  return (b, x) => sweep(x.fill(0), b);
}

export const WIDE_STENCIL_TABLES: PaperTable[] = [
  {
    source: 'wide-stencil-multigrid, Table 4a',
    title: 'Arms cut at the wall, in one implicit step',
    rows: (full) => errorRows(full ? 4 : 2, solveBellman),
    control: {
      name: 'cut arms that keep their weights',
      rows: () => errorRows(1, (problem) => marchImplicitly(problem, withoutReweighting)),
    },
  },
  {
    source: 'wide-stencil-multigrid, Table 6b',
    title: 'Aggregation multigrid on the wide Laplacian',
    note:
      'The published factors are those of the program AGMG, for a right side that is not given. Ours is 1, and our cycle ' +
      'is a V-cycle smoothed by incomplete LU, so the factors are bounds.',
    rows: (full) => factorRows(full ? 4 : 2, aggregationCycle),
    control: { name: 'Gauss–Seidel without coarse levels', rows: () => factorRows(2, gaussSeidelAlone) },
  },
];
