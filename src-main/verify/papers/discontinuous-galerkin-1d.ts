// Feng and Lewis, "Local discontinuous Galerkin methods for one-dimensional second order fully nonlinear elliptic and
// parabolic equations".
import type { Pair } from '../../../src-solver/pde/dirichlet/lattice.js';
import { type IntervalSolution, evolveInterval, solveInterval } from '../../../src-solver/pde/galerkin-1d/index.js';
import { type Row, type PaperTable, convergedOnly, timesRow, withinRow } from '../table.js';

/** Of the midpoint rule that measures an error. It is a multiple of every number of cells. */
const SAMPLES = 8192;
/** The paper prints two digits, and 1.3 may stand for 1.349. */
const PRINTED_PERCENT = 5;

type Solver = (cells: number, degree: number) => IntervalSolution;

function l2Error(solution: IntervalSolution, exact: (x: number) => number, [from, to]: Pair): number {
  const { valueAt } = convergedOnly(solution);
  const step = (to - from) / SAMPLES;
  let sum = 0;
  for (let x = from + step / 2; x < to; x += step) sum += (valueAt(x) - exact(x)) ** 2;
  return Math.sqrt(sum * step);
}

/** @param published For each degree, the errors on 4, 8, 16 cells and so on. */
function errorRows(
  errorOf: (cells: number, degree: number) => number,
  published: Record<number, number[]>,
  sizes: number = Infinity,
  rowOf = matched,
): Row[] {
  return Object.entries(published).flatMap(([degree, errors]) =>
    errors
      .slice(0, sizes)
      .map((error, at) =>
        rowOf(`degree ${degree}, L² error, ${4 << at} cells`, errorOf(4 << at, Number(degree)), error),
      ),
  );
}

function matched(quantity: string, computed: number, published: number): Row {
  return withinRow(quantity, computed, published, PRINTED_PERCENT);
}

/** u″² = 1 has a convex root and a concave one. The convex one is the viscosity solution. */
function rootRows(moment: number): Row[] {
  const errorOf = (cells: number, degree: number): number => {
    const solution = solveInterval(
      { domain: [0, 1], cells, ends: [0, 0.5], F: ({ uxx }) => 1 - uxx ** 2 },
      { degree, moment },
    );
    return l2Error(solution, (x) => (x * x) / 2, [0, 1]);
  };
  return [
    ...errorRows(errorOf, { 0: [7.1e-2, 3.5e-2, 1.4e-2, 7.5e-3], 1: [1.6e-2, 5e-3, 1.3e-3, 3.4e-4] }),
    timesRow('degree 2, L² error, 8 cells', errorOf(8, 2), 3e-13, 1),
  ];
}

function bellmanRows(moment: number): Row[] {
  const source = (x: number): number => (x < 0 ? -12 : 24) * x * x + (x - 4) * Math.abs(x) ** 3;
  const solve: Solver = (cells, degree) =>
    solveInterval(
      {
        domain: [-1, 1],
        cells,
        ends: [-1, 1],
        F: ({ u, ux, uxx }, x) => Math.min(-uxx, -2 * uxx) + ux - u + source(x),
      },
      { degree, moment },
    );
  const errorOf = (cells: number, degree: number): number =>
    l2Error(solve(cells, degree), (x) => x * Math.abs(x) ** 3, [-1, 1]);
  return [
    ...errorRows(errorOf, { 0: [5e-1, 3.4e-1, 1.3e-1, 6.1e-2, 4.4e-2], 1: [1.4e-1, 4.3e-2, 9.7e-3, 2.7e-3, 7.3e-4] }),
    ...errorRows(
      errorOf,
      { 2: [2.8e-2, 3.2e-3, 4e-4, 5.1e-5, 6.4e-6], 3: [9.4e-3, 1.3e-3, 1.6e-4, 1.9e-5, 2.4e-6] },
      Infinity,
      (...row) => timesRow(...row, 1),
    ),
  ];
}

function parabolicRows(steps: number, sizes: number): Row[] {
  const exact = (x: number, t: number): number => Math.exp((t + 1) * x);
  const source = (x: number, t: number): number =>
    exact(x, t) * ((t + 1) * Math.log((t + 1) ** 2 * exact(x, t) + 1) - x);
  const solve: Solver = (cells, degree) =>
    evolveInterval(
      {
        domain: [0, 2],
        cells,
        F: ({ ux, uxx }, x, t) => source(x, t) - ux * Math.log(uxx + 1),
        ends: (t) => [1, exact(2, t)],
        initial: Math.exp,
        duration: 0.5,
        steps,
      },
      { degree, moment: 4 },
    );
  const published = {
    1: [3.8e-1, 1.3e-1, 4.5e-2, 1.5e-2],
    2: [2.7e-2, 6.7e-3, 1.9e-3, 5.3e-4],
    3: [1.1e-3, 7.2e-5, 1.3e-5, 1.2e-5],
  };
  return errorRows((cells, degree) => l2Error(solve(cells, degree), (x) => exact(x, 0.5), [0, 2]), published, sizes);
}

export const GALERKIN_1D_TABLES: PaperTable[] = [
  {
    source: 'discontinuous-galerkin-1d, Figure 1',
    title: 'The convex root of u″² = 1',
    note: "We reach the root by a vanishing viscosity, and not by the paper's splitting. Our copy has lost the mesh sizes; 4 to 32 cells fit.",
    rows: () => rootRows(10),
    control: { name: 'a moment ten times too heavy', rows: () => rootRows(100) },
  },
  {
    source: 'discontinuous-galerkin-1d, Figure 3',
    title: 'A Bellman equation with two controls',
    note: 'At degrees 2 and 3 our errors are up to a fifth smaller than the published ones, which are therefore bounds.',
    rows: () => bellmanRows(4),
    control: { name: 'a moment ten times too heavy', rows: () => bellmanRows(40) },
  },
  {
    source: 'discontinuous-galerkin-1d, Figure 8',
    title: 'A parabolic equation, by the trapezoidal rule',
    note: "The printed source has the wrong sign. Degree 0 is left out: our copy has lost its figures, and its ghost cells take u″ below −1, where F's logarithm fails.",
    rows: (full) => parabolicRows(100, full ? 4 : 2),
    control: { name: 'time steps four times too long', rows: () => parabolicRows(25, 2) },
  },
];
