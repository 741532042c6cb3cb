// The control of the multigrid tables: policy iteration whose cycle is two sweeps of the smoother and nothing else.
import { solveSparse } from '../../../src-solver/numerics/krylov.js';
import { dirichletBoundary } from '../../../src-solver/pde/dirichlet/boundary.js';
import { Equations } from '../../../src-solver/pde/dirichlet/equations.js';
import {
  type DirichletIteration,
  type Scheme,
  mixedScheme,
  solveDirichlet,
} from '../../../src-solver/pde/dirichlet/index.js';
import { type SmootherName, latticeSmoother } from '../../../src-solver/pde/dirichlet/multigrid/smoothers.js';
import { sampleSource } from '../../../src-solver/pde/dirichlet/problem.js';
import { poissonScheme } from '../../../src-solver/pde/dirichlet/schemes/compact.js';
import { type Example, errorNorms } from '../examples/dirichlet.js';
import { type DirichletRun, TOLERANCE } from './dirichlet.js';

/** The tables' coarsest mesh, where coarse levels gain least. */
const CELLS = 32;
const MOST_ITERATIONS = 30;
const MOST_CYCLES = 500;

export function smootherAlone(example: Example, options: { smoother: SmootherName; scheme?: Scheme }): DirichletRun {
  const problem = example(CELLS);
  const firstGuess = solveDirichlet(problem, { scheme: poissonScheme });
  const { lattice, u } = firstGuess;
  const boundary = dirichletBoundary(lattice, problem.g);
  const equations = new Equations(lattice, sampleSource(lattice, problem.f), options.scheme ?? mixedScheme(), boundary);
  const iterations: DirichletIteration[] = [];
  let system = equations.linearise(u);
  while (system.residual > TOLERANCE && iterations.length < MOST_ITERATIONS) {
    const sweep = latticeSmoother(system, options.smoother);
    const cycle = (b: Float64Array, x: Float64Array): void => {
      sweep(x.fill(0), b);
      sweep(x, b);
    };
    const { solution, cycles } = solveSparse(system.matrix, system.defect, cycle, TOLERANCE / 10, MOST_CYCLES);
    lattice.addToInner(u, solution);
    system = equations.linearise(u);
    iterations.push({ kind: 'policy', cycles, residual: system.residual });
  }
  const solution = { ...firstGuess, iterations, residual: system.residual, converged: system.residual <= TOLERANCE };
  return { cells: CELLS, solution, errors: errorNorms(solution, problem.g) };
}
