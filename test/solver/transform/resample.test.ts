import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { resample } from '../../../src-solver/transform/resample.js';
import { anyGrid, fieldFromMap, largestDifference, rotation } from '../../support/geometry.js';

const wave = ([x, y, z = 0]: readonly number[]) => Math.sin(x / 3) * Math.cos(y / 4 + z / 5);

test.each(['nearest', 'linear', 'cubic'] as const)('%s interpolation passes through the voxels', (interpolation) => {
  fc.assert(
    fc.property(anyGrid, (grid) => {
      const image = imageFromFunction(grid, (x) => wave(x.map((value) => 9 * value)));
      expect(largestDifference(resample(image, grid, { interpolation }).data, image.data)).toBeLessThan(1e-5);
    }),
    { numRuns: 20, examples: [[createGrid([1, 5])], [createGrid([5, 1])], [createGrid([2, 3, 1])]] },
  );
});

test.each([
  ['nearest', 0.35],
  ['linear', 0.03],
  ['cubic', 2e-4],
] as const)('%s interpolation reads a volume at affine(x + d(x))', (interpolation, tolerance) => {
  const image = imageFromFunction(createGrid([36, 36, 36], { origin: [-18, -18, -18] }), wave);
  const grid = createGrid([7, 6, 5], { spacing: [0.7, 1, 1.3], direction: rotation([1, 2, 3]) });
  const field = fieldFromMap(grid, ([x, y, z]) => [x + Math.sin(y), y, z - 0.3]);
  const affine = {
    matrix: [
      [0, 1, 0],
      [-1, 0, 0],
      [0, 0, 1],
    ],
    offset: [1, 0, 0],
  };
  const exact = imageFromFunction(grid, ([x, y, z]) => wave([y + 1, -x - Math.sin(y), z - 0.3]));
  expect(largestDifference(resample(image, grid, { field, affine, interpolation }).data, exact.data)).toBeLessThan(
    tolerance,
  );
});

test('an image ends half a voxel beyond its outer centres', () => {
  const image = { grid: createGrid([3, 1]), data: Float32Array.of(10, 20, 30) };
  const shifted = (x: number, background: number | 'edge') => [
    ...resample(image, image.grid, { affine: translationAffine([x, 0]), interpolation: 'linear', background }).data,
  ];
  expect(shifted(-0.5, -1)).toEqual([10, 15, 25]);
  expect(shifted(0.5, -1)).toEqual([15, 25, -1]);
  expect(shifted(1.5, 'edge')).toEqual([25, 30, 30]);
});
