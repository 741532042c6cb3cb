// Hamfeldt and Turnquist, "On the reduction in accuracy of finite difference schemes on manifolds without boundary".
import { factorDense } from '../../../src-solver/numerics/dense.js';
import { type Row, type PaperTable, atLeast, atMost, between, matchedRow, orderOf, ownRow } from '../table.js';
import { torusWaves } from '../examples/transport.js';
import { EXACTLY, type PairSolver, inTurn, largest, registrationErrors } from '../measure/transport.js';

/** How the one solution is singled out: by the paper's schemes (11) and (14), or by an unknown constant, as we do. */
type Closure = 'pinned' | 'shifted' | 'constant';

/** The error of the paper's wide-stencil scheme for −u″ = 0 on a circle of n points, whose solution is 0. */
function circleError(n: number, closure: Closure): number {
  const [h, reach, order] = [1 / n, Math.sqrt(n), closure === 'constant' ? n + 1 : n];
  const matrix = new Float64Array(order * order);
  const given = new Float64Array(order).fill(h, 0, n);
  for (let i = 0; i < n; i++) {
    matrix[i * order + i] = 2 / h + h * (1 + i * h);
    for (const j of [i + reach, i + n - reach]) matrix[i * order + (j % n)] = -1 / h;
    if (closure === 'constant') matrix[i * order + n] = matrix[n * order + i] = 1;
  }
  if (closure === 'pinned') {
    matrix.fill(0, 0, order)[0] = 1;
    given[0] = 0;
  }
  const u = factorDense(matrix, order)(given).subarray(0, n);
  return largest([u.map((value) => value - u[0])]);
}

/** How far any pixel's error stands out from its four neighbours', as a share of the largest error. */
function spikiness(errors: Float64Array[], size: number): number {
  const standingOut = errors.map((values) =>
    values.map((value, pixel) => {
      const [x, y] = [pixel % size, Math.floor(pixel / size)];
      const at = (dx: number, dy: number): number => values[((y + dy + size) % size) * size + ((x + dx + size) % size)];
      return value - (at(1, 0) + at(-1, 0) + at(0, 1) + at(0, -1)) / 4;
    }),
  );
  return largest(standingOut) / largest(errors);
}

function circleRows(ours: Closure): Row[] {
  const sizes = [64, 256, 1024];
  const errors = (closure: Closure): number[] => sizes.map((n) => circleError(n, closure));
  const pinned = errors('pinned');
  return [
    ownRow('pinned point, max error at n = 1024', pinned[2], atLeast(0.1)),
    matchedRow('pinned point, order', orderOf(sizes, pinned), 0, between(-0.1, 0.1)),
    matchedRow('shifted afterwards, order', orderOf(sizes, errors('shifted')), 0.5, between(0.4, 0.6)),
    ownRow('solvability constant, max error', Math.max(...errors(ours)), atMost(1e-9)),
  ];
}

/**
 * A pinned point drops one pixel's equation, so the other pixels' truncation errors, each about h², gather there as a
 * point source. This adds that source's field, for a mean truncation error of h², to our map.
 */
const withPinnedPoint: PairSolver = async (pair, options) => {
  const [size] = pair.reference.grid.size;
  const errors = await registrationErrors(pair, options);
  return errors.map((values, axis) =>
    values.map((value, pixel) => {
      const offset = [pixel % size, Math.floor(pixel / size)].map((index) => (index + 0.5) / size - 0.5);
      return value + offset[axis] / (2 * Math.PI * (size * Math.hypot(...offset)) ** 2);
    }),
  );
};

async function torusRows(solve: PairSolver, sizes: number[]): Promise<Row[]> {
  const errors = await inTurn(sizes, (size) => solve(torusWaves(size), EXACTLY));
  return [
    ...sizes.map((size, at) => ownRow(`largest spike, ${size}²`, spikiness(errors[at], size), atMost(0.05))),
    ownRow('order of the max error', orderOf(sizes, errors.map(largest)), atLeast(1.9)),
  ];
}

export const NO_PINNED_POINT_TABLES: PaperTable[] = [
  {
    source: 'no-pinned-point, Section 2',
    title: "Laplace's equation on the circle",
    note:
      'The paper gives plots, and says that the pinned scheme does not converge and that shifting afterwards gives ' +
      'order ½. The constant absorbs all of the truncation error here, because that error is uniform.',
    rows: () => circleRows('constant'),
    control: { name: 'a pinned point in place of the constant', rows: () => circleRows('pinned') },
  },
  {
    source: 'no-pinned-point, on our solver',
    title: 'Periodic transport with a solvability constant',
    note: "A spike is how far a pixel's error stands out from its neighbours', over the largest error.",
    rows: (full) => torusRows(registrationErrors, full ? [64, 128, 256, 512] : [64, 128]),
    control: {
      name: 'our map with the spike that a pinned point leaves',
      rows: () => torusRows(withPinnedPoint, [64, 128]),
    },
  },
];
