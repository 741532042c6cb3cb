import { InputError } from '../../support/errors.js';
import type { Mesh } from './triangle-mesh.js';

export interface Location {
  triangle: number;
  /** The barycentric coordinates, one for each corner. One is negative if the point is outside the mesh. */
  weights: [number, number, number];
}

/** In heights of the nearest triangle. It covers the gap between a curved boundary and the mesh's straight edges. */
const FURTHEST_OUTSIDE = 0.5;

/** Returns a function that finds a point's triangle, from a grid of buckets. It refuses points well outside the mesh. */
export function triangleLocator({ points, triangles, areas, bounds }: Mesh): (x: number, y: number) => Location {
  const side = Math.ceil(Math.sqrt(areas.length / 2));
  const bucketOf = (value: number, [low, high]: readonly number[]): number =>
    Math.max(0, Math.min(side - 1, Math.floor((side * (value - low)) / (high - low))));
  const buckets = Array.from({ length: side * side }, (): number[] => []);
  areas.forEach((_, triangle) => {
    const corners = [...triangles.subarray(3 * triangle, 3 * triangle + 3)];
    const columns = corners.map((node) => bucketOf(points[2 * node], bounds.x));
    const rows = corners.map((node) => bucketOf(points[2 * node + 1], bounds.y));
    for (let row = Math.min(...rows); row <= Math.max(...rows); row++) {
      for (let column = Math.min(...columns); column <= Math.max(...columns); column++)
        buckets[row * side + column].push(triangle);
    }
  });

  /** The first of the triangles that holds the point, or else the one that it is least far outside. */
  const search = (candidates: Iterable<number>, x: number, y: number, slack: number): Location | undefined => {
    let best: Location | undefined;
    for (const triangle of candidates) {
      const a = 2 * triangles[3 * triangle];
      const b = 2 * triangles[3 * triangle + 1];
      const c = 2 * triangles[3 * triangle + 2];
      const first =
        ((points[b] - x) * (points[c + 1] - y) - (points[c] - x) * (points[b + 1] - y)) / (2 * areas[triangle]);
      const second =
        ((points[c] - x) * (points[a + 1] - y) - (points[a] - x) * (points[c + 1] - y)) / (2 * areas[triangle]);
      const least = Math.min(first, second, 1 - first - second);
      if (!(least > -slack)) continue;
      best = { triangle, weights: [first, second, 1 - first - second] };
      if (least >= 0) break;
      slack = -least;
    }
    return best;
  };
  return (x, y) => {
    const bucket = buckets[bucketOf(y, bounds.y) * side + bucketOf(x, bounds.x)] ?? [];
    const found = search(bucket, x, y, 1e-6) ?? search(areas.keys(), x, y, FURTHEST_OUTSIDE);
    if (!found) throw new InputError(`(${x}, ${y}) lies outside the domain.`);
    return found;
  };
}
