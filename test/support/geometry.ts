import fc from 'fast-check';
import {
  type Grid,
  type WorldPoint,
  createGrid,
  indexToWorld,
  size3,
  voxelCount,
} from '../../src-solver/image/grid.js';
import { imageFromFunction } from '../../src-solver/image/image.js';
import {
  type Matrix,
  type Vector,
  applyAffine,
  diagonal,
  identity,
  timesMatrix,
} from '../../src-solver/image/matrix.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';

/** Turns by one angle in 2D, and by three in 3D: in the planes xy, yz and zx. */
export function rotation(angles: Vector): Matrix {
  const dimensions = angles.length === 1 ? 2 : 3;
  return angles.reduce<Matrix>((result, angle, a) => {
    const [turn, b] = [identity(dimensions), (a + 1) % dimensions];
    [turn[a][a], turn[a][b], turn[b][a], turn[b][b]] = [
      Math.cos(angle),
      -Math.sin(angle),
      Math.sin(angle),
      Math.cos(angle),
    ];
    return timesMatrix(turn, result);
  }, identity(dimensions));
}

/** Small 2D and 3D grids of any spacing, origin and orientation, mirrored ones included. */
export const anyGrid: fc.Arbitrary<Grid> = fc.constantFrom(2, 3).chain((dimensions) => {
  const hundredths = (min: number, max: number, length = dimensions) =>
    fc.array(
      fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100),
      { minLength: length, maxLength: length },
    );
  return fc
    .tuple(
      hundredths(3, 14),
      hundredths(0.5, 3),
      hundredths(-99, 99),
      hundredths(0, 7, 2 * dimensions - 3),
      fc.boolean(),
    )
    .map(([size, spacing, origin, angles, mirrored]) => {
      const mirror = diagonal(size.map((_, axis) => (mirrored && axis === 0 ? -1 : 1)));
      return createGrid(size.map(Math.round), { spacing, origin, direction: timesMatrix(rotation(angles), mirror) });
    });
});

export function voxelCentres(grid: Grid): WorldPoint[] {
  const [width, height] = size3(grid);
  const toWorld = indexToWorld(grid);
  return Array.from({ length: voxelCount(grid) }, (_, i) =>
    applyAffine(toWorld, [i % width, Math.floor(i / width) % height, Math.floor(i / width / height)]),
  );
}

export function fieldFromMap(grid: Grid, map: (point: WorldPoint) => WorldPoint): DisplacementField {
  return { grid, components: grid.size.map((_, axis) => imageFromFunction(grid, (x) => map(x)[axis] - x[axis]).data) };
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let largest = a.length === b.length ? 0 : Infinity;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}
