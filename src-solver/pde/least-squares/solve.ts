// Caboussat, Glowinski and Sorensen, "A least-squares method for the numerical solution of the Dirichlet problem for
// the elliptic Monge–Ampère equation in dimension two".
import { InputError } from '../../support/errors.js';
import { combine } from '../../numerics/sparse/matrix.js';
import { type ConvexDomain, extentOf } from '../meshes/domain.js';
import {
  type IterationLimits,
  type MongeAmpereProblem,
  type NodalSolution,
  checkedFunction,
  curvatureScale,
  resolveLimits,
  sampleAt,
} from '../meshes/problem.js';
import type { TriangleMesh } from '../meshes/triangle-mesh.js';
import { type MeshOptions, meshFor } from '../meshes/triangulate.js';
import { type HessianField, HessianFit } from './hessian-fit.js';
import { nearestWithDeterminant } from './projection.js';

export interface LeastSquaresOptions extends MeshOptions, IterationLimits {
  /** The paper's C, 2 by default. 0 is more accurate on `rectangleMesh`, but does not converge on irregular meshes. */
  smoothing?: number;
}

/** Its `residual` is the L² norm of the last sweep's change in u. */
export interface LeastSquaresSolution extends NodalSolution {
  triangles: TriangleMesh['triangles'];
  /** The L² distance from D²u to the positive matrices with determinant f. It stays large if no smooth u exists. */
  misfit: number;
}

/** As a share of the size of u, in the L² norm. */
const TOLERANCE = 1e-7;
/** The paper needs up to 2000 where no smooth solution exists. */
const MAX_ITERATIONS = 2000;

/** What must be added to the Hessian at each inner node to give it the determinant f. */
function correctionOf([xx, xy, yy]: HessianField, f: Float64Array, inner: number[]): HessianField {
  const correction = [xx, xy, yy].map((values) => new Float64Array(values.length));
  for (const node of inner) {
    const nearest = nearestWithDeterminant(xx[node], xy[node], yy[node], f[node]);
    correction[0][node] = nearest[0] - xx[node];
    correction[1][node] = nearest[1] - xy[node];
    correction[2][node] = nearest[2] - yy[node];
  }
  return correction;
}

/** Linear mixed finite elements. Each sweep projects the Hessian onto det = f, node by node, and then fits u to it. */
export function solveLeastSquares(
  problem: MongeAmpereProblem<ConvexDomain | TriangleMesh>,
  options: LeastSquaresOptions = {},
): LeastSquaresSolution {
  const { smoothing = 2 } = options;
  if (!(smoothing >= 0 && smoothing < Infinity))
    throw new InputError(`The smoothing must be 0 or more, not ${smoothing}.`);
  const mesh = meshFor(problem.domain, options);
  const { points, triangles, inner } = mesh;
  const f = sampleAt(points, inner, checkedFunction('f', problem.f, true));
  const u = sampleAt(points, mesh.boundary, checkedFunction('g', problem.g));
  const space = new HessianFit(mesh, smoothing);
  space.solvePoisson(
    u,
    f.map((value) => 2 * Math.sqrt(value)),
  );
  const extent = extentOf(mesh.bounds);
  const limits = resolveLimits(options, {
    tolerance: TOLERANCE * curvatureScale(u, extent) * extent ** 3,
    maxIterations: MAX_ITERATIONS,
  });

  let [iterations, residual] = [0, Infinity];
  // A sweep is a step of gradient descent on the misfit, so Nesterov's momentum speeds it up and leaves its limit alone.
  // The momentum starts afresh whenever the misfit rises.
  const [ahead, velocity] = [u.slice(), new Float64Array(u.length)];
  let [misfit, run] = [Infinity, 0];
  for (; iterations < limits.maxIterations && residual > limits.tolerance; iterations++) {
    const correction = correctionOf(space.hessianOf(ahead), f, inner);
    const before = misfit;
    misfit = space.fieldNorm(correction);
    run = misfit < before ? run + 1 : 0;
    combine(ahead, 1, ahead, 1, space.fit(correction));
    combine(velocity, 1, ahead, -1, u);
    u.set(ahead);
    combine(ahead, 1, u, run / (run + 3), velocity);
    residual = space.norm(velocity);
  }
  misfit = space.fieldNorm(correctionOf(space.hessianOf(u), f, inner));
  return { points, triangles, u, converged: residual <= limits.tolerance, iterations, residual, misfit };
}
