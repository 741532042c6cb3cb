import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { voxelCentres } from '../../../support/geometry.js';

export function run({ template, reference, templateMask, referenceMask }, options = {}, monitor?, previous?) {
  return register(
    { template, reference, templateMask, referenceMask },
    resolveOptions({ check: false, ...options }),
    monitor,
    { previous },
  );
}

/** The root mean square distance between a result's map and the true one, over the voxels that count. */
export function mapError({ transform }, trueMap, counts = (_voxel) => true) {
  const forward = transform.field();
  const squares = voxelCentres(forward.grid).flatMap((point, voxel) => {
    if (!counts(voxel)) return [];
    const misses = trueMap(point).map((place, axis) => point[axis] + forward.components[axis][voxel] - place);
    return [Math.hypot(...misses) ** 2];
  });
  return Math.sqrt(sum(squares) / squares.length);
}

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const codes = (result) => result.report.warnings.map(({ code }) => code);
export const shifted = (shift) => (point) => point.map((place, axis) => place + shift[axis]);

/** A soft ball of unit mass per radius^d, so that balls of any size weigh the same. */
export function ball(grid, centre, radius) {
  return imageFromFunction(grid, (point) => {
    const distance = Math.hypot(...point.map((place, axis) => place - centre[axis]));
    return (100 * (10 / radius) ** point.length) / (1 + Math.exp(12 * (distance / radius - 1)));
  });
}

export function ballPair(size = [64, 56]) {
  const grid = createGrid(size);
  const middle = size.map((length) => length / 2);
  const radius = Math.min(...size) / 5;
  return {
    template: ball(grid, shifted([2.3, -1.6, 0.7])(middle), radius),
    reference: ball(grid, middle, 1.15 * radius),
  };
}

export const mapped = (image, change) => ({ ...image, data: image.data.map(change) });
