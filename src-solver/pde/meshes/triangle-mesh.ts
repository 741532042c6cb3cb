import { InputError } from '../../support/errors.js';
import type { Rectangle } from '../dirichlet/lattice.js';
import { extentOf } from './domain.js';
import { checkHasInterior, checkNodeCount } from './problem.js';

/** Triangles that fill a convex region and meet edge to edge. */
export interface TriangleMesh {
  /** x and y of each node in turn. */
  readonly points: ArrayLike<number>;
  /** Three nodes for each triangle, counted from 0. */
  readonly triangles: ArrayLike<number>;
}

/** A checked mesh, with its triangles anticlockwise. */
export interface Mesh extends TriangleMesh {
  readonly points: Float64Array;
  readonly triangles: Int32Array;
  readonly areas: Float64Array;
  readonly bounds: Rectangle;
  /** Two nodes for each edge, anticlockwise round the first triangle that has it. */
  readonly edges: Int32Array;
  /** For each corner of each triangle, the edge from it to the next corner. */
  readonly edgeOf: Int32Array;
  readonly boundaryEdges: number[];
  readonly boundary: number[];
  readonly inner: number[];
}

/** As a share of the mesh's extent. It forgives coordinates that were stored to six digits. */
const CONVEXITY_SLACK = 1e-5;

export function signedArea(points: ArrayLike<number>, a: number, b: number, c: number): number {
  const [x, y] = [points[2 * a], points[2 * a + 1]];
  return ((points[2 * b] - x) * (points[2 * c + 1] - y) - (points[2 * c] - x) * (points[2 * b + 1] - y)) / 2;
}

export function distanceBetween(points: ArrayLike<number>, a: number, b: number): number {
  return Math.hypot(points[2 * a] - points[2 * b], points[2 * a + 1] - points[2 * b + 1]);
}

export function nextCorner(corner: number): number {
  return corner % 3 === 2 ? corner - 2 : corner + 1;
}

function orient(points: Float64Array, triangles: Int32Array): Float64Array {
  return Float64Array.from({ length: triangles.length / 3 }, (_, triangle) => {
    const [a, b, c] = triangles.subarray(3 * triangle, 3 * triangle + 3);
    const area = signedArea(points, a, b, c);
    if (area === 0) throw new InputError(`Triangle ${triangle} of the mesh has no area.`);
    if (area < 0) triangles.set([a, c, b], 3 * triangle);
    return Math.abs(area);
  });
}

function findEdges(triangles: Int32Array, nodes: number): Pick<Mesh, 'edges' | 'edgeOf' | 'boundaryEdges'> {
  const byEnds = new Map<number, number>();
  const edges: number[] = [];
  const unshared = new Set<number>();
  const edgeOf = triangles.map((from, corner) => {
    const to = triangles[nextCorner(corner)];
    if (byEnds.has(from * nodes + to))
      throw new InputError(`The mesh overlaps itself between nodes ${from} and ${to}.`);
    const edge = byEnds.get(to * nodes + from) ?? edges.push(from, to) / 2 - 1;
    byEnds.set(from * nodes + to, edge);
    if (!unshared.delete(edge)) unshared.add(edge);
    return edge;
  });
  return { edges: Int32Array.from(edges), edgeOf, boundaryEdges: [...unshared] };
}

function checkConvex({ points, edges, boundaryEdges, boundary, bounds }: Mesh): void {
  for (const edge of boundaryEdges) {
    const [from, to] = [edges[2 * edge], edges[2 * edge + 1]];
    const slack = (CONVEXITY_SLACK * extentOf(bounds) * distanceBetween(points, from, to)) / 2;
    if (boundary.some((node) => signedArea(points, from, to, node) < -slack)) {
      throw new InputError(
        `The mesh must fill a convex region, but it has a dent or a gap between nodes ${from} and ${to}.`,
      );
    }
  }
}

export function checkedMesh(given: TriangleMesh): Mesh {
  const [points, triangles] = [Float64Array.from(given.points), Int32Array.from(given.triangles)];
  const count = points.length / 2;
  if (!Number.isInteger(count) || !points.every(Number.isFinite)) {
    throw new InputError("The mesh's points must be a flat list of finite numbers, x and y in turn.");
  }
  if (
    triangles.length % 3 !== 0 ||
    triangles.some((node, at) => node !== given.triangles[at] || node < 0 || node >= count)
  ) {
    throw new InputError(`The mesh's triangles must be a flat list of nodes from 0 to ${count - 1}, three at a time.`);
  }
  checkNodeCount(count);
  const nodes = Array.from({ length: count }, (_, node) => node);
  const used = new Set(triangles);
  if (used.size < count)
    throw new InputError(`Node ${nodes.find((node) => !used.has(node))} of the mesh is in no triangle.`);
  const areas = orient(points, triangles);
  const links = findEdges(triangles, count);
  const boundary = new Set(links.boundaryEdges.map((edge) => links.edges[2 * edge]));
  const inner = nodes.filter((node) => !boundary.has(node));
  checkHasInterior(inner.length);
  const range = (axis: number): [number, number] => {
    const values = [...boundary].map((node) => points[2 * node + axis]);
    return [Math.min(...values), Math.max(...values)];
  };
  const mesh = {
    points,
    triangles,
    areas,
    ...links,
    boundary: [...boundary],
    inner,
    bounds: { x: range(0), y: range(1) },
  };
  checkConvex(mesh);
  return mesh;
}

/** The gradient of the linear function that is 1 at this corner of a triangle, and 0 at its other two. */
export function hatGradient({ points, triangles, areas }: Mesh, corner: number): [number, number] {
  const [b, c] = [triangles[nextCorner(corner)], triangles[nextCorner(nextCorner(corner))]];
  const twice = 2 * areas[Math.floor(corner / 3)];
  return [(points[2 * b + 1] - points[2 * c + 1]) / twice, (points[2 * c] - points[2 * b]) / twice];
}
