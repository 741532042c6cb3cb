import fc from 'fast-check';
import { expect, it } from 'vitest';
import { InputError } from '../../../../src-solver/support/errors.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import {
  discDomain,
  ellipseDomain,
  maskDomain,
  polygonDomain,
  rectangleMesh,
  triangulate,
} from '../../../../src-solver/pde/meshes/index.js';
import { triangleLocator } from '../../../../src-solver/pde/meshes/locate.js';
import { checkedMesh } from '../../../../src-solver/pde/meshes/triangle-mesh.js';

const area = (mesh) => checkedMesh(mesh).areas.reduce((sum, value) => sum + value);
const mask = (inside, geometry = {}) =>
  imageFromFunction(createGrid([40, 40], geometry), ([x, y]) => Number(inside(x, y)));
const square = rectangleMesh({ x: [0, 1], y: [0, 1] }, 2);

it('fills any turned and shifted rectangle exactly, and finds points in it', () => {
  const number = (min, max) => fc.integer({ min, max }).map((value) => value / 100);
  fc.assert(
    fc.property(number(0, 628), number(40, 300), number(-1e5, 1e5), fc.boolean(), (angle, width, shift, reversed) => {
      const place = ([x, y]): [number, number] => [
        shift + x * Math.cos(angle) - y * Math.sin(angle),
        x * Math.sin(angle) + y * Math.cos(angle),
      ];
      const corners = [place([0, 0]), place([width, 0]), place([width, 1]), place([0, 1])];
      const mesh = checkedMesh(triangulate(polygonDomain(reversed ? corners.toReversed() : corners), 0.15));
      expect(area(mesh)).toBeCloseTo(width, 9);
      const [x, y] = place([0.3, 0.9]);
      const { triangle, weights } = triangleLocator(mesh)(x, y);
      expect(Math.min(...weights)).toBeGreaterThan(-1e-6);
      expect(
        weights.reduce((sum, weight, k) => sum + weight * mesh.points[2 * mesh.triangles[3 * triangle + k]], 0),
      ).toBeCloseTo(x, 8);
    }),
    { seed: 1, numRuns: 25 },
  );
});

it('meshes a mirrored ellipse, and locates its boundary but nothing far outside', () => {
  const mesh = checkedMesh(
    triangulate(
      ellipseDomain(
        [
          [0, 2],
          [1, 0],
        ],
        [5, 0],
      ),
      0.1,
    ),
  );
  expect(area(mesh)).toBeCloseTo(2 * Math.PI, 1);
  const locate = triangleLocator(mesh);
  expect(Math.min(...locate(5 + 2 * Math.cos(1), Math.sin(1)).weights)).toBeLessThan(0);
  expect(() => locate(7, 1)).toThrow('(7, 1) lies outside');
});

it('takes a mask in world coordinates, and the hull of a dented one only if asked', () => {
  const box = mask((x, y) => x > 109 && x < 129 && y > 4.9 && y < 9.9, { spacing: [2, 0.5], origin: [100, 0] });
  expect(maskDomain(box).bounds).toEqual({ x: [109, 129], y: [4.75, 9.75] });
  const ring = mask((x, y) => Math.abs(Math.hypot(x - 20, y - 20) - 10) < 4);
  expect(() => maskDomain(ring)).toThrow(/not convex: it fills 8\d%/);
  expect(maskDomain(ring, { hull: true }).depth(20, 20)).toBeGreaterThan(13);
});

it.each([
  [
    'not at (1, 1)',
    () =>
      polygonDomain([
        [0, 0],
        [4, 0],
        [1, 1],
        [0, 4],
      ]),
  ],
  ['crosses itself', () => polygonDomain([0, 2, 4, 1, 3].map((k) => [Math.cos(1.257 * k), Math.sin(1.257 * k)]))],
  [
    'no area',
    () =>
      polygonDomain([
        [0, 0],
        [1, 0],
        [2, 0],
      ]),
  ],
  ['two finite numbers', () => discDomain(1, [NaN, 0])],
  [
    'singular',
    () =>
      ellipseDomain([
        [1, 2],
        [2, 4],
      ]),
  ],
  ['is empty', () => maskDomain(mask(() => false))],
  ['2D', () => maskDomain(imageFromFunction(createGrid([4, 4, 4]), () => 1))],
  ['larger spacing', () => triangulate(discDomain(), 1e-9)],
  ['smaller spacing', () => triangulate(discDomain(), 5)],
  ['from 0 to 8', () => checkedMesh({ ...square, triangles: Array.from(square.triangles, (node) => node + 1) })],
  ['overlaps', () => checkedMesh({ ...square, points: Array.from(square.points).with(8, 1.5) })],
  ['dent or a gap', () => checkedMesh({ ...square, points: Array.from(square.points).with(3, 0.2) })],
  ['in no triangle', () => checkedMesh({ ...square, points: [...Array.from(square.points), 0.1, 0.1] })],
])('refuses with "%s"', (message, make) => {
  expect(make).toThrow(InputError);
  expect(make).toThrow(message);
});
