// Feng and Lewis's local discontinuous Galerkin method for fully nonlinear equations on an interval.
import { InputError } from '../../support/errors.js';
import { apply, multiply } from '../../numerics/sparse/matrix.js';
import type { Pair } from '../dirichlet/lattice.js';
import { checkAtLeast, checkCount, checkInterval, checkPositive, finiteAt } from '../checks.js';
import { type PointFunction, type Term, pointwiseSystem } from '../nonlinear/pointwise.js';
import type { Convergence } from '../meshes/problem.js';
import { type NonlinearSystem, solveByContinuation, solveSystem } from '../nonlinear/solve.js';
import { PolynomialSpace } from './space.js';

export interface LineDerivatives {
  u: number;
  ux: number;
  uxx: number;
}

/** F(u″, u′, u, x) = 0 on an interval. */
export interface IntervalProblem {
  domain: Pair;
  cells: number;
  /** It must fall as uxx grows, as −uxx does. */
  F(at: LineDerivatives, x: number): number;
  /** u at the two ends. */
  ends: Pair;
}

/** u_t + F(u″, u′, u, x, t) = 0 on an interval, from t = 0 to `duration`. */
export interface EvolvingIntervalProblem {
  domain: Pair;
  cells: number;
  F(at: LineDerivatives, x: number, t: number): number;
  ends(t: number): Pair;
  initial(x: number): number;
  duration: number;
  steps: number;
}

export interface IntervalOptions {
  /** Of the polynomials, from 0 to 8. The default is 2. */
  degree?: number;
  /** α, the weight of the numerical moment. It should exceed |∂F/∂uxx| near the solution. */
  moment: number;
}

export interface IntervalSolution extends Convergence {
  /** At an interface, the value from the right. */
  valueAt(x: number): number;
  /** Of the Legendre polynomials, cell by cell. */
  coefficients: Float64Array;
}

/** The places of the terms. In the second derivatives, L and R are the sides of the first and the second step. */
const [U, LEFT, RIGHT, LL, LR, RL, RR] = [0, 1, 2, 3, 4, 5, 6];
const [MOST_CELLS, MOST_DEGREE, MOST_STEPS] = [100_000, 8, 10_000_000];

class Discretisation {
  readonly space: PolynomialSpace;
  private readonly degree: number;
  private readonly moment: number;

  constructor(
    private readonly problem: Pick<IntervalProblem, 'domain' | 'cells'>,
    { degree = 2, moment }: IntervalOptions,
  ) {
    checkInterval(problem.domain);
    checkCount('cells', problem.cells, 2, MOST_CELLS);
    checkCount('degree', degree, 0, MOST_DEGREE);
    checkAtLeast('moment', moment, 0);
    [this.degree, this.moment] = [degree, moment];
    this.space = new PolynomialSpace(problem.domain, problem.cells, degree);
  }

  /** The projection of the Lax–Friedrichs-like operator (2.5) for this F. */
  system(F: IntervalProblem['F'], ends: Pair): NonlinearSystem {
    const { points, projection } = this.space;
    const operator: PointFunction = (v, point) =>
      F({ u: v[U], ux: (v[LEFT] + v[RIGHT]) / 2, uxx: (v[LR] + v[RL]) / 2 }, points[point]) +
      this.moment * (v[LL] - v[LR] - v[RL] + v[RR]);
    const atPoints = pointwiseSystem(this.terms(ends), operator);
    return {
      residual: (u) => apply(projection, atPoints.residual(u)),
      jacobian: (u) => multiply(projection, atPoints.jacobian(u)),
    };
  }

  solution(coefficients: Float64Array, outcome: Convergence): IntervalSolution {
    const [from, to] = this.problem.domain;
    const valueAt = (x: number): number => {
      if (!(x >= from && x <= to)) throw new InputError(`${x} lies outside the interval from ${from} to ${to}.`);
      return this.space.valueAt(coefficients, x);
    };
    return { coefficients, valueAt, ...outcome };
  }

  /** Constants cannot meet the boundary data, so degree 0 takes them as the values of ghost cells (§3.2). */
  private terms(ends: Pair): Term[] {
    const { space } = this;
    const [a, b] = ends.map((value, end) => finiteAt('u at an end', value, this.problem.domain[end]));
    const [u, isConstant] = [space.identity, this.degree === 0];
    const left = space.derivative(u, -1, [a, isConstant ? u : b]);
    const right = space.derivative(u, 1, [isConstant ? u : a, b]);
    const second = [
      space.derivative(left, -1, [left, left]),
      space.derivative(left, 1, [left, isConstant ? right : left]),
      space.derivative(right, -1, [isConstant ? left : right, right]),
      space.derivative(right, 1, [right, right]),
    ];
    return [u, left, right, ...second].map((term) => space.sampled(term));
  }
}

function chordOf([from, to]: Pair, [first, last]: Pair): (x: number) => number {
  return (x) => first + ((last - first) * (x - from)) / (to - from);
}

/** Solves a fully nonlinear elliptic equation on an interval, for its viscosity solution. */
export function solveInterval(problem: IntervalProblem, options: IntervalOptions): IntervalSolution {
  const discrete = new Discretisation(problem, options);
  const { domain, ends, F } = problem;
  const ux = (ends[1] - ends[0]) / (domain[1] - domain[0]);
  const chord = chordOf(domain, ends);
  const systemFor = (viscosity: number): NonlinearSystem =>
    discrete.system((at, x) => F(at, x) - viscosity * at.uxx, ends);
  if (Number.isFinite(ux)) for (const x of discrete.space.points) finiteAt('F', F({ u: chord(x), ux, uxx: 0 }, x), x);
  const u = discrete.space.project(chord);
  return discrete.solution(u, solveByContinuation(systemFor, u, Math.max(options.moment, 1)));
}

/** Steps a fully nonlinear parabolic equation by the trapezoidal rule. It stops at the first step that fails. */
export function evolveInterval(problem: EvolvingIntervalProblem, options: IntervalOptions): IntervalSolution {
  const discrete = new Discretisation(problem, options);
  const { F, duration, steps } = problem;
  checkPositive('duration', duration);
  checkCount('steps', steps, 1, MOST_STEPS);
  const rate = (2 * steps) / duration;
  const u = discrete.space.project((x) => finiteAt('The initial value', problem.initial(x), x));
  // With G(u) = rate · u + F(u), a step solves G(new) = 2 rate · old − G(old).
  const systemAt = (t: number): NonlinearSystem =>
    discrete.system((at, x) => rate * at.u + F(at, x, t), problem.ends(t));
  let system = systemAt(0);
  let outcome: Convergence = { converged: true, residual: 0, iterations: 0 };
  for (let step = 1; step <= steps && outcome.converged; step++) {
    const target = system.residual(u).map((value, at) => 2 * rate * u[at] - value);
    const [before, after] = [step - 1, step].map((count) => (count * duration) / steps);
    const { residual, jacobian } = (system = systemAt(after));
    // Old values between new ends would have a huge second derivative there, so the first guess moves with the ends.
    const [from, to] = [before, after].map((t) => discrete.space.project(chordOf(problem.domain, problem.ends(t))));
    u.set(u.map((value, at) => value + to[at] - from[at]));
    const solved = solveSystem({ residual: (v) => residual(v).map((value, at) => value - target[at]), jacobian }, u);
    outcome = { ...solved, iterations: outcome.iterations + solved.iterations };
  }
  return discrete.solution(u, outcome);
}
