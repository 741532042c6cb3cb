// Pairs whose optimal transport map is known, because it is the gradient of a convex function that made them.
import { type Grid, type WorldPoint, createGrid, voxelCount } from '../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../src-solver/image/image.js';
import { type Vector, add, determinant, dot, product } from '../src-solver/image/matrix.js';
import { resample } from '../src-solver/transform/resample.js';
import { type AnatomicalCase, HEAD, headAt } from './anatomical-cases.js';
import { type KnownPair, crop, tissuePoints } from './known-warps.js';

export interface GradientMap {
  at(point: WorldPoint): WorldPoint;
  jacobian(point: WorldPoint): number;
}

/** x + shift + ∇v, for a v of two plane waves that are periodic on an upright grid and move by `reach` mm each. */
export function waveMap(grid: Grid, reach: number, shift: Vector): GradientMap {
  const waves = [
    [1, 1, 0],
    [1, -1, 1],
  ].map((counts) => grid.size.map((length, axis) => (2 * Math.PI * counts[axis]) / (length * grid.spacing[axis])));
  const amplitudes = waves.map((wave) => reach / Math.hypot(...wave));
  return {
    at(point) {
      const rises = waves.map((wave, n) => amplitudes[n] * Math.cos(dot(wave, point) + n));
      return add(point, shift).map((place, axis) => place + rises[0] * waves[0][axis] + rises[1] * waves[1][axis]);
    },
    jacobian(point) {
      const bends = waves.map((wave, n) => -amplitudes[n] * Math.sin(dot(wave, point) + n));
      const bend = (i: number, j: number): number =>
        bends[0] * waves[0][i] * waves[0][j] + bends[1] * waves[1][i] * waves[1][j];
      return determinant(point.map((_, i) => point.map((__, j) => Number(i === j) + bend(i, j))));
    },
  };
}

/** The image as the template, and as the reference its mass pulled back through the map. */
function compressedPair(template: Image, map: GradientMap): KnownPair {
  const { grid } = template;
  const components = grid.size.map(() => new Float32Array(voxelCount(grid)));
  let voxel = 0;
  const volumes = imageFromFunction(grid, (point) => {
    map.at(point).forEach((place, axis) => (components[axis][voxel] = place - point[axis]));
    voxel++;
    return map.jacobian(point);
  });
  const pulled = resample(template, grid, { field: { grid, components }, interpolation: 'cubic', background: 0 });
  const reference = { grid, data: pulled.data.map((value, index) => Math.max(0, value) * volumes.data[index]) };
  const truth = tissuePoints(reference).map((point) => ({ reference: point, template: map.at(point) }));
  return { pair: { template, reference }, truth };
}

/**
 * Smooth, positive and periodic densities that the map solves exactly. The reference is a formula and the template is
 * found by inverting the map. Under that reference ∇v has a mean of zero, so the shift is the cheapest translation.
 */
export function exactPair(grid: Grid, map: GradientMap): { template: Image; reference: Image } {
  const density = (point: WorldPoint): number =>
    product(
      point.map((place, axis) => 1 + 0.6 * Math.cos((4 * Math.PI * place) / (grid.size[axis] * grid.spacing[axis]))),
    );
  const template = imageFromFunction(grid, (target) => {
    let source = target;
    for (let round = 0; round < 24; round++)
      source = map.at(source).map((place, axis) => source[axis] + target[axis] - place);
    return density(source) / map.jacobian(source);
  });
  return { template, reference: imageFromFunction(grid, density) };
}

/** A real head at 2 mm under a curl-free warp of about 3 voxels and a shift. */
export const compressedHead: AnatomicalCase = {
  name: 'head-compressed',
  method: 'transport',
  limit: 0.3,
  unit: 'voxel',
  mmPerUnit: 2,
  needs: [HEAD],
  async load() {
    const tight = await headAt(2);
    // A margin keeps the neck from being warped out of the volume, which would not conserve mass.
    const head = crop(tight, [-8, -8, -8], add(tight.grid.size, [16, 16, 16]));
    const grid = createGrid(head.grid.size, { spacing: head.grid.spacing });
    return compressedPair({ grid, data: head.data }, waveMap(grid, 4, [3, -2, 2.5]));
  },
};
