import fc from 'fast-check';
import { expect, test } from 'vitest';
import { backgroundValue } from '../../../src-solver/image/background.js';
import { blur, resizeImage } from '../../../src-solver/image/filter.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { anyGrid, largestDifference } from '../../support/geometry.js';

const total = (values: Float32Array) => values.reduce((sum, value) => sum + value, 0);

test('a blurred point is a Gaussian with the given widths', () => {
  const grid = createGrid([37, 21, 19], { origin: [-18, -10, -9] });
  const sigmas = [3, 1, 2];
  const point = imageFromFunction(grid, (x) => Number(Math.hypot(...x) === 0));
  const exact = imageFromFunction(
    grid,
    (x) =>
      Math.exp(-0.5 * Math.hypot(...x.map((value, axis) => value / sigmas[axis])) ** 2) / (6 * (2 * Math.PI) ** 1.5),
  );
  expect(largestDifference(blur(point, sigmas).data, exact.data)).toBeLessThan(2e-5);
});

test('blurring keeps the total, however wide', () => {
  fc.assert(
    fc.property(anyGrid, fc.integer({ min: 0, max: 9 }), (grid, sigma) => {
      const image = imageFromFunction(grid, ([x, y]) => 2 + Math.sin(x * y));
      expect(total(blur(image, [sigma, 0.6, 2]).data) / total(image.data)).toBeCloseTo(1, 5);
    }),
    { numRuns: 25 },
  );
});

test('resizing keeps a ramp in place and averages stripes away', () => {
  const ramp = ([x, y]: readonly number[]) => x + 2 * y;
  const striped = imageFromFunction(createGrid([60, 10]), (x) => ramp(x) + 9 * (-1) ** x[0]);
  const resized = resizeImage(striped, [15, 23]);
  const inner = (_: number, i: number) => i % 15 > 0 && i % 15 < 14 && i > 15 && i < 15 * 22;
  expect(
    largestDifference(resized.data.filter(inner), imageFromFunction(resized.grid, ramp).data.filter(inner)),
  ).toBeLessThan(1e-4);
});

test('the background is what most of the border holds, and air in CT', () => {
  const slide = imageFromFunction(createGrid([30, 20]), ([x, y]) => (x > 1 && x < 28 && y > 1 ? 40 : 250));
  expect(backgroundValue(slide)).toBe(250);
  expect(backgroundValue({ ...slide, unit: 'HU' })).toBe(-1000);
});
