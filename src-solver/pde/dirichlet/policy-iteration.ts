import { type NewtonProblem, newtonSteps } from '../../numerics/newton.js';
import type { Equations, Linearisation } from './equations.js';
import type { SmootherName } from './multigrid/smoothers.js';
import { type MultigridName, type MultigridSolution, solveByMultigrid } from './multigrid/solve.js';

export interface SolverSettings {
  /** Asks for the multigrid paper's method throughout. */
  smoother?: SmootherName;
  tolerance: number;
  maxIterations: number;
}

export interface DirichletIteration {
  /** A policy iteration with its linear solve, or one cycle of the full approximation scheme. */
  kind: 'policy' | 'fas';
  cycles: number;
  /** Which one finished a policy iteration's linear solve. */
  multigrid?: MultigridName;
  /** After the iteration. */
  residual: number;
}

export interface IterationResult {
  iterations: DirichletIteration[];
  /** At the last iterate. */
  system: Linearisation;
}

const LINEAR_TOLERANCE_SHARE = 0.1;

/** Howard's algorithm, which is Newton's method with full steps. Improves u in place. */
export function policyIteration(equations: Equations, u: Float64Array, settings: SolverSettings): IterationResult {
  const { lattice } = equations;
  const { tolerance, smoother, maxIterations } = settings;
  const iterations: DirichletIteration[] = [];
  let system = equations.linearise(u);
  let step: MultigridSolution;
  const problem: NewtonProblem<number> = {
    solveForStep() {
      step = solveByMultigrid(lattice, system, system.defect, LINEAR_TOLERANCE_SHARE * tolerance, smoother);
      return step.cycles;
    },
    move(from, to) {
      lattice.addToInner(u, step.solution, to - from);
      system = equations.linearise(u);
      return system.residual;
    },
  };
  const steps = newtonSteps(problem, system.residual, {
    tolerance,
    maxSteps: maxIterations,
    onStep: ({ cycles, residual }) => iterations.push({ kind: 'policy', cycles, multigrid: step.multigrid, residual }),
  });
  for (let next = steps.next(); !next.done;) next = steps.next(next.value);
  return { iterations, system };
}
