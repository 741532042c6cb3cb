import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGrid, resizeGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { type Affine, applyAffine, determinant } from '../../../src-solver/image/matrix.js';
import { composeAffineAfter, fieldFromAffine, jacobianOf } from '../../../src-solver/transform/field.js';
import { mapPoint } from '../../../src-solver/transform/map-point.js';
import { resampleField } from '../../../src-solver/transform/resample.js';
import type { DisplacementField } from '../../../src-solver/transform/transform.js';
import { anyGrid, fieldFromMap, largestDifference, rotation } from '../../support/geometry.js';

function shear(dimensions: number): Affine {
  const rows = [
    [1.2, 0.3, -0.1],
    [-0.4, 0.9, 0.2],
    [0.1, 0.5, 1.4],
  ].slice(0, dimensions);
  return { matrix: rows.map((row) => row.slice(0, dimensions)), offset: [3, -7, 5].slice(0, dimensions) };
}

function expectSameField(a: DisplacementField, b: DisplacementField): void {
  for (const [axis, values] of b.components.entries())
    expect(largestDifference(a.components[axis], values)).toBeLessThan(1e-3);
}

test('an affine map survives sampling, resizing and extension on any grid', () => {
  fc.assert(
    fc.property(anyGrid, (grid) => {
      const affine = shear(grid.size.length);
      const field = fieldFromAffine(affine, grid);
      const finer = resizeGrid(
        grid,
        grid.size.map((length) => length + 5),
      );
      expectSameField(
        resampleField(field, finer),
        fieldFromMap(finer, (x) => applyAffine(affine, x)),
      );
      const far = grid.size.map(() => 300);
      expect(largestDifference(mapPoint(field, far, affine), applyAffine(affine, far))).toBeLessThan(1e-3);
      const { data } = jacobianOf(field);
      expect(
        largestDifference(
          data,
          data.map(() => determinant(affine.matrix)),
        ),
      ).toBeLessThan(1e-3);
    }),
    { numRuns: 25 },
  );
});

test('composes an affine map after a field', () => {
  const grid = createGrid([7, 6, 5], { direction: rotation([1, 2, 3]) });
  const bend = (x: readonly number[]) => x.map((value) => value + Math.sin(value));
  expectSameField(
    composeAffineAfter(shear(3), fieldFromMap(grid, bend)),
    fieldFromMap(grid, (x) => applyAffine(shear(3), bend(x))),
  );
});

test('the Jacobian of a quadratic map is exact inside a rotated, anisotropic grid', () => {
  const grid = createGrid([11, 9], { spacing: [0.6, 1.7], origin: [2, -3], direction: rotation([0.7]) });
  const found = jacobianOf(fieldFromMap(grid, ([x, y]) => [x + 0.02 * x * y, y + 0.01 * x * x]));
  const exact = imageFromFunction(grid, ([x, y]) => 1 + 0.02 * y - 0.0004 * x * x);
  const inner = (_: number, i: number) => i % 11 > 0 && i % 11 < 10 && i > 11 && i < 88;
  expect(largestDifference(found.data.filter(inner), exact.data.filter(inner))).toBeLessThan(1e-5);
});
