// The solver of Nguyen and Peraire, "Hybridizable discontinuous Galerkin methods for the Monge–Ampère equation".
import { rootMeanSquare } from '../../../src-solver/numerics/sparse/matrix.js';
import {
  type HybridizableOptions,
  type HybridizableSolution,
  solveHybridizable,
  solveRedistribution,
} from '../../../src-solver/pde/hybridizable/index.js';
import { rectangleMesh } from '../../../src-solver/pde/meshes/index.js';
import { exponential } from '../examples/dirichlet.js';
import { massErrors, quadrilaterals, tangledCount } from '../measure/mesh-audit.js';
import { OTHER_MESH, UNIT_SQUARE, l2Norms } from '../measure/mesh.js';
import {
  type Row,
  type PaperTable,
  atMost,
  between,
  convergedOnly,
  matchedRow,
  orderOf,
  ownRow,
  timesRow,
} from '../table.js';
import { ringDensity } from '../examples/transport.js';

/** For degree 2: the L² errors, and the iterations of each solver. */
const LEVELS = [
  { cells: 8, errors: [4.28e-5, 2.44e-4, 1.49e-2], newton: 6, fixedPoint: 41 },
  { cells: 16, errors: [1.17e-5, 6.26e-5, 3.78e-3], newton: 6, fixedPoint: 42 },
  { cells: 32, errors: [3.03e-6, 1.6e-5, 9.49e-4], newton: 6, fixedPoint: 43 },
];
/** For the degrees 1, 2 and 3: the order of the Hessian from 4 cells to 8. */
const HESSIAN_ORDERS = [0.97, 1.96, 2.96];
const { f, g } = exponential(0)(2);

function solve(cells: number, options: HybridizableOptions): HybridizableSolution {
  return solveHybridizable(
    { domain: rectangleMesh(UNIT_SQUARE, cells, 'falling'), f, g },
    { tolerance: 1e-6, ...options },
  );
}

function errorsOf(solution: HybridizableSolution): number[] {
  return l2Norms(solution, (x, y) => {
    const {
      u,
      gradient,
      hessian: [xx, xy, yy],
    } = solution.at(x, y);
    const exact = g(x, y);
    return [
      u - exact,
      Math.hypot(gradient[0] - x * exact, gradient[1] - y * exact),
      Math.hypot(xx - (1 + x * x) * exact, Math.SQRT2 * (xy - x * y * exact), yy - (1 + y * y) * exact),
    ];
  });
}

function errorRows({ cells, errors }: (typeof LEVELS)[number], solution: HybridizableSolution): Row[] {
  return errorsOf(solution).map((error, at) =>
    timesRow(
      `p = 2, n = ${cells}, L² error of ${['u', 'the gradient', 'the Hessian'][at]}`,
      error,
      errors[at],
      at === 0 ? OTHER_MESH : 1,
    ),
  );
}

function levelRows(level: (typeof LEVELS)[number]): Row[] {
  const [newton, fixedPoint] = (['newton', 'fixed-point'] as const).map((solver) =>
    convergedOnly(solve(level.cells, { solver })),
  );
  return [
    ...errorRows(level, newton),
    timesRow(`p = 2, n = ${level.cells}, Newton iterations`, newton.iterations, level.newton, 1),
    timesRow(`p = 2, n = ${level.cells}, fixed-point iterations`, fixedPoint.iterations, level.fixedPoint, 1),
  ];
}

function orderRow(published: number, at: number): Row {
  const errors = [4, 8].map((cells) => errorsOf(convergedOnly(solve(cells, { degree: at + 1 })))[2]);
  const rule = { ...between(published - 0.1, published + 0.1), text: 'within 0.1' };
  return matchedRow(`p = ${at + 1}, order of the Hessian`, orderOf([4, 8], errors), published, rule);
}

/** Section 3.5, on the paper's own mesh and degree. */
function ringRows(): Row[] {
  const cells = 50;
  const density = (x: number, y: number): number => ringDensity(5)([x, y]);
  const { map } = convergedOnly(
    solveRedistribution({ domain: { x: [-0.5, 0.5], y: [-0.5, 0.5] }, density }, { cells, degree: 3 }),
  );
  const steps = Array.from({ length: cells + 1 }, (_, k) => k / cells - 0.5);
  const points = Float64Array.from(steps.flatMap((y) => steps.flatMap((x) => map(x, y))));
  const quads = quadrilaterals({ size: [cells + 1, cells + 1], points });
  const name = `ring of amplitude 5, ${cells}² cells`;
  return [
    matchedRow(`${name}, tangled`, tangledCount(quads), 0, atMost(0, '0')),
    ownRow(
      `${name}, rms mass error with straight edges (%)`,
      100 * rootMeanSquare(massErrors(quads, ringDensity(5))),
      atMost(5),
    ),
  ];
}

export const HYBRIDIZABLE_TABLE: PaperTable = {
  source: 'mesh-redistribution, Tables 1 and 3',
  title: 'The hybridizable Galerkin solver',
  note:
    'The paper does not say which way its diagonals run. Ours fall with x; rising ones about double the errors. ' +
    'Our first guess is the Hessian √f·I, where the paper has I.',
  rows: (full) => [
    ...LEVELS.slice(0, full ? 3 : 2).flatMap(levelRows),
    ...HESSIAN_ORDERS.map(orderRow),
    ...(full ? ringRows() : []),
  ],
  control: {
    name: 'a single Poisson solve',
    rows: () => errorRows(LEVELS[0], solve(LEVELS[0].cells, { maxIterations: 1 })),
  },
};
