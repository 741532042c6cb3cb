// Pairs with a known map between them: an image, and itself or another contrast of it pulled back through the map.
import { type Grid, type WorldPoint, gridCentre, indexToWorld, size3, voxelCount } from '../src-solver/image/grid.js';
import type { Image } from '../src-solver/image/image.js';
import {
  type Affine,
  type Matrix,
  type Vector,
  add,
  applyAffine,
  dot,
  subtract,
  timesVector,
} from '../src-solver/image/matrix.js';
import { quantile } from '../src-solver/image/quantiles.js';
import type { ImagePair, LandmarkPair } from '../src-solver/contract/registration.js';
import { pointMapper } from '../src-solver/transform/map-point.js';
import { resample } from '../src-solver/transform/resample.js';
import type { DisplacementField } from '../src-solver/transform/transform.js';
import { normalSource } from './random.js';

/** A pair, and spots that match in it. They are the answer, so they are not in `pair`. */
export interface KnownPair {
  pair: ImagePair;
  truth: LandmarkPair[];
}

const WAVES = 6;
const TRUTH_POINTS = 500;

/** A sum of plane waves whose lengths are about `wavelength` times the grid's longest side, with a mean square of one. */
function smoothNoise(grid: Grid, wavelength: number, normal: () => number): Float32Array {
  const [width, height, depth] = size3(grid);
  const sideMm = Math.max(...grid.size.map((length, axis) => length * grid.spacing[axis]));
  const data = new Float32Array(voxelCount(grid));
  for (let wave = 0; wave < WAVES; wave++) {
    const heading = grid.size.map(normal);
    const frequency = (2 * Math.PI * Math.exp(0.25 * normal())) / (wavelength * sideMm * Math.hypot(...heading));
    const [kx, ky, kz = 0] = heading.map((value, axis) => value * frequency * grid.spacing[axis]);
    const phase = 100 * normal();
    for (let row = 0; row < height * depth; row++) {
      const first = phase + ky * (row % height) + kz * Math.floor(row / height);
      for (let x = 0; x < width; x++) data[row * width + x] += Math.sqrt(2 / WAVES) * Math.sin(first + kx * x);
    }
  }
  return data;
}

/** A smooth displacement whose root mean square is about `sizeMm`. */
export function randomWarp(grid: Grid, sizeMm: number, seed: number, wavelength: number = 0.8): DisplacementField {
  const normal = normalSource(seed);
  const each = sizeMm / Math.sqrt(grid.size.length);
  return { grid, components: grid.size.map(() => smoothNoise(grid, wavelength, normal).map((value) => value * each)) };
}

export function aboutCentre(grid: Grid, matrix: Matrix, shift: Vector = grid.size.map(() => 0)): Affine {
  const centre = gridCentre(grid);
  return { matrix, offset: add(subtract(centre, timesVector(matrix, centre)), shift) };
}

/** Multiplies by exp(bias · a smooth field), and adds noise of `noise` times the 99th percentile. */
export function degrade(image: Image, { noise, bias }: { noise: number; bias: number }, seed: number): Image {
  const normal = normalSource(seed);
  const field = smoothNoise(image.grid, 1.5, normal);
  const sigma = noise * quantile(image.data, 0.99);
  return { ...image, data: image.data.map((value, at) => value * Math.exp(bias * field[at]) + sigma * normal()) };
}

/** A box cut from an image, which stays where it was in the world. */
export function crop(image: Image, first: Vector, size: Vector): Image {
  const grid = { ...image.grid, size, origin: applyAffine(indexToWorld(image.grid), first) };
  return resample(image, grid, { interpolation: 'nearest' });
}

/** Voxels spread over the bright part of an image. */
export function tissuePoints({ grid, data }: Image): WorldPoint[] {
  const [width, height] = size3(grid);
  const threshold = 0.2 * quantile(data, 0.99);
  const tissue = [...data.keys()].filter((at) => data[at] > threshold);
  return Array.from({ length: TRUTH_POINTS }, (_, index) => {
    const at = tissue[Math.floor(((index * Math.SQRT2) % 1) * tissue.length)];
    return applyAffine(indexToWorld(grid), [
      at % width,
      Math.floor(at / width) % height,
      Math.floor(at / width / height),
    ]);
  });
}

/** reference(x) = source(affine(x + warp(x))), where `source` is the template or another contrast aligned with it. */
export function warpedPair(template: Image, source: Image, field: DisplacementField, affine?: Affine): KnownPair {
  const reference = resample(source, field.grid, { field, affine, interpolation: 'cubic', background: 0 });
  const warp = pointMapper(field);
  const truth = tissuePoints(reference).map((point) => ({
    reference: point,
    template: affine ? applyAffine(affine, warp(point)) : warp(point),
  }));
  return { pair: { template, reference }, truth };
}

/** The mean distance in millimetres between φ(reference point) and the template point. */
export function landmarkError(truth: readonly LandmarkPair[], map: (point: WorldPoint) => WorldPoint): number {
  const misses = truth.map(({ reference, template }) => subtract(map(reference), template));
  return misses.reduce((sum, miss) => sum + Math.sqrt(dot(miss, miss)), 0) / truth.length;
}
