import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readResult } from '../../../src-main/results/read-result.js';
import { register, writeResult } from '../../../src-main/library/index.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { scratchFolder } from '../../support/data.js';
import { largestDifference, rotation } from '../../support/geometry.js';

const scratch = scratchFolder();
const textured = (point) => {
  const radius = Math.hypot(...point);
  return radius > 13 ? 0 : 2 + point.reduce((sum, value, axis) => sum + Math.sin(value / (1.5 + 0.4 * axis)), 1);
};

test.each([
  { size: [96, 72], spacing: [0.7, 1], angles: [0.4] },
  { size: [36, 32, 24], spacing: [1.2, 1.3, 1.6], angles: [0.3, -0.2, 0.1] },
])('--save chain keeps an anatomical map as its B-spline: $size', async ({ size, spacing, angles }) => {
  const direction = rotation(angles);
  const origin = direction.map((row) =>
    row.reduce((sum, cosine, axis) => sum - (cosine * size[axis] * spacing[axis]) / 2, 0),
  );
  const grid = createGrid(size, { spacing, direction, origin });
  const template = imageFromFunction(grid, ([x, y, ...z]) => textured([x + 1 + Math.sin(y / 5), 1.05 * y, ...z]));
  const result = await register(template, imageFromFunction(grid, textured), { method: 'anatomical', check: false });
  const folder = join(scratch, size.join('x'));
  await writeResult(folder, result, { save: ['chain'] });
  const transform = await (await readResult(folder)).transform();
  expect(JSON.stringify(transform.chain, ['kind', 'chain'])).toMatch(/^(?!.*field).*spline/);
  for (const [axis, values] of transform.field().components.entries())
    expect(largestDifference(values, result.transform.forward.components[axis])).toBeLessThan(1e-3);
});
