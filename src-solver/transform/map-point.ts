// Uses no kernel, so that the page can import it too.
import { type WorldPoint, indexToWorld, worldToIndex } from '../image/grid.js';
import { type Affine, add, applyAffine, subtract, timesVector } from '../image/matrix.js';
import type { DisplacementField } from './transform.js';

function interpolate(values: Float32Array, size: readonly number[], index: readonly number[]): number {
  let sum = 0;
  for (let corner = 0; corner < 1 << size.length; corner++) {
    let at = 0;
    let weight = 1;
    for (let axis = size.length - 1; axis >= 0; axis--) {
      const upper = (corner >> axis) & 1;
      const cell = Math.floor(index[axis]);
      weight *= upper ? index[axis] - cell : 1 - index[axis] + cell;
      at = at * size[axis] + cell + upper;
    }
    if (weight !== 0) sum += weight * values[at];
  }
  return sum;
}

/**
 * x ↦ x + d(x), linear between voxels. Outside the grid, the map goes on from the nearest point of the grid as the
 * global part does, or as a translation if none is given.
 */
export function pointMapper(field: DisplacementField, global?: Affine): (point: WorldPoint) => number[] {
  const { grid, components } = field;
  const [toIndex, toWorld] = [worldToIndex(grid), indexToWorld(grid)];
  return (point) => {
    const index = applyAffine(toIndex, point).map((value, axis) => Math.min(Math.max(value, 0), grid.size[axis] - 1));
    const displacement = components.map((values) => interpolate(values, grid.size, index));
    if (!global) return add(point, displacement);
    const nearest = applyAffine(toWorld, index);
    return add(add(nearest, displacement), timesVector(global.matrix, subtract(point, nearest)));
  };
}

export function mapPoint(field: DisplacementField, point: WorldPoint, global?: Affine): number[] {
  return pointMapper(field, global)(point);
}
