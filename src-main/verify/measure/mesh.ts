// What the tables of the solvers on meshes and point clouds share.
import type { PlaneFunction } from '../../../src-solver/pde/dirichlet/lattice.js';
import { sumOfProducts, triangleRule } from '../../../src-solver/pde/hybridizable/reference.js';
import type { NodalSolution } from '../../../src-solver/pde/meshes/index.js';
import { type TriangleMesh, signedArea } from '../../../src-solver/pde/meshes/triangle-mesh.js';

export const UNIT_SQUARE = { x: [0, 1], y: [0, 1] } as const;

/** The margin over a paper's error where its mesh or its constants are unpublished, and ours differ. */
export const OTHER_MESH = 1.25;

export function nodalErrors({ points, u }: NodalSolution, exact: PlaneFunction): Float64Array {
  return u.map((value, node) => value - exact(points[2 * node], points[2 * node + 1]));
}

export function maxError(solution: NodalSolution, exact: PlaneFunction): number {
  return nodalErrors(solution, exact).reduce((most, error) => Math.max(most, Math.abs(error)), 0);
}

/** The L² norms of several functions. They are given a point, and a way to interpolate nodal values there linearly. */
export function l2Norms(
  { points, triangles }: TriangleMesh,
  functions: (x: number, y: number, interpolate: (values: Float64Array) => number) => number[],
): number[] {
  const rule = triangleRule(5);
  const sums: number[] = [];
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [triangles[first], triangles[first + 1], triangles[first + 2]];
    const area = Math.abs(signedArea(points, a, b, c));
    for (const { place, weight } of rule) {
      const [x, y] = [0, 1].map((axis) =>
        sumOfProducts(place, [points[2 * a + axis], points[2 * b + axis], points[2 * c + axis]]),
      );
      functions(x, y, (values) => sumOfProducts(place, [values[a], values[b], values[c]])).forEach((value, at) => {
        sums[at] = (sums[at] ?? 0) + area * weight * value * value;
      });
    }
  }
  return sums.map(Math.sqrt);
}
