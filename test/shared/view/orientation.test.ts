import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { identity, scale, subtract, timesMatrix, timesVector, transpose } from '../../../src-solver/image/matrix.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import {
  PLANES,
  moveToSlice,
  planeToWorld,
  sliceOf,
  slicesAway,
  worldToPlane,
} from '../../../src-shared/view/slice.js';
import { exactStudy, swelling } from '../../support/exact-study.js';
import { linesOf } from '../../support/views.js';

const SIZE = [16, 14, 10];
const SPACING = [1, 1.5, 3];
/** In LPS: on the patient's left, at the front, and towards the head. */
const MARKER = [4.5, -5.25, 7.5];

function storedAs(order, signs, rotation = identity(3)) {
  const columns = order.map((axis, at) => scale(identity(3)[axis], signs[at]));
  const direction = timesMatrix(rotation, transpose(columns));
  const [size, spacing] = [SIZE, SPACING].map((values) => order.map((axis) => values[axis]));
  const origin = timesVector(
    direction,
    size.map((length, axis) => ((1 - length) / 2) * spacing[axis]),
  );
  return createGrid(size, { spacing, direction, origin });
}

const ORDERS = ['012', '021', '102', '120', '201', '210'].map((order) => Array.from(order, Number));
const SIGNS = Array.from({ length: 8 }, (_, bits) => [1, 2, 4].map((bit) => (bits & bit ? -1 : 1)));
const GRIDS = ORDERS.flatMap((order) => SIGNS.map((signs) => storedAs(order, signs)));
const marker = (point) => (Math.hypot(...subtract(point, MARKER)) < 0.1 ? 100 : 0);

function turn(degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  return [
    [cos, -sin, 0],
    [sin, cos, 0],
    [0, 0, 1],
  ];
}

describe('a phantom stored in all 48 axis orders', () => {
  it.each([
    ['axial', 'LA'],
    ['coronal', 'LS'],
    ['sagittal', 'AS'],
  ])('has its marker on the labelled sides of the %s view', (plane, sides) => {
    expect(GRIDS).toHaveLength(48);
    for (const grid of GRIDS) {
      const view = renderView(
        { template: imageFromFunction(grid, marker) },
        { kind: 'template', plane, through: MARKER },
      );
      const [{ rgba, width, height }] = view.layers;
      const at = rgba.findIndex((value, index) => index % 4 === 0 && value > 200) / 4;
      const { left, right, top, bottom } = view.slice.letters;
      expect(at).toBeGreaterThanOrEqual(0);
      expect((at % width < width / 2 ? left : right) + (at / width < height / 2 ? top : bottom)).toBe(sides);
    }
  });

  it('gives the same mesh, in true proportions', () => {
    const map = swelling([0, 0, 0], 8, 1.2, [1.3, 0.7, 0.4]);
    const views = GRIDS.map((grid) =>
      renderView(exactStudy({ grid, density: () => 1, map }), { kind: 'mesh', plane: 'coronal', meshCells: 6 }),
    );
    for (const view of views) {
      expect([view.slice.widthMm, view.slice.heightMm, view.slice.index]).toEqual([16, 30, 7]);
      expect(view.layers[0].rgba).toEqual(views[0].layers[0].rgba);
      expect(linesOf(view, 'mesh')).toEqual(linesOf(views[0], 'mesh'));
    }
  });
});

describe('slices', () => {
  it('follow the radiological convention', () => {
    expect(PLANES.map((plane) => Object.values(sliceOf(GRIDS[0], plane).letters).join(''))).toEqual([
      'RLAP',
      'RLSI',
      'APSI',
    ]);
  });

  it('name both directions where they are clearly oblique', () => {
    expect(sliceOf(storedAs(ORDERS[0], SIGNS[0], turn(30))).letters).toEqual({
      left: 'RA',
      right: 'LP',
      top: 'AL',
      bottom: 'PR',
    });
  });

  it('show a flipped and transposed 2D image as the plain one', () => {
    const ramp = ([x, y]) => x + 10 * y;
    const stored = createGrid([3, 5], {
      origin: [4, 0],
      direction: [
        [0, -1],
        [1, 0],
      ],
    });
    const [plain, turned] = [createGrid([5, 3]), stored].map((grid) =>
      renderView({ template: imageFromFunction(grid, ramp) }, { kind: 'template' }),
    );
    expect(turned.layers).toEqual(plain.layers);
    expect(plain.slice.letters).toBeUndefined();
  });

  it('map points there and back, and scroll to any index', () => {
    const choices = [ORDERS, SIGNS, PLANES].map((values) => fc.constantFrom(...values));
    fc.assert(
      fc.property(
        ...choices,
        fc.integer({ min: -180, max: 180 }),
        fc.integer({ min: -3, max: 20 }),
        (order, signs, plane, degrees, index) => {
          const grid = storedAs(order, signs, turn(degrees));
          const middle = sliceOf(grid, plane);
          const point = moveToSlice(middle, planeToWorld(middle, [3, 4]), index);
          const slice = sliceOf(grid, plane, point);
          expect(slice.index).toBe(Math.min(slice.count - 1, Math.max(0, index)));
          expect(slicesAway(slice, point)).toBeCloseTo(0, 9);
          expect(Math.hypot(...subtract(worldToPlane(slice, point), [3, 4]))).toBeLessThan(1e-9);
        },
      ),
    );
  });
});
