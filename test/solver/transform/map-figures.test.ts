import { expect, it } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { mapFigures } from '../../../src-solver/contract/map-figures.js';
import { createGrid, voxelCount } from '../../../src-solver/image/grid.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { createTransform } from '../../../src-solver/transform/invert.js';

it.each([[[13, 9]], [[7, 6, 5]], [[16, 3, 4]]])('counts every voxel of a field of %j once', (size) => {
  const [grid, random] = [createGrid(size), normalSource(size[0])];
  const noise = () => Float32Array.from({ length: voxelCount(grid) }, random);
  const [components, weights] = [size.map(() => noise()), noise().map(Math.abs)];
  const transform = createTransform({ grid, components }, grid, translationAffine(size.map(() => 0)));
  const lengths = Array.from(weights, (_, at) => Math.hypot(...components.map((values) => values[at])));
  const [mass, cost] = [0, 2].map((power) =>
    lengths.reduce((sum, length, at) => sum + weights[at] * length ** power, 0),
  );
  const folded = transform.jacobian().data.filter((volume) => volume <= 0).length;

  const figures = mapFigures(transform, { grid, data: weights });
  expect(figures.rmsDisplacement).toBeCloseTo(Math.sqrt(cost / mass), 5);
  expect(figures.largestDisplacement).toBeCloseTo(Math.max(...lengths), 5);
  expect(folded).toBeGreaterThan(0);
  expect(figures.foldedShare).toBe(folded / weights.length);
});
