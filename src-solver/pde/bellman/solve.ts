// Time stepping for Bellman equations: a monotone scheme alone, or as the filter of a second-order one.
import { InputError } from '../../support/errors.js';
import { checkChoice, finiteAt } from '../checks.js';
import type { Convergence } from '../meshes/problem.js';
import { BoxGrid } from './grid.js';
import { BellmanOperator } from './operator.js';
import { type BellmanProblem, type Coordinates, checkProblem } from './problem.js';
import { type Stencil, finiteDifferences, semiLagrangian } from './stencils.js';

export interface BellmanSolution extends Convergence {
  /** The nodes, with x running fastest. */
  points: readonly Coordinates[];
  /** At the last time, or after the first step that did not converge. */
  u: Float64Array;
  /** The best control at each node in the last step, by its place in `controls`. −1 where u is given. */
  policy: Int32Array;
}

export interface FilteredBellmanOptions {
  /**
   * ε, in the units of u_t. A second-order value is kept where it lies within ε τ of the monotone one. For convergence
   * ε must tend to 0 with the mesh, and for accuracy it must exceed the monotone scheme's truncation error.
   */
  width: number;
  /** The time stepping of the second-order differences. The default is `bdf2`. */
  stepping?: 'bdf2' | 'crank-nicolson' | 'euler';
}

export interface FilteredBellmanSolution extends BellmanSolution {
  /** Over all nodes and steps, the share at which the filter took the monotone value. */
  filteredShare: number;
}

/** The state of a march through time. */
class March<Control> {
  readonly grid: BoxGrid;
  readonly tau: number;
  u: Float64Array;
  outcome: Convergence = { converged: true, residual: 0, iterations: 0 };

  constructor(private readonly problem: BellmanProblem<Control>) {
    checkProblem(problem);
    this.grid = new BoxGrid(problem.domain, problem.cells, problem.boundary === 'periodic');
    this.tau = problem.duration / problem.steps;
    this.u = Float64Array.from(this.grid.points, (x) => finiteAt('The initial value', problem.initial(x), ...x));
  }

  /** The v with v − share · τ · rates(v) = known, at the end of the step from t. */
  implicit(
    operator: BellmanOperator<Control>,
    t: number,
    known: Float64Array = this.u,
    share: number = 1,
  ): Float64Array {
    const next = this.u.slice();
    const { converged, residual, iterations } = operator.implicitStep(next, known, t + this.tau, share * this.tau);
    this.outcome = {
      converged: converged && this.outcome.converged,
      residual: Math.max(residual, this.outcome.residual),
      iterations: iterations + this.outcome.iterations,
    };
    return next;
  }

  run({ policy }: BellmanOperator<Control>, stepFrom: (t: number) => Float64Array): BellmanSolution {
    for (let step = 0; step < this.problem.steps && this.outcome.converged; step++) this.u = stepFrom(step * this.tau);
    return { points: this.grid.points, u: this.u, policy, ...this.outcome };
  }
}

/** Implicit Euler steps with the stencil for a mesh size. */
export function marchImplicitly<Control>(
  problem: BellmanProblem<Control>,
  stencilFor: (step: number) => Stencil,
): BellmanSolution {
  const march = new March(problem);
  const operator = new BellmanOperator(problem, march.grid, stencilFor(Math.max(...march.grid.steps)));
  return march.run(operator, (t) => march.implicit(operator, t));
}

/** Implicit Euler steps with the semi-Lagrangian stencil: monotone for any σ and any step, and of first order. */
export function solveBellman<Control>(problem: BellmanProblem<Control>): BellmanSolution {
  return marchImplicitly(problem, semiLagrangian);
}

/** Bokanowski, Picarelli and Reisinger's filtered scheme: second order where u is smooth, and convergent where not. */
export function solveBellmanFiltered<Control>(
  problem: BellmanProblem<Control>,
  { width, stepping = 'bdf2' }: FilteredBellmanOptions,
): FilteredBellmanSolution {
  if (!(width >= 0)) throw new InputError(`The filter's width must not be negative, but it is ${width}.`);
  checkChoice('stepping', stepping, ['bdf2', 'crank-nicolson', 'euler']);
  const march = new March(problem);
  const { grid, tau } = march;
  const operator = new BellmanOperator(problem, grid, finiteDifferences(2));
  let earlier: Float64Array | undefined;
  const accurateStep = (t: number): Float64Array => {
    const [u, before] = [march.u, earlier];
    earlier = u;
    if (stepping === 'crank-nicolson') return march.implicit(operator, t, operator.explicitStep(u, t, tau / 2), 1 / 2);
    if (stepping === 'euler' || !before) return march.implicit(operator, t);
    return march.implicit(
      operator,
      t,
      u.map((value, node) => (4 * value - before[node]) / 3),
      2 / 3,
    );
  };
  const monotoneStencil = grid.domain.length === 1 ? finiteDifferences(1) : semiLagrangian(Math.max(...grid.steps));
  const monotone = new BellmanOperator(problem, grid, monotoneStencil);
  let filtered = 0;
  const solution = march.run(operator, (t) => {
    const safe = march.implicit(monotone, t);
    return accurateStep(t).map((value, node) => {
      if (Math.abs(value - safe[node]) <= width * tau) return value;
      filtered++;
      return safe[node];
    });
  });
  return { ...solution, filteredShare: filtered / (problem.steps * grid.points.length) };
}
