import {
  type DirichletOptions,
  type DirichletSolution,
  solveDirichlet,
  wideScheme,
} from '../../../src-solver/pde/dirichlet/index.js';
import { type Example, errorNorms } from '../examples/dirichlet.js';
import { type Row, atMost, ownRow } from '../table.js';

/** The papers' tolerance on the residual. */
export const TOLERANCE = 1e-6;

export interface DirichletRun {
  cells: number;
  solution: DirichletSolution;
  errors: { max: number; l2: number };
}

/** 32, 64 and so on. */
export function sizesUpTo(largest: number): number[] {
  return [32, 64, 128, 256, 512].filter((cells) => cells <= largest);
}

export function run(example: Example, cells: number, options: DirichletOptions = {}): DirichletRun {
  const problem = example(cells);
  const solution = solveDirichlet(problem, { tolerance: TOLERANCE, ...options });
  if (!solution.converged) throw new Error(`The solve at N = ${cells} stopped at the residual ${solution.residual}.`);
  return { cells, solution, errors: errorNorms(solution, problem.g) };
}

export function runs(example: Example, largest: number, options?: DirichletOptions): DirichletRun[] {
  return sizesUpTo(largest).map((cells) => run(example, cells, options));
}

/** The sparse multigrids take over where that of `register` fails, and would otherwise hide a fault in it. */
export function handoverRow(results: DirichletRun[]): Row {
  const handed = results
    .flatMap(({ solution }) => solution.iterations)
    .filter(({ multigrid }) => multigrid !== 'compact');
  return ownRow("solves left unfinished by register's multigrid", handed.length, atMost(0));
}

/** The papers' arms are √h long whatever the size of the domain. */
export function wideRuns(example: Example, largest: number): DirichletRun[] {
  const [from, to] = example(1).domain.x;
  return sizesUpTo(largest).map((cells) =>
    run(example, cells, { scheme: wideScheme({ length: Math.sqrt((to - from) / cells) }) }),
  );
}
