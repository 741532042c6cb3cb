import { expect, it } from 'vitest';
import { modeView } from '../../../src-shared/cohort/views.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { fieldFromMap } from '../../support/geometry.js';

it.each([-2, 0, 3])('carries the reference along a mode by %i deviations, in a slice of a volume', (deviations) => {
  const grid = createGrid([48, 12, 24], { spacing: [1, 2, 2] });
  const slab = imageFromFunction(grid, ([x]) => (x > 9.5 && x < 19.5 ? 100 : 0));
  const stretch = fieldFromMap(grid, ([x, y, z]) => [1.25 * x, y, z]);
  const [{ width, rgba }] = modeView(slab, stretch, deviations, { plane: 'coronal' }).layers;
  const bright = Array.from({ length: width }, (_, column) => rgba[4 * column] > 127);
  const edges = [bright.indexOf(true), bright.lastIndexOf(true) + 1].map((column) => (48 * column) / width - 0.5);
  expect(edges).toEqual([9.5, 19.5].map((edge) => expect.closeTo(edge * (1 + 0.25 * deviations), 0)));
});
