// Chen, Wan and Lin, "Monotone mixed finite difference scheme for Monge–Ampère equation".
import type { DirichletOptions } from '../../../src-solver/pde/dirichlet/index.js';
import { poissonScheme } from '../../../src-solver/pde/dirichlet/schemes/compact.js';
import { cone, coneOfMass, exponential, flatWalls, ring, singularCorner } from '../examples/dirichlet.js';
import { type DirichletRun, handoverRow, runs, wideRuns } from '../measure/dirichlet.js';
import {
  type PaperTable,
  type Row,
  atLeast,
  atMost,
  between,
  knownMiss,
  matchedRow,
  orderOf,
  ownRow,
  timesRow,
  withinRow,
} from '../table.js';

const SMOOTH = [9.598e-4, 2.404e-4, 6.013e-5, 1.504e-5, 3.759e-6];
const SMOOTH_WIDE = [1.557e-2, 8.364e-3, 4.24e-3, 2.259e-3, 1.268e-3];
const CORNER = {
  max: [2.359e-4, 8.211e-5, 2.882e-5, 1.015e-5, 3.583e-6],
  l2: [6.45e-5, 1.628e-5, 4.084e-6, 1.022e-6, 2.557e-7],
};
const CORNER_WIDE = [5.799e-3, 4.394e-3, 2.697e-3, 1.824e-3, 1.12e-3];
const RING = {
  max: [4.298e-4, 1.52e-4, 6.907e-5, 5.959e-5, 1.513e-5],
  l2: [1.27e-4, 4.273e-5, 1.835e-5, 1.544e-5, 3.396e-6],
};
const RING_WIDE = [6.604e-3, 3.304e-3, 1.901e-3, 9.335e-4, 4.563e-4];
const CONE = {
  max: [3.868e-3, 2.583e-3, 1.848e-3, 1.305e-3, 9.203e-4],
  l2: [1.156e-3, 6.484e-4, 3.803e-4, 2.159e-4, 1.148e-4],
};
const CENTRE = [-0.1838, -0.18444, -0.18461, -0.18485, -0.18507];

function singularRows(results: DirichletRun[], published: typeof CORNER): Row[] {
  return [
    ...results.map(({ cells, errors }, at) => timesRow(`max error, N = ${cells}`, errors.max, published.max[at], 1.25)),
    ...results.map(({ cells, errors }, at) => timesRow(`L2 error, N = ${cells}`, errors.l2, published.l2[at], 1.25)),
  ];
}

function wideRows(results: DirichletRun[], published: number[]): Row[] {
  return results.map(({ cells, errors }, at) =>
    timesRow(`wide stencil, max error, N = ${cells}`, errors.max, published[at], 1.25),
  );
}

function smoothErrorRows(results: DirichletRun[]): Row[] {
  return results.map(({ cells, errors }, at) => withinRow(`max error, N = ${cells}`, errors.max, SMOOTH[at], 5));
}

function smoothRows(full: boolean): Row[] {
  const mixed = runs(exponential(-1), 512);
  const wide = wideRuns(exponential(-1), full ? 512 : 128);
  const sizes = wide.map(({ cells }) => cells);
  const order = orderOf(
    sizes,
    wide.map(({ errors }) => errors.max),
  );
  return [
    ...smoothErrorRows(mixed),
    ...mixed.map(({ cells, solution }) =>
      timesRow(`policy iterations, N = ${cells}`, solution.iterations.length, 4, 1),
    ),
    handoverRow(mixed),
    ...wideRows(wide, SMOOTH_WIDE),
    matchedRow('wide stencil, order', order, orderOf(sizes, SMOOTH_WIDE), between(0.8, 1.2)),
  ];
}

/** Along the axes and the diagonals, in the units of D²u. */
function leastCurvature({ solution: { lattice, u } }: DirichletRun): number {
  let least = Infinity;
  lattice.forEachInner((i, j) => {
    const node = lattice.node(i, j);
    for (const offset of [1, lattice.stride - 1, lattice.stride, lattice.stride + 1]) {
      const squaredLength = (offset === 1 || offset === lattice.stride ? 1 : 2) * lattice.step ** 2;
      least = Math.min(least, (u[node + offset] - 2 * u[node] + u[node - offset]) / squaredLength);
    }
  });
  return least;
}

function convexRows(results: DirichletRun[]): Row[] {
  const centre = ({ cells, solution }: DirichletRun): number => solution.u[solution.lattice.node(cells / 2, cells / 2)];
  return [
    ...results.map((result, at) => withinRow(`u(0, 0), N = ${result.cells}`, centre(result), CENTRE[at], 0.1)),
    ownRow('least second difference', Math.min(...results.map(leastCurvature)), atLeast(0)),
  ];
}

const CONE_MISS =
  'The 7-point stencil gives the cone the mass 4√2 − 2, so with π at one node the error does not fall with h. The paper ' +
  'does not say how it discretises πδ. The mass 4, or π spread over several nodes, errs by 0.02 or more too.';
/** With the mass π the apex is too blunt by the factor √(π / (4√2 − 2)), over a height of about ½. */
const BLUNT_APEX = atMost(0.05);

function coneRows(largest: number, options?: DirichletOptions): Row[] {
  const fitted = singularRows(runs(cone, largest, options), CONE);
  return [
    ...singularRows(runs(coneOfMass(Math.PI), Math.min(largest, 128), options), CONE).map((row) =>
      knownMiss({ ...row, quantity: `mass π, ${row.quantity}` }, BLUNT_APEX, CONE_MISS),
    ),
    ...fitted.map(({ quantity, computed, published }) =>
      ownRow(
        `mass 4√2 − 2, ${quantity}`,
        computed,
        atMost(1.25 * published!, `≤ ${(1.25 * published!).toExponential(2)}`),
      ),
    ),
  ];
}

const WIDE_THROUGHOUT = 'the wide stencil at every node';

export const MIXED_SCHEME_TABLES: PaperTable[] = [
  {
    source: 'mixed-scheme, Table 1',
    title: 'A smooth solution',
    note: 'We count the linear solves after the first guess, and take one fewer than the paper reports.',
    rows: smoothRows,
    control: { name: WIDE_THROUGHOUT, rows: () => smoothErrorRows(wideRuns(exponential(-1), 32)) },
  },
  {
    source: 'mixed-scheme, Table 2',
    title: 'A singular corner',
    rows: (full) => [
      ...singularRows(runs(singularCorner, full ? 512 : 128), CORNER),
      ...wideRows(wideRuns(singularCorner, full ? 512 : 64), CORNER_WIDE),
    ],
    control: { name: WIDE_THROUGHOUT, rows: () => singularRows(wideRuns(singularCorner, 32), CORNER) },
  },
  {
    source: 'mixed-scheme, Table 3',
    title: 'A ring across which the Hessian jumps',
    rows: (full) => [
      ...singularRows(runs(ring(0.1), full ? 512 : 128), RING),
      ...wideRows(wideRuns(ring(0.1), full ? 512 : 64), RING_WIDE),
    ],
    control: { name: WIDE_THROUGHOUT, rows: () => singularRows(wideRuns(ring(0.1), 32), RING) },
  },
  {
    source: 'mixed-scheme, Table 4',
    title: 'A cone',
    note: "With the mass 4√2 − 2 we come within a quarter of the paper's errors. We fitted that mass, so those rows are ours only.",
    rows: (full) => coneRows(full ? 256 : 64),
    control: { name: 'the first guess, Δu = 2√f', rows: () => coneRows(32, { scheme: poissonScheme }) },
  },
  {
    source: 'mixed-scheme, Table 5',
    title: 'The convex solution for f = 1 and g = 0',
    rows: (full) => convexRows(runs(flatWalls, full ? 512 : 128)),
    control: { name: WIDE_THROUGHOUT, rows: () => convexRows(wideRuns(flatWalls, 32)) },
  },
];
