// Transport problems whose maps are known, as pairs of images for `register`.
import { type Grid, type WorldPoint, createGrid, indexToWorld } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { type Vector, applyAffine, scale } from '../../../src-solver/image/matrix.js';
import { placeOf } from '../../../src-solver/mesh/cells.js';
import type { DisplacementField } from '../../../src-solver/transform/transform.js';
import type { KnownPair } from '../../../src-shared/samples/thesis.js';

type Density = (point: WorldPoint) => number;

/** `count` voxels along each axis, which fill the box from `low` to `high`. */
export function boxGrid(count: number, low: Vector, high: Vector): Grid {
  const spacing = high.map((end, axis) => (end - low[axis]) / count);
  const origin = low.map((start, axis) => start + spacing[axis] / 2);
  return createGrid(
    low.map(() => count),
    { spacing, origin },
  );
}

export function centredSquare(count: number): Grid {
  return boxGrid(count, [-0.5, -0.5], [0.5, 0.5]);
}

function ontoUniform(grid: Grid, density: Density, trueMap: KnownPair['trueMap']): KnownPair {
  return { reference: imageFromFunction(grid, density), template: imageFromFunction(grid, () => 1), trueMap };
}

/** Test 1: a Gaussian on a square to a Gaussian on a rectangle. */
export function gaussianRectangles(count: number): KnownPair {
  const gaussian = (a: number, b: number): number => Math.exp(-(a * a + b * b) / 2);
  const rectangle = boxGrid(count, [0.5, -0.25], [1.5, 0.25]);
  return {
    reference: imageFromFunction(centredSquare(count), ([x, y]) => gaussian(x / 0.4, y / 0.4) / 0.16),
    template: imageFromFunction(rectangle, ([x, y]) => gaussian((x - 1) / 0.4, y / 0.2) / 0.08),
    trueMap: ([x, y]) => [x + 1, y / 2],
  };
}

/** The published max errors of Test 2, by the nodes along a side. */
export const RIPPLE_ERRORS: Record<number, number> = {
  15: 2.72e-3,
  31: 7.47e-4,
  65: 2.24e-4,
  127: 6.18e-5,
  255: 1.55e-5,
  511: 3.88e-6,
};

/** u = |x|²/2 + 4 q(x) q(y), with q times this strength. It maps the density onto a uniform one. */
export function ripples(strength: number): { density: Density; trueMap: KnownPair['trueMap'] } {
  const k = 8 * Math.PI;
  const q = (z: number): number =>
    ((0.25 - z * z) / k + 2 / k ** 3) * Math.cos(k * z) + (2 * z * Math.sin(k * z)) / k ** 2;
  const q1 = (z: number): number => (z * z - 0.25) * Math.sin(k * z);
  const q2 = (z: number): number => 2 * z * Math.sin(k * z) + k * (z * z - 0.25) * Math.cos(k * z);
  const c = 4 * strength ** 2;
  return {
    density: ([x, y]) => (1 + c * q2(x) * q(y)) * (1 + c * q(x) * q2(y)) - (c * q1(x) * q1(y)) ** 2,
    trueMap: ([x, y]) => [x + c * q1(x) * q(y), y + c * q(x) * q1(y)],
  };
}

/** Test 2. */
export function rippledSquare(count: number): KnownPair {
  const { density, trueMap } = ripples(1);
  return ontoUniform(centredSquare(count), density, trueMap);
}

/** Periodic, with neither density uniform, so that the discrete system needs its solvability constant. */
export function torusWaves(count: number): KnownPair {
  const [k, strength] = [2 * Math.PI, 0.2];
  const grid = centredSquare(count);
  const target: Density = ([x, y]) => (1 + 0.5 * Math.cos(k * x)) * (1 + 0.4 * Math.cos(k * y));
  const trueMap = ([x, y]: WorldPoint): WorldPoint => [
    x + (strength / k) * Math.sin(k * x) * Math.cos(k * y),
    y + (strength / k) * Math.cos(k * x) * Math.sin(k * y),
  ];
  const determinant: Density = ([x, y]) =>
    (1 + strength * Math.cos(k * x) * Math.cos(k * y)) ** 2 - (strength * Math.sin(k * x) * Math.sin(k * y)) ** 2;
  const reference = imageFromFunction(grid, (point) => determinant(point) * target(trueMap(point)));
  return { reference, template: imageFromFunction(grid, target), trueMap };
}

export const BALL_RADIUS = 0.5;

/**
 * u = exp(|x|²/2) in the ball, continued as a convex function that is |x|²/2 from radius 1 on. By symmetry one octant
 * is enough, and its walls map to themselves.
 */
export function exponentialBall(count: number): KnownPair {
  const fade = (r: number): number => {
    const t = Math.min(1, Math.max(0, (r - BALL_RADIUS) / (1 - BALL_RADIUS)));
    return 1 - t ** 3 * (10 - 15 * t + 6 * t * t);
  };
  const stretch = (r: number): number => 1 + fade(r) * Math.expm1((r * r) / 2);
  const radial = (r: number): number => ((r + 1e-5) * stretch(r + 1e-5) - (r - 1e-5) * stretch(r - 1e-5)) / 2e-5;
  return ontoUniform(
    boxGrid(count, [0, 0, 0], [1, 1, 1]),
    (point) => radial(Math.hypot(...point)) * stretch(Math.hypot(...point)) ** 2,
    (point) => scale(point, stretch(Math.hypot(...point))),
  );
}

export function ringDensity(amplitude: number): Density {
  return ([x, y]) => 1 + amplitude / Math.cosh(200 * (x * x + y * y - 0.25 ** 2)) ** 2;
}

export function voxelCentres(grid: Grid, count: number): WorldPoint[] {
  const toWorld = indexToWorld(grid);
  return Array.from({ length: count }, (_, voxel) => applyAffine(toWorld, placeOf(voxel, grid.size)));
}

/** The computed map less the true one, for each component at each voxel. */
export function mapErrors({ grid, components }: DisplacementField, { trueMap }: KnownPair): Float64Array[] {
  const errors = components.map((values) => Float64Array.from(values));
  voxelCentres(grid, errors[0].length).forEach((point, voxel) => {
    trueMap(point).forEach((coordinate, axis) => (errors[axis][voxel] += point[axis] - coordinate));
  });
  return errors;
}
