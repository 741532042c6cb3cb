import type { Equations, Linearisation } from './equations.js';
import { solveByMultigrid } from './multigrid/cycle.js';
import type { SmootherName } from './multigrid/smoothers.js';

export interface SolverSettings {
  smoother: SmootherName;
  tolerance: number;
  maxIterations: number;
}

export interface DirichletIteration {
  /** A policy iteration with its linear solve, or one cycle of the full approximation scheme. */
  kind: 'policy' | 'fas';
  cycles: number;
  /** After the iteration. */
  residual: number;
}

export interface Outcome {
  iterations: DirichletIteration[];
  /** At the last iterate. */
  system: Linearisation;
}

const LINEAR_TOLERANCE_SHARE = 0.1;

/** Howard's algorithm, which is multigrid by global linearisation. Improves u in place. */
export function policyIteration(equations: Equations, u: Float64Array, settings: SolverSettings): Outcome {
  const iterations: DirichletIteration[] = [];
  const linearTolerance = LINEAR_TOLERANCE_SHARE * settings.tolerance;
  let system = equations.linearise(u);
  while (system.residual > settings.tolerance && iterations.length < settings.maxIterations) {
    const { solution, cycles } = solveByMultigrid(system, system.defect, settings.smoother, linearTolerance);
    equations.lattice.addToInner(u, solution);
    system = equations.linearise(u);
    iterations.push({ kind: 'policy', cycles, residual: system.residual });
  }
  return { iterations, system };
}
