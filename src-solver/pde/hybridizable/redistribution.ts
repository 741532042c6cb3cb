// Section 3 of Nguyen and Peraire: det D²u = θ / density(∇u), with ∇u taking each wall of a rectangle to itself.
import { InputError } from '../../support/errors.js';
import { SingularMatrixError } from '../../numerics/sparse/direct.js';
import type { Pair, PlaneFunction, Rectangle } from '../dirichlet/lattice.js';
import { byContinuation } from '../meshes/continuation.js';
import { extentOf } from '../meshes/domain.js';
import { type Convergence, type IterationLimits, resolveLimits } from '../meshes/problem.js';
import { checkedMesh } from '../meshes/triangle-mesh.js';
import { rectangleMesh } from '../meshes/triangulate.js';
import { condense } from './condense.js';
import { hessianDistance, laplacianWanted, linearisedCoefficients } from './hessian-form.js';
import { sumOfProducts } from './reference.js';
import { FIELDS, HybridSpace, addMultiple } from './space.js';

export interface RedistributionProblem {
  domain: Rectangle;
  /** Positive and smooth. */
  density: PlaneFunction;
}

export interface RedistributionOptions extends IterationLimits {
  /** Along each axis. Each cell is two triangles. */
  cells: number;
  /** Of the polynomials in each triangle, 3 by default. */
  degree?: number;
}

/** Its `residual` is the root mean square of the last iteration's change in the map's Jacobian. */
export interface Redistribution extends Convergence {
  /** Where a point of a uniform mesh goes. Cells of equal area become curved cells of equal mass. */
  map(x: number, y: number): Pair;
}

interface State {
  solution: Float64Array[];
  samples: Float64Array[];
  logTheta: number;
}

const LIMITS = { tolerance: 1e-6, maxIterations: 200 };
/** As a share of the domain: the step by which the density is differentiated. */
const DENSITY_STEP = 1e-6;
/** A stage is given up when a step changes the Hessian by this many times more than the one before. */
const DIVERGING = 2;

/** A point that a step throws outside the rectangle takes the density of the nearest wall. */
function checkedLogDensity({ domain: { x: across, y: up }, density }: RedistributionProblem): PlaneFunction {
  if (typeof density !== 'function') throw new InputError('The density must be a function of x and y.');
  const clamp = (value: number, [a, b]: Pair): number => Math.max(Math.min(a, b), Math.min(Math.max(a, b), value));
  return (x, y) => {
    const point: Pair = [clamp(x, across), clamp(y, up)];
    const value = density(...point);
    if (value > 0 && value < Infinity) return Math.log(value);
    throw new InputError(`The density must be positive and finite, but at (${point.join(', ')}) it is ${value}.`);
  };
}

/** The flux of the identity map through each wall. */
function wallFluxes({ mesh: { points, edges, boundaryEdges }, reference: { sideSize } }: HybridSpace): Float64Array {
  const fluxes = new Float64Array((edges.length / 2) * sideSize);
  for (const edge of boundaryEdges) {
    const [from, to] = [2 * edges[2 * edge], 2 * edges[2 * edge + 1]];
    fluxes[edge * sideSize] = points[from] * points[to + 1] - points[to] * points[from + 1];
  }
  return fluxes;
}

function newtonStep(space: HybridSpace, logDensity: PlaneFunction, { samples, logTheta }: State): State {
  const step = DENSITY_STEP * extentOf(space.mesh.bounds);
  const linearised = samples.map((values) => {
    const points = space.reference.rule.map((_, point) => {
      const [x, y] = [values[FIELDS * point], values[FIELDS * point + 1]];
      const here = logDensity(x, y);
      const f = Math.exp(logTheta - here);
      const s = laplacianWanted(values, point, f);
      const slope = [logDensity(x + step, y), logDensity(x, y + step)].map(
        (there) => ((f / s) * (there - here)) / step,
      );
      return { s, slope, byTheta: f / s, source: (2 * f) / s + slope[0] * x + slope[1] * y };
    });
    const coefficients = linearisedCoefficients(
      values,
      points.map(({ s }) => s),
    );
    points.forEach(({ slope }, point) => coefficients.set(slope, FIELDS * point));
    return { coefficients, sources: points.map(({ source }) => source), byTheta: points.map(({ byTheta }) => byTheta) };
  });

  // u is known only up to a constant, so one trace on a wall is fixed. θ is then chosen to give that wall its flux.
  const [{ flux, traces }] = space.elements;
  const fluxes = wallFluxes(space);
  const solve = condense(
    space,
    linearised.map(({ coefficients }) => coefficients),
    new Set([traces[0]]),
  );
  const solution = solve(
    linearised.map(({ sources }) => sources),
    fluxes.with(traces[0], 0),
  );
  const response = solve(
    linearised.map(({ byTheta }) => byTheta),
    new Float64Array(fluxes.length),
  );
  const change = (fluxes[traces[0]] - sumOfProducts(flux[0], solution[0])) / sumOfProducts(flux[0], response[0]);
  solution.forEach((unknowns, triangle) => addMultiple(unknowns, change, response[triangle]));
  return {
    solution,
    samples: solution.map((unknowns, triangle) => space.sample(triangle, unknowns)),
    logTheta: logTheta + change,
  };
}

/** A smooth map of a rectangle onto itself that crowds a uniform mesh where the density is high. */
export function solveRedistribution(problem: RedistributionProblem, options: RedistributionOptions): Redistribution {
  const { tolerance, maxIterations } = resolveLimits(options, LIMITS);
  const space = new HybridSpace(checkedMesh(rectangleMesh(problem.domain, options.cells)), options.degree ?? 3);
  const logDensity = checkedLogDensity(problem);
  const places = space.elements.map((_, triangle) => space.pointsOf(triangle));
  const logMean = Math.log(
    places.flat().reduce((sum, place) => sum + Math.exp(logDensity(...place)), 0) / places.flat().length,
  );
  const identity = places.map((points) => Float64Array.from(points.flatMap(([x, y]) => [x, y, 1, 0, 0, 1])));

  const start: State = { solution: [], samples: identity, logTheta: 0 };
  const { state, ...outcome } = byContinuation(start, maxIterations, (share, from, most) => {
    let [current, iterations, residual, before] = [from, 0, Infinity, Infinity];
    try {
      while (iterations < most && residual > tolerance && residual <= DIVERGING * before) {
        iterations++;
        const next = newtonStep(space, (x, y) => share * (logDensity(x, y) - logMean), current);
        [before, residual, current] = [residual, hessianDistance(space, current.samples, next.samples), next];
      }
    } catch (error) {
      if (!(error instanceof SingularMatrixError)) throw error;
    }
    return { state: current, converged: residual <= tolerance, iterations, residual };
  });
  const at = space.evaluator(state.solution);
  return { ...outcome, map: (x, y) => (state === start ? [x, y] : at(x, y).gradient) };
}
