// What the solvers on meshes and point clouds take and give, and the checks on it.
import { InputError } from '../../support/errors.js';
import { checkCount, checkPositive } from '../checks.js';
import type { PlaneFunction } from '../dirichlet/lattice.js';
import { type ConvexDomain, extentOf, polygonArea } from './domain.js';

/** det D²u = f in a convex domain, u = g on its boundary, u convex. */
export interface MongeAmpereProblem<Domain = ConvexDomain> {
  domain: Domain;
  /** Not negative. It is evaluated off the boundary only. */
  f: PlaneFunction;
  g: PlaneFunction;
}

export interface IterationLimits {
  /** On the solution's `residual`. The default is in proportion to the data. */
  tolerance?: number;
  maxIterations?: number;
}

export interface Convergence {
  /** If false, the rest is the last iterate and not a solution. */
  converged: boolean;
  iterations: number;
  residual: number;
}

export interface NodalSolution extends Convergence {
  /** x and y of each node in turn. */
  points: Float64Array;
  u: Float64Array;
}

/** Beyond this the stencils and the factors need gigabytes. */
const MOST_NODES = 150_000;
const MOST_ITERATIONS = 1_000_000;

export function resolveLimits(given: IterationLimits, defaults: Required<IterationLimits>): Required<IterationLimits> {
  const { tolerance = defaults.tolerance, maxIterations = defaults.maxIterations } = given;
  checkPositive('The tolerance', tolerance);
  checkCount('maxIterations', maxIterations, 1, MOST_ITERATIONS);
  return { tolerance, maxIterations };
}

export function checkNodeCount(count: number): void {
  if (count > MOST_NODES) throw new InputError(`That would take over ${MOST_NODES} nodes. Choose a larger spacing.`);
}

export function checkSpacing(domain: ConvexDomain, spacing: number | undefined): asserts spacing is number {
  if (typeof domain?.outline !== 'function') {
    throw new InputError(
      'The domain must come from discDomain, ellipseDomain, rectangleDomain, polygonDomain or maskDomain.',
    );
  }
  checkPositive('The spacing', spacing);
  const extent = extentOf(domain.bounds);
  checkNodeCount(Math.max(polygonArea(domain.outline(extent / 32)) / spacing ** 2, extent / spacing));
}

export function checkHasInterior(innerNodes: number): void {
  if (innerNodes === 0) throw new InputError('No node lies inside the domain. Choose a smaller spacing.');
}

export function checkedFunction(name: string, given: PlaneFunction, isSource: boolean = false): PlaneFunction {
  if (typeof given !== 'function') throw new InputError(`${name} must be a function of x and y.`);
  return (x, y) => {
    const value = given(x, y);
    if (Number.isFinite(value) && (value >= 0 || !isSource)) return value;
    throw new InputError(
      `${name} must be finite${isSource ? ' and not negative' : ''}, but ${name}(${x}, ${y}) is ${value}.`,
    );
  };
}

/** A value for each point: that of the function at the listed nodes, and 0 at the others. */
export function sampleAt(points: Float64Array, nodes: Iterable<number>, given: PlaneFunction): Float64Array {
  const values = new Float64Array(points.length / 2);
  for (const node of nodes) values[node] = given(points[2 * node], points[2 * node + 1]);
  return values;
}

/** The size of D²u to expect from a first guess at u. Its offset counts a little, because it sets the rounding error. */
export function curvatureScale(u: Float64Array, extent: number, ifFlat: number = 1): number {
  const [low, high] = [u.reduce((a, b) => Math.min(a, b)), u.reduce((a, b) => Math.max(a, b))];
  return (high - low + 1e-3 * Math.abs(high)) / extent ** 2 || ifFlat;
}
