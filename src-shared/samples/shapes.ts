import type { Vector } from '../../src-solver/image/matrix.js';

/** How much of a pixel lies in a shape, from its signed distance (negative inside) and the width of the edge. */
export function coverage(distance: number, edgeWidth: number): number {
  const t = Math.min(1, Math.max(0, 0.5 - distance / edgeWidth));
  return t * t * (3 - 2 * t);
}

/** Nearly the signed distance from the surface of an ellipse or ellipsoid with these radii, centred on the origin. */
export function ellipsoidDistance(point: Vector, radii: Vector): number {
  let level = 0;
  let slope = 0;
  for (let axis = 0; axis < radii.length; axis++) {
    const share = point[axis] / radii[axis];
    level += share ** 2;
    slope += (share / radii[axis]) ** 2;
  }
  return slope === 0 ? -Math.min(...radii) : (level - Math.sqrt(level)) / Math.sqrt(slope);
}
