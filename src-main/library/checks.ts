// The readers see to all this for what comes from a file.
import { InputError } from '../../src-solver/support/errors.js';
import { type Grid, type WorldPoint, voxelCount } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type Matrix, dot } from '../../src-solver/image/matrix.js';

function isOrthonormal(rows: Matrix): boolean {
  return rows.every((a, i) => rows.every((b, j) => Math.abs(dot(a, b) - Number(i === j)) < 1e-3));
}

export function checkImage(image: Image, role: string): void {
  const refuse = (cause: string): never => {
    throw new InputError(`The ${role} ${cause}.`);
  };
  if (!(image?.data instanceof Float32Array && image.grid))
    refuse('must be {grid, data} with a Float32Array, as readImage gives');
  const { size, spacing, origin, direction } = image.grid;
  const fits = (vector: readonly unknown[]): boolean => Array.isArray(vector) && vector.length === size.length;
  const isGrid =
    [2, 3].includes(size?.length) &&
    [spacing, origin, direction, ...(direction ?? [])].every(fits) &&
    size.every((length) => Number.isInteger(length) && length > 0) &&
    spacing.every((step) => step > 0 && step < Infinity) &&
    origin.every(Number.isFinite) &&
    isOrthonormal(direction);
  if (!isGrid) refuse('needs a 2D or 3D grid with a whole size, a positive spacing and an orthonormal direction');
  if (image.data.length !== voxelCount(image.grid))
    refuse(`has ${image.data.length} values for ${size.join(' × ')} voxels`);
  if (!image.data.every(Number.isFinite)) refuse('has values that are NaN or infinite');
}

export function checkPoints(points: readonly WorldPoint[], { size: { length } }: Grid): void {
  const odd = points.findIndex(
    (point) => !(Array.isArray(point) && point.length === length && point.every(Number.isFinite)),
  );
  if (odd >= 0)
    throw new InputError(`A point must be a list of ${length} numbers, not ${JSON.stringify(points[odd])}.`);
}
