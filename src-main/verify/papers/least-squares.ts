// Caboussat, Glowinski and Sorensen, "A least-squares method for the numerical solution of the Dirichlet problem for
// the elliptic Monge–Ampère equation in dimension two".
import type { PlaneFunction } from '../../../src-solver/pde/dirichlet/lattice.js';
import { type LeastSquaresSolution, solveLeastSquares } from '../../../src-solver/pde/least-squares/index.js';
import { discDomain, rectangleDomain, rectangleMesh } from '../../../src-solver/pde/meshes/index.js';
import { UNIT_SQUARE, l2Norms } from '../measure/mesh.js';
import {
  type PaperTable,
  type Row,
  atLeast,
  atMost,
  between,
  boundedRow,
  convergedOnly,
  knownMiss,
  matchedRow,
  orderOf,
  timesRow,
} from '../table.js';

type Solver = typeof solveLeastSquares;

/** h, and the L² error there. */
const DISC_ERRORS = [
  [0.04392, 3.5182e-2],
  [0.02788, 1.5247e-2],
  [0.02083, 8.9428e-3],
];
const SQUARE_RUNS = [
  { cells: 20, misfit: 1.0003e-5, sweeps: 43 },
  { cells: 40, misfit: 7.8018e-5, sweeps: 140 },
];

const SQUARE_MISS =
  'We take up to 2.1 times the sweeps, even with momentum, and end with up to 2.5 times the misfit. We have not found ' +
  'the cause: no smoothing from C = 1 to 8 closes the gap. The problem has no smooth solution.';

function squareRow(quantity: string, computed: number, published: number): Row {
  return knownMiss(
    timesRow(quantity, computed, published, 1.25),
    atMost(3 * published, '≤ 3 × published'),
    SQUARE_MISS,
  );
}

function l2Error(solution: LeastSquaresSolution, exact: PlaneFunction): number {
  return l2Norms(solution, (x, y, interpolate) => [interpolate(solution.u) - exact(x, y)])[0];
}

/** Section 10.2. Its Hessian's eigenvalues differ 34-fold, so the first guess is far off. */
function orderRow(solve: Solver, sizes: number[]): Row {
  const g: PlaneFunction = (x, y) => 2.5 * x * x + 2 * x * y + 0.5 * y * y;
  const errors = sizes.map((size) =>
    l2Error(solve({ domain: rectangleDomain(UNIT_SQUARE), f: () => 1, g }, { spacing: 1 / size }), g),
  );
  return boundedRow(
    `anisotropic quadratic, order from h = 1/${sizes.join(' to 1/')}`,
    orderOf(sizes, errors),
    2,
    atLeast(1.8),
  );
}

function discRow(solve: Solver, [spacing, published]: number[]): Row {
  const error = l2Error(
    solve({ domain: discDomain(), f: () => 1, g: () => 0 }, { spacing }),
    (x, y) => (x * x + y * y - 1) / 2,
  );
  return timesRow(`disc, h = ${spacing}, L² error`, error, published, 1);
}

function squareRows(solve: Solver, { cells, misfit, sweeps }: (typeof SQUARE_RUNS)[number]): Row[] {
  const solution = solve({ domain: rectangleMesh(UNIT_SQUARE, cells), f: () => 1, g: () => 0 }, { tolerance: 1e-7 });
  const name = `square, ${cells}² cells`;
  return [
    squareRow(`${name}, misfit`, solution.misfit, misfit),
    squareRow(`${name}, sweeps`, solution.iterations, sweeps),
    ...(cells === 40 ? [matchedRow(`${name}, least u`, Math.min(...solution.u), -0.18, between(-0.185, -0.175))] : []),
  ];
}

export const LEAST_SQUARES_TABLE: PaperTable = {
  source: 'least-squares, Figure 16 and Table 1',
  title: 'f = 1 on a disc and on a square',
  note: "The paper's disc meshes are unpublished; we take h to be the triangles' side.",
  rows(full) {
    const solve: Solver = (problem, options) => convergedOnly(solveLeastSquares(problem, options));
    return [
      orderRow(solve, full ? [20, 80] : [20, 40]),
      ...DISC_ERRORS.slice(0, full ? 3 : 1).map((level) => discRow(solve, level)),
      ...SQUARE_RUNS.slice(0, full ? 2 : 1).flatMap((run) => squareRows(solve, run)),
    ];
  },
  control: {
    name: 'a single sweep from the first guess',
    rows() {
      const solve: Solver = (problem, options) => solveLeastSquares(problem, { ...options, maxIterations: 1 });
      return [orderRow(solve, [20, 40]), ...squareRows(solve, SQUARE_RUNS[0])];
    },
  },
};
