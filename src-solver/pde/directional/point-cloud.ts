// Finlay and Oberman, "Improved accuracy of monotone finite difference schemes on point clouds and regular grids".
import { InputError } from '../../support/errors.js';
import { checkPositive } from '../checks.js';
import type { Pair } from '../dirichlet/lattice.js';
import { type ConvexDomain, extentOf } from '../meshes/domain.js';
import { type IterationLimits, type NodalSolution, checkSpacing } from '../meshes/problem.js';
import { Cloud, alignedStencils } from './cloud.js';
import { type EigenvalueProblem, equationOf } from './equations.js';
import { solveMonotone } from './monotone.js';

export interface PointCloudOptions extends IterationLimits {
  /** The usual distance between neighbouring points. */
  spacing: number;
  /** x and y of each point inside the domain, in turn. The default is a square grid. Boundary points are added. */
  points?: ArrayLike<number>;
  /** The stencils' inner radius, in spacings. The default grows as the spacing falls, as it must. */
  radius?: number;
  /** Of the differences, over half a turn. */
  directions?: number;
}

/** The default radius over √(extent / spacing), and its least value. */
const [RADIUS_FACTOR, LEAST_RADIUS] = [0.5, 2];
/** The annulus's outer radius over its inner one. On a grid it then holds a whole square ring of nodes. */
const ANNULUS_RATIO = Math.SQRT2;
/** In spacings. The grid's nodes stay so far from the boundary, whose own points could not resolve a shorter arm. */
const BOUNDARY_GAP = 0.4;

/** Rays along which a point that is closer to the boundary than that gets boundary points of its own. */
const RAYS = 16;
/** As a share of the domain. A point closer than this is on the boundary but for rounding. */
const ON_BOUNDARY = 1e-9;

function gridPoints({ bounds: { x, y }, depth }: ConvexDomain, spacing: number): Pair[] {
  const points: Pair[] = [];
  for (let j = 1; y[0] + j * spacing < y[1]; j++) {
    for (let i = 1; x[0] + i * spacing < x[1]; i++) {
      const point: Pair = [x[0] + i * spacing, y[0] + j * spacing];
      if (depth(...point) > BOUNDARY_GAP * spacing) points.push(point);
    }
  }
  return points;
}

function checkedPoints(domain: ConvexDomain, given: ArrayLike<number>): Pair[] {
  const seen = new Set<string>();
  return Array.from({ length: Math.ceil(given.length / 2) }, (_, at) => {
    const point: Pair = [given[2 * at], given[2 * at + 1]];
    const name = `Point ${at}, (${point.join(', ')}),`;
    if (!(domain.depth(...point) > ON_BOUNDARY * extentOf(domain.bounds)))
      throw new InputError(`${name} is not inside the domain. Leave out points on the boundary.`);
    if (seen.size === seen.add(String(point)).size) throw new InputError(`${name} is given twice.`);
    return point;
  });
}

/** Where rays from a point leave the domain, if they do within `length`. */
function boundaryAround({ depth }: ConvexDomain, [x, y]: Pair, length: number): Pair[] {
  return Array.from({ length: RAYS }, (_, ray) => (2 * Math.PI * ray) / RAYS).flatMap((angle) => {
    const at = (distance: number): Pair => [x + distance * Math.cos(angle), y + distance * Math.sin(angle)];
    if (depth(...at(length)) > 0) return [];
    let outside = length;
    for (let step = length / 2; step > length * Number.EPSILON; step /= 2) {
      if (depth(...at(outside - step)) <= 0) outside -= step;
    }
    return [at(outside)];
  });
}

/** A monotone scheme on scattered points. The solution lists those points first, in their order. */
export function solvePointCloud(problem: EigenvalueProblem, options: PointCloudOptions): NodalSolution {
  const { domain } = problem;
  const { spacing, points } = options;
  checkSpacing(domain, spacing);
  const extent = extentOf(domain.bounds);
  const { radius = Math.max(LEAST_RADIUS, RADIUS_FACTOR * Math.sqrt(extent / spacing)), directions = 64 } = options;
  checkPositive('The radius', radius);

  const inner = points ? checkedPoints(domain, points) : gridPoints(domain, spacing);
  // The boundary is resolved more finely, so that short arms that end on it are as well aligned as the others.
  const close = inner.filter((point) => domain.depth(...point) <= BOUNDARY_GAP * spacing);
  const extra = close.flatMap((point) => boundaryAround(domain, point, spacing));
  const cloud = new Cloud(inner, [...domain.outline(spacing / (radius + 1)), ...extra]);
  const { equation, g } = equationOf(problem, cloud, spacing);
  const nearest = radius * spacing * (1 - 1e-9);
  const stencils = alignedStencils(cloud.inner, directions, 'centre', (centre, widening) =>
    cloud
      .neighbours(centre, widening * ANNULUS_RATIO * radius * spacing)
      .filter(({ node, x, y }) => node >= inner.length || x * x + y * y >= nearest ** 2),
  );
  return solveMonotone({ nodes: cloud, stencils, equation, g, extent }, options);
}
