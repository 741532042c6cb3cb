// The optimal map from a uniform density to the image's, walls to walls, at the nodes of a regular mesh.
import { resizeImage } from '../image/filter.js';
import type { Image } from '../image/image.js';
import { type Vector, product } from '../image/matrix.js';
import { resolveOptions } from '../options.js';
import type { Monitor } from '../registration.js';
import { type Level, insideIndex } from '../transport/levels.js';
import { solve } from '../transport/solve.js';
import type { Cells } from './cells.js';

/** The solver's voxels along a cell's side. More would add bends that straight edges cannot follow. */
const VOXELS_PER_CELL = 2;
const FEWEST_VOXELS = 8;
/** Over the mean. One voxel cannot be stretched across a much emptier region; equalising the cells makes up for it. */
const THINNEST = 0.05;

function overMean(values: Float32Array): Float32Array {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return values.map((value) => value / mean);
}

/** ∇v, in the solver's voxels, at a corner between voxels. Beyond a wall v is mirrored, so nodes stay on the wall. */
function displacementAt({ size, spacing }: Level, potential: Float64Array, corner: Vector): number[] {
  const around = 2 ** size.length;
  const sums = size.map(() => 0);
  for (let voxel = 0; voxel < around; voxel++) {
    const side = (axis: number): number => (voxel >> axis) & 1;
    const at = size.reduceRight((index, n, axis) => index * n + insideIndex(corner[axis] - 1 + side(axis), n, true), 0);
    for (let axis = 0; axis < size.length; axis++) sums[axis] += side(axis) ? potential[at] : -potential[at];
  }
  const isOnWall = (axis: number): boolean => corner[axis] === 0 || corner[axis] === size[axis];
  return sums.map((sum, axis) => (isOnWall(axis) ? 0 : (2 * sum) / (around * spacing[axis] ** 2)));
}

/** In the image's voxels, from its outer corner. */
export async function transportedNodes(cells: Cells, density: Image, monitor: Monitor): Promise<Float64Array> {
  const refinement = cells.size.map((count) => Math.max(VOXELS_PER_CELL, Math.ceil(FEWEST_VOXELS / count)));
  const size = cells.size.map((count, axis) => count * refinement[axis]);
  const { grid, data } = resizeImage(density, size);
  const lifted = overMean(data).map((value) => Math.max(value, THINNEST));
  const level: Level = {
    size,
    spacing: grid.spacing.map((step) => step / Math.min(...grid.spacing)),
    stretch: size.map(() => 1),
    mirrored: true,
    template: overMean(lifted),
    reference: new Float32Array(product(size)).fill(1),
  };
  const { unknowns } = await solve(level, resolveOptions({ tolerance: 1e-3 }), {
    checkpoint: monitor.checkpoint?.bind(monitor),
    onProgress: ({ fraction }) => monitor.onProgress?.({ stage: 'Moving the mesh', fraction: fraction / 2 }),
    onSolved() {},
  });
  return cells.nodesFrom((place) => {
    const corner = place.map((step, axis) => step * refinement[axis]);
    const moved = displacementAt(level, unknowns.potential, corner);
    return corner.map((voxels, axis) => ((voxels + moved[axis]) * density.grid.size[axis]) / size[axis]);
  });
}
