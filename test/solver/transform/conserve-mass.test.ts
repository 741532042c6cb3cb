import { expect, test } from 'vitest';
import { createGrid, voxelVolume } from '../../../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../../../src-solver/image/image.js';
import { moveMass } from '../../../src-solver/transform/conserve-mass.js';
import { fieldFromMap, largestDifference, rotation } from '../../support/geometry.js';

const total = ({ grid, data }: Image) => data.reduce((sum, value) => sum + value, 0) * voxelVolume(grid);
const blob = (x: readonly number[]) => Math.exp(-(Math.hypot(...x) ** 2) / 32);

test('gives density(φ) · det Dφ between grids of different spacing and orientation', () => {
  const source = imageFromFunction(createGrid([40, 40, 40], { origin: [-20, -20, -20] }), blob);
  const grid = createGrid([40, 36, 44], {
    spacing: [0.9, 1.1, 0.8],
    origin: [18, -19, -17],
    direction: [
      [-1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  });
  const map = ([x, y, z]: readonly number[]) => [x + Math.sin(x / 4), y, z + 0.2 * y];
  const { image, correction } = moveMass(source, fieldFromMap(grid, map));
  const exact = imageFromFunction(grid, (x) => blob(map(x)) * (1 + Math.cos(x[0] / 4) / 4));
  expect(largestDifference(image.data, exact.data)).toBeLessThan(0.03);
  expect(correction).toBeCloseTo(1, 2);
  expect(total(image) / total(source)).toBeCloseTo(1, 5);
});

test('each of two single voxels keeps its own mass when the image shrinks fivefold', () => {
  const source = imageFromFunction(createGrid([100, 100]), ([x, y]) =>
    x === 22 && y === 47 ? 7 : x === 75 && y === 50 ? -3 : 0,
  );
  const grid = createGrid([20, 20], { origin: [19, 19], direction: rotation([Math.PI]) });
  const { image, correction } = moveMass(
    source,
    fieldFromMap(grid, (x) => x.map((value) => 5 * value)),
  );
  expect(correction).toBeCloseTo(1, 3);
  expect(total({ grid, data: image.data.map((value) => Math.max(value, 0)) })).toBeCloseTo(7, 4);
  expect(total(image)).toBeCloseTo(4, 4);
});

test('reports the factor that makes up for mass which leaves the grid', () => {
  const source = imageFromFunction(createGrid([60, 40], { origin: [-29.5, -20] }), blob);
  expect(
    moveMass(
      source,
      fieldFromMap(source.grid, ([x, y]) => [x + 30, y]),
    ).correction,
  ).toBeCloseTo(2, 3);
});
