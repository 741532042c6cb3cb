// Hamfeldt and Lesniewski, "A convergent finite difference method for computing minimal Lagrangian graphs".
import { InputError } from '../../support/errors.js';
import type { Pair } from '../dirichlet/lattice.js';
import { fittedGradient } from '../directional/local-fit.js';
import { type SemismoothSystem, solveSemismooth } from '../directional/semismooth.js';
import { extremeDirections } from '../directional/stencils.js';
import { type ConvexDomain, type ConvexSet, boundsOf, extentOf } from '../meshes/domain.js';
import { triangleLocator } from '../meshes/locate.js';
import { type IterationLimits, type NodalSolution, checkSpacing, resolveLimits } from '../meshes/problem.js';
import { type TriangleMesh, checkedMesh } from '../meshes/triangle-mesh.js';
import { delaunayTriangles } from '../meshes/triangulate.js';
import { type QuadtreeNodes, type StencilOptions, quadtreeNodes } from '../quadtree/nodes.js';
import { Quadtree } from '../quadtree/tree.js';
import { boundaryCondition, distanceOutside, wallsOf } from './boundary.js';

/** arctan λ₁ + arctan λ₂ = c for the eigenvalues of D²u and some constant c, with ∇u taking the domain onto the target. */
export interface LagrangianGraphProblem {
  domain: ConvexDomain;
  target: ConvexSet;
}

export interface LagrangianGraphOptions extends StencilOptions, IterationLimits {
  spacing: number;
}

/** u is 0 at the inner node nearest to the middle of the domain's bounds. */
export interface LagrangianGraph extends NodalSolution {
  /** The constant c, in radians. */
  angle: number;
  /** ∇u at each node, x and y in turn. */
  mapped: Float64Array;
  /** The furthest that a node lands outside the target. It is about the map's largest error. */
  overshoot: number;
  triangles: TriangleMesh['triangles'];
  /** ∇u at any point of the domain. */
  map(x: number, y: number): Pair;
}

/** The tolerance is in radians. */
const LIMITS = { tolerance: 1e-8, maxIterations: 100 };
/** In spacings: how far the nodes reach from which ∇u is fitted. */
const GRADIENT_RADIUS = 2.9;

/** The quadratic whose gradient takes the domain's bounds onto the target's, and then its constant. */
function firstGuess({ domain, target }: LagrangianGraphProblem, points: Float64Array): Float64Array {
  const [from, to] = [domain.bounds, boundsOf(target)];
  const unknowns = new Float64Array(points.length / 2 + 1);
  (['x', 'y'] as const).forEach((name, axis) => {
    const stretch = (to[name][1] - to[name][0]) / (from[name][1] - from[name][0]);
    for (let node = 0; node < points.length / 2; node++) {
      const offset = points[2 * node + axis] - (from[name][0] + from[name][1]) / 2;
      unknowns[node] += (offset * (to[name][0] + to[name][1] + stretch * offset)) / 2;
    }
    unknowns[points.length / 2] += Math.atan(stretch);
  });
  return unknowns;
}

function middleNode({ vertices }: QuadtreeNodes): number {
  const distances = vertices.map(({ i, j }) => i * i + j * j);
  return distances.reduce((best, distance, node) => (distance < distances[best] ? node : best), 0);
}

/** The map between two convex shapes whose graph is a minimal surface. It is first-order accurate. */
export function solveLagrangianGraph(
  problem: LagrangianGraphProblem,
  options: LagrangianGraphOptions,
): LagrangianGraph {
  const { domain, target } = problem;
  checkSpacing(domain, options.spacing);
  if (typeof target?.support !== 'function') throw new InputError('The target must be a domain or a segment.');
  const limits = resolveLimits(options, LIMITS);
  const nodes = quadtreeNodes(new Quadtree(domain, options.spacing), options);
  const { cloud, stencils } = nodes;
  const { points } = cloud;
  const mesh = checkedMesh({ points, triangles: delaunayTriangles(points) });
  const extent = extentOf(domain.bounds);
  const walls = wallsOf(target);
  const onBoundary = boundaryCondition(mesh, walls, 1 / extent);

  // The unknowns are u at the nodes and then c, whose equation fixes u at one node.
  const [last, pinned] = [points.length / 2, middleNode(nodes)];
  const differences = new Float64Array(stencils.directions);
  const system: SemismoothSystem = {
    equation(row, u, jacobian) {
      if (row === last) {
        jacobian?.add(pinned, 1 / extent ** 2);
        return u[pinned] / extent ** 2;
      }
      if (row >= cloud.inner.length) return onBoundary(row, u, jacobian);
      stencils.differences(row, u, differences);
      jacobian?.add(last, 1);
      return extremeDirections(differences).reduce((residual, direction) => {
        if (jacobian) stencils.addTo(jacobian, row, direction, -1 / (1 + differences[direction] ** 2));
        return residual - Math.atan(differences[direction]);
      }, u[last]);
    },
    damping: (row) => (row === last ? 0 : 1 / extent ** 2),
  };
  const unknowns = firstGuess(problem, points);
  const outcome = solveSemismooth(system, unknowns, limits);

  const u = unknowns.slice(0, last);
  const radius = GRADIENT_RADIUS * options.spacing;
  const mapped = Float64Array.from(
    Array.from(u, (_, node) =>
      fittedGradient([{ node, x: 0, y: 0 }, ...cloud.neighbours(node, radius)], u, radius),
    ).flat(),
  );
  const overshoot = cloud.boundary.reduce(
    (most, node) => Math.max(most, distanceOutside(walls, mapped[2 * node], mapped[2 * node + 1])),
    0,
  );
  const locate = triangleLocator(mesh);
  const map = (x: number, y: number): Pair => {
    const { triangle, weights } = locate(x, y);
    const along = (axis: number): number =>
      weights.reduce(
        (sum, weight, corner) => sum + weight * mapped[2 * mesh.triangles[3 * triangle + corner] + axis],
        0,
      );
    return [along(0), along(1)];
  };
  return { ...outcome, points, u, angle: unknowns[last], mapped, overshoot, triangles: mesh.triangles, map };
}
