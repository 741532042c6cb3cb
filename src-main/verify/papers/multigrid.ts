// Chen and Wan, "Multigrid methods for convergent mixed finite difference scheme for Monge–Ampère equation".
import type { Scheme } from '../../../src-solver/pde/dirichlet/index.js';
import { poissonScheme } from '../../../src-solver/pde/dirichlet/schemes/compact.js';
import { WideStencil } from '../../../src-solver/pde/dirichlet/schemes/wide.js';
import { diagonalValley, exponential, flatWalls, ring } from '../examples/dirichlet.js';
import { type DirichletRun, handoverRow, runs } from '../measure/dirichlet.js';
import { smootherAlone } from '../measure/smoother-alone.js';
import { type Control, type Row, type PaperTable, atMost, ownRow, plusRow } from '../table.js';

/** Published, from N = 32 to 256. */
const POINT_CYCLES = [17, 19, 19, 19];
const FAS_CYCLES = [8, 8, 9, 9];
const VALLEY_CYCLES = [4, 4, 4.67, 5.33];
const ONE_WIDE_CYCLES = [5, 5, 6, 6];
const RING_CYCLES = [3, 3.2, 3.8, 4.2];
const WALL_CYCLES = [4, 4.3, 4.8, 5.5];

const POINTS = { smoother: 'point' } as const;
const LINES = { smoother: 'line' } as const;

/** Example 3 is linear: Poisson's equation, but for one wide stencil at the origin with a = 1 and θ = π/8. */
const oneWideStencil: Scheme = {
  operator(lattice, boundary) {
    const poisson = poissonScheme.operator(lattice, boundary);
    const wide = new WideStencil(lattice, boundary, { length: Math.sqrt(lattice.step) });
    let chosen = poisson;
    return {
      optimise(u, i, j, f) {
        chosen = 2 * i === lattice.cellsX && 2 * j === lattice.cellsY ? wide : poisson;
        return chosen === wide ? wide.impose(u, i, j, f, 1, Math.PI / 8) : poisson.optimise(u, i, j, f);
      },
      writeRow: (i, j, write) => chosen.writeRow(i, j, write),
      isWide: () => chosen.isWide(),
    };
  },
};

function total({ solution }: DirichletRun): number {
  return solution.iterations.reduce((sum, { cycles }) => sum + cycles, 0);
}

function mean(result: DirichletRun): number {
  return Number((total(result) / result.solution.iterations.length).toFixed(2));
}

/** The published counts rise a little with the mesh. Ours must not rise by more than 2 over the whole range. */
function cycleRows(
  quantity: string,
  results: DirichletRun[],
  count: (result: DirichletRun) => number,
  published: number[],
): Row[] {
  const counts = results.map(count);
  const last = counts.length - 1;
  const growth = Number((counts[last] - counts[0]).toFixed(2));
  return [
    ...results.map(({ cells }, at) => plusRow(`${quantity}, N = ${cells}`, counts[at], published[at], 2)),
    ownRow(`growth from N = 32 to ${results[last].cells}`, growth, atMost(2)),
  ];
}

function withoutCoarseLevels(
  rowsOf: (results: DirichletRun[]) => Row[],
  ...problem: Parameters<typeof smootherAlone>
): Control {
  return { name: 'the smoother without coarse levels', rows: () => rowsOf([smootherAlone(...problem)]) };
}

function totals(published: number[]): (results: DirichletRun[]) => Row[] {
  return (results) => cycleRows('cycles', results, total, published);
}

function means(published: number[]): (results: DirichletRun[]) => Row[] {
  return (results) => cycleRows('cycles per iteration', results, mean, published);
}

export const MULTIGRID_TABLES: PaperTable[] = [
  {
    source: 'multigrid, Table 1',
    title: 'Policy iteration with a point smoother',
    note:
      'In all but Table 2 our V(1,1) cycles run inside a Krylov method, one to a step, and their restriction follows the ' +
      "operator; the paper's stand alone. The tolerances are the paper's.",
    rows() {
      const own = runs(exponential(-1), 256);
      return [
        ...totals(POINT_CYCLES)(runs(exponential(-1), 256, POINTS)),
        ...cycleRows("cycles of register's multigrid", own, total, POINT_CYCLES),
        handoverRow(own),
      ];
    },
    control: withoutCoarseLevels(totals(POINT_CYCLES), exponential(-1), POINTS),
  },
  {
    source: 'multigrid, Table 2',
    title: 'The full approximation scheme',
    rows: () => totals(FAS_CYCLES)(runs(exponential(-1), 256, { solver: 'fas', smoother: 'point' })),
    control: withoutCoarseLevels(totals(FAS_CYCLES), exponential(-1), POINTS),
  },
  {
    source: 'multigrid, Table 3',
    title: 'Line smoothers on an anisotropic solution',
    note:
      'The paper prints f = 1 + 24(x + y)⁴. Its solution needs f = 1 + 24(x + y)², which we use. The totals grow, as ' +
      'the published ones do, so the count for each linear solve is given too.',
    rows(full) {
      const results = runs(diagonalValley, full ? 256 : 128, LINES);
      return [
        ...results.map((result, at) => plusRow(`cycles, N = ${result.cells}`, total(result), [20, 24, 28, 32][at], 2)),
        ...means(VALLEY_CYCLES)(results),
      ];
    },
    control: { name: 'a point smoother', rows: () => means(VALLEY_CYCLES)(runs(diagonalValley, 64, POINTS)) },
  },
  {
    source: 'multigrid, Table 4',
    title: 'One wide stencil in a linear problem',
    rows: () => totals(ONE_WIDE_CYCLES)(runs(exponential(-1), 256, { ...LINES, scheme: oneWideStencil })),
    control: withoutCoarseLevels(totals(ONE_WIDE_CYCLES), exponential(-1), { ...LINES, scheme: oneWideStencil }),
  },
  {
    source: 'multigrid, Table 5',
    title: 'Wide stencils at a ring',
    rows: (full) => means(RING_CYCLES)(runs(ring(0.15), full ? 256 : 128, LINES)),
    control: withoutCoarseLevels(means(RING_CYCLES), ring(0.15), LINES),
  },
  {
    source: 'multigrid, Table 6',
    title: 'Wide stencils cut short at the walls',
    note:
      'The counts do grow here, as the published ones do: u is singular along the walls, and the wide stencils there ' +
      'lengthen in cells as the mesh is refined.',
    rows: (full) => means(WALL_CYCLES)(runs(flatWalls, full ? 256 : 128, LINES)),
    control: withoutCoarseLevels(means(WALL_CYCLES), flatWalls, LINES),
  },
];
