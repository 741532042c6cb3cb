import { expect } from 'vitest';
import { indexToWorld, size3, voxelCount, worldToIndex } from '../../src-solver/image/grid.js';
import { add, applyAffine, subtract } from '../../src-solver/image/matrix.js';
import { jacobianOf } from '../../src-solver/transform/field.js';
import { pointMapper } from '../../src-solver/transform/map-point.js';
import type { Transform } from '../../src-solver/transform/transform.js';

const SAMPLES = 2000;
/** In the template's smallest voxel side. */
const LARGEST_MISS = 0.05;

/** How far φ(φ⁻¹(y)) lies from y, at voxels y of the template that the reference covers. */
function roundTrips({ field, global, inverse }: Transform): number[] {
  const forward = field();
  const { grid, components } = inverse();
  const [map, toWorld, toIndex] = [pointMapper(forward, global), indexToWorld(grid), worldToIndex(forward.grid)];
  const [width, height] = size3(grid);
  return Array.from({ length: SAMPLES }, (_, sample) => {
    // Steps of the golden ratio spread the samples without following the rows.
    const at = Math.floor(((sample * 0.6180339887) % 1) * voxelCount(grid));
    const point = applyAffine(toWorld, [at % width, Math.floor(at / width) % height, Math.floor(at / width / height)]);
    const source = add(
      point,
      components.map((values) => values[at]),
    );
    const isCovered = applyAffine(toIndex, source).every(
      (index, axis) => index >= 0 && index <= forward.grid.size[axis] - 1,
    );
    return isCovered ? [Math.hypot(...subtract(map(source), point)) / Math.min(...grid.spacing)] : [];
  }).flat();
}

/** What every registration must give: a finite map, without a fold, whose inverse undoes it. */
export function expectValidTransform(transform: Transform): void {
  const fields = [transform.field(), transform.inverse()];
  expect(
    fields.every(({ components }) => components.every((values) => values.every(Number.isFinite))),
    'finite',
  ).toBe(true);
  expect(
    jacobianOf(transform.field()).data.every((volume) => volume > 0),
    'free of folds',
  ).toBe(true);
  const misses = roundTrips(transform);
  expect(misses.length, 'voxels that the reference covers').toBeGreaterThan(0);
  expect(Math.max(...misses), 'the largest miss of a round trip').toBeLessThan(LARGEST_MISS);
}
