import { expect, test } from 'vitest';
import { labelsIn } from '../../../src-shared/measure/labels.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';

const grid = createGrid([240, 240]);

test('thousands of cells are labels, and an ordinary image with as many values is not', () => {
  const cells = imageFromFunction(grid, ([x, y]) => 1 + (x >> 1) + 120 * (y >> 1));
  const scan = imageFromFunction(grid, ([x, y]) => Math.round(9000 + 4000 * Math.sin(x / 9) * Math.cos(y / 7)));
  expect(labelsIn({ reference: scan }, cells, 'reference')).toHaveLength(14_400);
  expect(() => labelsIn({ reference: scan }, scan, 'reference')).toThrow(/not a label image/);
});
