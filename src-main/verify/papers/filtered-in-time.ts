// Bokanowski, Picarelli and Reisinger, "High-order filtered schemes for time-dependent second order HJB equations".
import {
  type BellmanSolution,
  type FilteredBellmanOptions,
  type FilteredBellmanSolution,
  solveBellmanFiltered,
} from '../../../src-solver/pde/bellman/index.js';
import { butterfly, maxError, meanVariance, risklessValue, steeredDiffusion, waves } from '../examples/bellman.js';
import {
  type PaperTable,
  type Row,
  atLeast,
  atMost,
  between,
  convergedOnly,
  knownMiss,
  matchedRow,
  orderOf,
  ownRow,
  timesRow,
  withinRow,
} from '../table.js';

const MEAN_VARIANCE = [2.24e-1, 5.99e-2, 1.56e-2, 4.01e-3];
const PERIODIC = [1.08e-1, 3.13e-2, 8.82e-3, 2.31e-3];
/** At x = 100, from Pooley, Forsyth and Vetzal, whose example it is. */
const BUTTERFLY_PRICE = 2.2977;
/** The first size at which Crank–Nicolson oscillates even with the filter, and the paper's error there. */
const OSCILLATING = { steps: 200, published: 5.1e-2 };
const BUTTERFLY_MISS =
  "The paper's uneven grid is not given, nor so its ε = 50 Δx_min. On our uniform grid 50 Δx is too wide to stop " +
  'Crank–Nicolson oscillating.';
const PERIODIC_MISS =
  "Ours is a quarter larger at every size. The paper's own three norms of this error cannot all be right, as they have " +
  '‖e‖₂² > ‖e‖₁ ‖e‖∞.';
const NARROW_FILTER_MISS =
  "The paper finds the filter idle at ε = 0.8τ. That lies far below the monotone scheme's truncation error, which the " +
  'paper itself bounds by 40τ, so the filter fires at most nodes.';
const MONOTONE_ALONE = 'a filter that always takes the monotone value';

/** @param c0 The filter's width over the time step. */
function meanVarianceRows(sizes: number[], c0: number): Row[] {
  const solutions = sizes.map((cells) =>
    convergedOnly(solveBellmanFiltered(meanVariance(cells), { width: (c0 * 20) / cells })),
  );
  const [fine, finest] = solutions.slice(-2);
  const compared = sizes.slice(0, -1);
  const riskless = solutions.map((solution) => maxError(solution, (x) => (x[0] >= 2.7 ? risklessValue(x, 20) : null)));
  return [
    ...compared.map((cells, at) => {
      const stride = (fine.u.length - 1) / cells;
      const error = maxError(solutions[at], (_, node) => (4 * finest.u[2 * stride * node] - fine.u[stride * node]) / 3);
      return timesRow(`max error, N = J = ${cells}`, error, MEAN_VARIANCE[at], 1);
    }),
    ownRow('order against the exact value for x ≥ 2.7', orderOf(sizes, riskless), atLeast(1.9)),
  ];
}

/** @param factor The filter's width over the mesh size. */
function solveButterfly(steps: number, stepping: FilteredBellmanOptions['stepping'], factor: number): BellmanSolution {
  return convergedOnly(solveBellmanFiltered(butterfly(steps), { width: (factor * 25) / steps, stepping }));
}

/** Crank–Nicolson at the paper's own width. */
function wideFilterRow(): Row {
  const { steps, published } = OSCILLATING;
  const reference = solveButterfly(steps, 'bdf2', 50).u;
  const error = maxError(solveButterfly(steps, 'crank-nicolson', 50), (_, node) => reference[node]);
  const row = timesRow(`Crank–Nicolson at 50 Δx, max error, N = ${steps}`, error, published, 1.25);
  return knownMiss(row, atMost(BUTTERFLY_PRICE / 4, '≤ a quarter of the price'), BUTTERFLY_MISS);
}

/**
 * The error is the largest over all nodes, as in the paper.
 * @param c0 The width of Crank–Nicolson's filter over the mesh size. BDF2 has the paper's 50.
 */
function butterflyRows(sizes: number[], c0: number): Row[] {
  const finest = sizes.at(-1)!;
  const reference = solveButterfly(finest, 'bdf2', 50).u;
  const errors = sizes.map((steps) =>
    maxError(solveButterfly(steps, 'crank-nicolson', c0), (_, node) => reference[(node * finest) / steps]),
  );
  const priceError = Math.abs(solveButterfly(25, 'bdf2', 50).u[50] - BUTTERFLY_PRICE);
  return [
    ownRow('BDF2, error at x = 100, N = 25', priceError, atMost(3.19e-2)),
    ...sizes
      .slice(1)
      .map((steps, at) =>
        steps === OSCILLATING.steps
          ? ownRow(`Crank–Nicolson, max error, N = ${steps}`, errors[at + 1], atMost(OSCILLATING.published))
          : ownRow(
              `Crank–Nicolson, error at N = ${steps} over ${steps / 2}`,
              errors[at + 1] / errors[at],
              atMost(0.75),
            ),
      ),
  ];
}

/** @param c0 The filter's width over the time step. */
function solvePeriodic(cells: number, c0: number): FilteredBellmanSolution {
  return solveBellmanFiltered(steeredDiffusion(cells), { width: (c0 * 0.5) / cells, stepping: 'euler' });
}

/** The truncation error is a wave, so a narrow filter must still rest near its zeros. */
function narrowFilterRow(c0: number): Row {
  const { filteredShare } = convergedOnly(solvePeriodic(16, c0));
  const row = matchedRow('share of nodes filtered at 0.8τ, N = 16', filteredShare, 0, atMost(0, '0'));
  return knownMiss(row, between(0.5, 0.9), NARROW_FILTER_MISS);
}

function periodicRows(sizes: number[], c0: number): Row[] {
  const errors = sizes.map((cells) => maxError(solvePeriodic(cells, c0), (x) => 1.5 * waves(x)));
  return [
    ...sizes.map((cells, at) =>
      knownMiss(
        timesRow(`max error, N = J = P = ${cells}`, errors[at], PERIODIC[at], 1),
        atMost(((2 * Math.PI) / cells) ** 2 / 2, '≤ Δx²/2'),
        PERIODIC_MISS,
      ),
    ),
    ...sizes
      .slice(1)
      .map((cells, at) =>
        withinRow(
          `order from ${sizes[at]} to ${cells}`,
          Math.log2(errors[at] / errors[at + 1]),
          Math.log2(PERIODIC[at] / PERIODIC[at + 1]),
          3,
        ),
      ),
  ];
}

export const FILTERED_IN_TIME_TABLES: PaperTable[] = [
  {
    source: 'filtered-in-time, Table 2',
    title: 'Mean–variance asset allocation, by BDF2',
    note:
      "The paper's reference has 163,840 points. Ours is extrapolated from our two finest solves, and so the last row " +
      'checks against a closed form. We try 16 controls. The boundary value needs exp(rt) for the printed exp(t).',
    rows: (full) => meanVarianceRows(full ? [40, 80, 160, 320, 640] : [40, 80, 160], 5),
    control: { name: MONOTONE_ALONE, rows: () => meanVarianceRows([40, 80], 0) },
  },
  {
    source: 'filtered-in-time, Table 5',
    title: 'A butterfly spread, on which Crank–Nicolson alone converges to a wrong price',
    note:
      'Our grid is uniform, with J = 4N. The error of Crank–Nicolson is its largest distance from BDF2 on our finest grid. ' +
      'From N = 200 on it oscillates as far as the filter lets it. We chose ε = 5 Δx with that in view, so those rows are ours only.',
    rows: (full) => [...butterflyRows(full ? [25, 50, 100, 200, 400] : [25, 50, 100], 5), wideFilterRow()],
    control: { name: 'Crank–Nicolson without the filter', rows: () => butterflyRows([25, 50, 100], Infinity) },
  },
  {
    source: 'filtered-in-time, Table 6',
    title: 'Degenerate diffusion in two dimensions',
    note:
      "The errors and orders are for ε = 40τ, the paper's own bound. Our monotone step is implicit. The source's sign " +
      'follows (4.7a), not (4.9).',
    rows: (full) => [...periodicRows(full ? [8, 16, 32, 64] : [8, 16, 32], 40), narrowFilterRow(0.8)],
    control: { name: MONOTONE_ALONE, rows: () => [...periodicRows([8, 16], 0), narrowFilterRow(0)] },
  },
];
