// The right side of a Bellman equation on a grid, and the implicit and explicit steps that are made from it.
import { InputError } from '../../support/errors.js';
import { solveSparse } from '../../numerics/krylov.js';
import { SparseBuilder, type SparseMatrix } from '../../numerics/sparse/matrix.js';
import { incompleteSmoother } from '../dirichlet/multigrid/incomplete.js';
import { solveByAggregation } from '../dirichlet/multigrid/sparse.js';
import { finiteAt } from '../checks.js';
import type { Convergence } from '../meshes/problem.js';
import { type NonlinearSystem, solveSystem } from '../nonlinear/solve.js';
import type { BoxGrid } from './grid.js';
import { type BellmanProblem, checkCoefficients } from './problem.js';
import type { Stencil, StencilRow } from './stencils.js';

/** Of the residual at the start of a step. It lies far below the error of any step in time. */
const STEP_REDUCTION = 1e-8;
const MOST_POLICY_ITERATIONS = 100;
const MOST_LINE_CYCLES = 50;

/** On an interval the matrix is a full band, so its incomplete factors are exact but for a periodic wrap. */
function solveAlongLine(matrix: SparseMatrix, b: Float64Array, tolerance: number): Float64Array {
  const sweep = incompleteSmoother(matrix);
  return solveSparse(matrix, b, (given, x) => sweep(x.fill(0), given), tolerance, MOST_LINE_CYCLES).solution;
}

export class BellmanOperator<Control> {
  /** The best control at each node, by its place in the list, as of the last `rates`. −1 where u is given. */
  readonly policy: Int32Array;

  constructor(
    private readonly problem: BellmanProblem<Control>,
    private readonly grid: BoxGrid,
    private readonly stencil: Stencil,
  ) {
    this.policy = new Int32Array(grid.points.length);
  }

  /** u + τ · rates(u), for a step from t. */
  explicitStep(u: Float64Array, t: number, tau: number): Float64Array {
    const next = this.rates(u, t, this.givenValues(t)).map((rate, node) => u[node] + tau * rate);
    for (const [node, value] of this.givenValues(t + tau)) next[node] = value;
    return next;
  }

  /** Solves u − τ · rates(u) = known at time t by policy iteration, improving u in place. */
  implicitStep(u: Float64Array, known: Float64Array, t: number, tau: number): Convergence {
    return solveSystem(this.implicitSystem(u, known, t, tau), u, {
      fullSteps: true,
      reduction: STEP_REDUCTION,
      maxSteps: MOST_POLICY_ITERATIONS,
      solveLinear: this.grid.domain.length === 2 ? solveByAggregation : solveAlongLine,
    });
  }

  /** That step's equations. It puts the boundary values into u, where they stay. */
  implicitSystem(u: Float64Array, known: Float64Array, t: number, tau: number): NonlinearSystem {
    const given = this.givenValues(t);
    for (const [node, value] of given) u[node] = value;
    return {
      residual: (v) =>
        this.rates(v, t, given).map((rate, node) => (given.has(node) ? 0 : v[node] - tau * rate - known[node])),
      jacobian: () => this.stepMatrix(t, tau, given),
    };
  }

  /** The boundary values, by node. */
  private givenValues(t: number): Map<number, number> {
    const { grid } = this;
    const { boundary } = this.problem;
    const given = new Map<number, number>();
    if (boundary === 'periodic') return given;
    grid.points.forEach((x, node) => {
      if (!grid.isOnBoundary(node % grid.stride, Math.floor(node / grid.stride))) return;
      const value = boundary(x, t);
      if (value !== null || x.length > 1) given.set(node, finiteAt('u on the boundary', value as number, ...x, t));
    });
    return given;
  }

  /** The least rate of change over the controls, at each node. */
  private rates(u: Float64Array, t: number, given: Map<number, number>): Float64Array {
    const { grid, problem, policy, stencil } = this;
    const { controls, boundary } = problem;
    const sum = new Float64Array(1);
    const row: StencilRow = {
      atNode(i, j, weight) {
        if (weight === 0) return;
        const node = grid.node(i, j);
        if (node < 0)
          this.atBoundary(Math.max(0, Math.min(i, grid.cells)), Math.max(0, Math.min(j, grid.cells)), weight);
        else sum[0] += weight * u[node];
      },
      atBoundary(i, j, weight) {
        const x = grid.pointAt(i, j);
        const value = boundary === 'periodic' ? null : boundary(x, t);
        if (value === null)
          throw new InputError(`The equation needs a boundary value at ${x.join(', ')}, but it is null.`);
        sum[0] += weight * value;
      },
    };
    return u.map((value, node) => {
      policy[node] = -1;
      if (given.has(node)) return 0;
      const x = grid.points[node];
      let least = Infinity;
      for (let control = 0; control < controls.length; control++) {
        const coefficients = problem.coefficients(controls[control], x, t);
        checkCoefficients(coefficients, x.length);
        sum[0] = (coefficients.growth ?? 0) * value + (coefficients.source ?? 0);
        stencil(grid, node % grid.stride, Math.floor(node / grid.stride), coefficients, row);
        if (!Number.isFinite(sum[0])) finiteAt(`The rate under control ${control}`, sum[0], ...x, t);
        if (sum[0] < least) {
          least = sum[0];
          policy[node] = control;
        }
      }
      return least;
    });
  }

  /** I − τ times the rates' matrix under the policy. Given nodes have no columns, since they do not change. */
  private stepMatrix(t: number, tau: number, given: Map<number, number>): SparseMatrix {
    const { grid, problem, policy } = this;
    const builder = new SparseBuilder(policy.length, policy.length);
    const row: StencilRow = {
      atNode(i, j, weight) {
        const node = grid.node(i, j);
        if (weight !== 0 && node >= 0 && !given.has(node)) builder.add(node, -tau * weight);
      },
      atBoundary() {},
    };
    grid.points.forEach((x, node) => {
      builder.add(node, 1);
      if (!given.has(node)) {
        const coefficients = problem.coefficients(problem.controls[policy[node]], x, t);
        builder.add(node, -tau * (coefficients.growth ?? 0));
        this.stencil(grid, node % grid.stride, Math.floor(node / grid.stride), coefficients, row);
      }
      builder.endRow();
    });
    return builder.finish();
  }
}
