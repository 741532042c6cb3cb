// Hamfeldt and Turnquist, "A convergent finite difference method for optimal transport on the sphere".
import { InputError } from '../../support/errors.js';
import { checkChoice } from '../checks.js';
import { fittedGradient } from '../directional/local-fit.js';
import { type SemismoothSystem, solveSemismooth } from '../directional/semismooth.js';
import { byContinuation } from '../meshes/continuation.js';
import { type Convergence, type IterationLimits, resolveLimits } from '../meshes/problem.js';
import { COSTS, type CostTerms, type SphereCost } from './costs.js';
import { SphereCloud, type Triple, checkedUnitVector, fibonacciPoints, frameAt, walk } from './points.js';
import { type DensityRatio, SphereScheme } from './scheme.js';

export type SphereFunction = (x: number, y: number, z: number) => number;

/** Two densities on the unit sphere. Each is scaled to the same total mass. */
export interface SphereProblem {
  /** Not negative. */
  source: SphereFunction;
  /** Positive and continuous. */
  target: SphereFunction;
  /** The default is 'geodesic', half the squared distance. */
  cost?: SphereCost;
}

export interface SphereOptions extends IterationLimits {
  /** How many points to spread evenly, or x, y and z of each of the caller's own. */
  points: number | ArrayLike<number>;
  /**
   * 'monotone' is the paper's scheme, whose Lax–Friedrichs and √h·u terms prove convergence but shorten every move.
   * The default, 'centred', leaves them out.
   */
  scheme?: 'centred' | 'monotone';
}

export interface SphereTransport extends Convergence {
  /** x, y and z of each point in turn. */
  points: Float64Array;
  /** The potential, with mean 0 over the points. */
  u: Float64Array;
  /** Where each point's mass goes. */
  mapped: Float64Array;
  /** The share by which the source had to be scaled to balance the discrete masses. It grows with the map's error. */
  imbalance: number;
  /** Where the mass at any point of the sphere goes. */
  map(x: number, y: number, z: number): Triple;
}

const LIMITS = { tolerance: 1e-8, maxIterations: 200 };
/** Points on which the total masses are measured. */
const MASS_POINTS = 40_000;
/** The gradient is fitted over at least so many points. */
const FIT_POINTS = 16;

/** The density divided by its mean. */
function normalised(name: 'source' | 'target', density: SphereFunction): (point: Triple) => number {
  if (typeof density !== 'function') throw new InputError(`The ${name} must be a function of x, y and z.`);
  const checked = (point: Triple): number => {
    const value = density(point[0], point[1], point[2]);
    if (value < Infinity && (name === 'source' ? value >= 0 : value > 0)) return value;
    const sign = name === 'source' ? 'not negative' : 'positive';
    throw new InputError(`The ${name} must be finite and ${sign}, but at (${point.join(', ')}) it is ${value}.`);
  };
  const mean = fibonacciPoints(MASS_POINTS).reduce((sum, point) => sum + checked(point), 0) / MASS_POINTS;
  if (mean === 0) throw new InputError(`The ${name} has no mass.`);
  return (point) => checked(point) / mean;
}

/** The last unknown is the logarithm of a factor on the source, which balances the discrete masses. */
function centredSystem(scheme: SphereScheme, ratio: DensityRatio, last: number): SemismoothSystem {
  return {
    equation(row, u, jacobian) {
      if (row === last) {
        jacobian?.add(0, 1);
        return u[0];
      }
      const { value, byLogRatio } = scheme.residual(
        row,
        u,
        (node, image) => Math.exp(u[last]) * ratio(node, image),
        jacobian,
      );
      jacobian?.add(last, byLogRatio);
      return value;
    },
    damping: (row) => (row === last ? 0 : 1),
  };
}

/** Equation 52. The Lipschitz constant is the largest that is met at `start`. */
function monotoneSystem(
  scheme: SphereScheme,
  ratio: DensityRatio,
  start: Float64Array,
  spacing: number,
): SemismoothSystem {
  const lipschitz = start.reduce(
    (most, _, node) => Math.max(most, scheme.residual(node, start, ratio, { add() {} }).bySlope),
    0,
  );
  return {
    equation(node, u, jacobian) {
      jacobian?.add(node, Math.sqrt(spacing));
      const { value } = scheme.residual(node, u, ratio, jacobian);
      return value + scheme.laxFriedrichs(node, u, lipschitz, jacobian) + Math.sqrt(spacing) * u[node];
    },
    damping: () => 1,
  };
}

/** The optimal map from one density on the unit sphere to another. */
export function solveSphereTransport(problem: SphereProblem, options: SphereOptions): SphereTransport {
  const { cost = 'geodesic' } = problem;
  checkChoice('cost', cost, Object.keys(COSTS));
  return solveWithCostTerms(problem, COSTS[cost], options);
}

/** The same, for the terms that any cost puts into the equation. */
export function solveWithCostTerms(
  problem: Omit<SphereProblem, 'cost'>,
  costTerms: (slope: number) => CostTerms,
  options: SphereOptions,
): SphereTransport {
  const { scheme: schemeName = 'centred' } = options;
  checkChoice('scheme', schemeName, ['centred', 'monotone']);
  const limits = resolveLimits(options, LIMITS);
  const cloud = new SphereCloud(options.points);
  const [source, target] = [
    cloud.points.map(normalised('source', problem.source)),
    normalised('target', problem.target),
  ];
  const ratioAt =
    (share: number): DensityRatio =>
    (node, image) =>
      (1 - share + share * source[node]) / (1 - share + share * target(image));
  const scheme = new SphereScheme(cloud, costTerms);

  const { state, ...centred } = byContinuation(
    new Float64Array(source.length + 1),
    limits.maxIterations,
    (share, from, maxIterations) => {
      const trial = from.slice();
      return {
        ...solveSemismooth(centredSystem(scheme, ratioAt(share), source.length), trial, { ...limits, maxIterations }),
        state: trial,
      };
    },
  );
  const u = state.slice(0, -1);
  let outcome = centred;
  const removeMean = (): void => {
    const mean = u.reduce((sum, value) => sum + value) / u.length;
    u.forEach((value, node) => (u[node] = value - mean));
  };
  removeMean();
  if (schemeName === 'monotone') {
    const { iterations } = outcome;
    outcome = solveSemismooth(monotoneSystem(scheme, ratioAt(1), u, cloud.spacing), u, {
      ...limits,
      maxIterations: limits.maxIterations - iterations,
    });
    outcome.iterations += iterations;
    removeMean();
  }

  const map = (x: number, y: number, z: number): Triple => {
    const frame = frameAt(checkedUnitVector(x, y, z));
    let radius = scheme.radius;
    let near = cloud.neighbours(frame, radius);
    while (near.length < FIT_POINTS && radius < Math.PI) near = cloud.neighbours(frame, (radius *= 1.3));
    const slope = fittedGradient(near, u, radius);
    return walk(frame, ...slope, costTerms(Math.hypot(...slope)).distance);
  };
  const mapped = Float64Array.from(cloud.points.flatMap((point) => map(...point)));
  return {
    ...outcome,
    points: Float64Array.from(cloud.points.flat()),
    u,
    mapped,
    imbalance: Math.expm1(state[source.length]),
    map,
  };
}
