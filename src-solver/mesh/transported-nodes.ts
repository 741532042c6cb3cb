// The optimal map from the image's density to a uniform one, walls to walls, pulls a regular mesh back onto the image.
// It is solved in that direction because a uniform target leaves no local minima, however sharp the image is.
import { resizeImage } from '../image/filter.js';
import { createGrid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Vector, product, translationAffine } from '../image/matrix.js';
import { resolveOptions } from '../methods/schema.js';
import type { Monitor } from '../contract/registration.js';
import { invertPoints } from '../transform/invert.js';
import type { DisplacementField } from '../transform/transform.js';
import { type DensityPair, insideIndex } from '../methods/transport/levels.js';
import { solve } from '../methods/transport/solve.js';
import { type Cells, placeOf } from './cells.js';

/** The solver has four voxels along an average cell's side, or two if that would make more than this many. */
const VOXEL_BUDGET = 512 ** 2;
const FEWEST_VOXELS = 16;

/** ∇v, in the solver's voxels, at a corner between voxels. Beyond a wall v is mirrored, so nodes stay on the wall. */
function displacementAt({ size, spacing }: DensityPair, potential: Float64Array, corner: Vector): number[] {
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

/** At the voxels' corners, so that it reaches the walls. Its world is the solver's voxels, from the outer corner. */
function cornerField(level: DensityPair, potential: Float64Array): DisplacementField {
  const size = level.size.map((count) => count + 1);
  const components = size.map(() => new Float32Array(product(size)));
  for (let corner = 0; corner < components[0].length; corner++) {
    displacementAt(level, potential, placeOf(corner, size)).forEach((move, axis) => (components[axis][corner] = move));
  }
  return { grid: createGrid(size), components };
}

function towardsUniform(density: Image, size: Vector): DensityPair {
  const { grid, data } = resizeImage(density, size);
  const mean = data.reduce((sum, value) => sum + value) / data.length;
  return {
    size,
    spacing: grid.spacing.map((step) => step / Math.min(...grid.spacing)),
    stretch: size.map(() => 1),
    mirrored: true,
    template: new Float32Array(data.length).fill(1),
    reference: data.map((value) => value / mean),
  };
}

/** Interleaved, in the image's voxels from its outer corner. */
export async function transportedNodes(cells: Cells, density: Image, monitor: Monitor): Promise<Float64Array> {
  const refinement = cells.count * 4 ** cells.dimensions <= VOXEL_BUDGET ? 4 : 2;
  const size = cells.size.map((count) => Math.max(FEWEST_VOXELS, count * refinement));
  const level = towardsUniform(density, size);
  const { unknowns } = await solve(level, resolveOptions(), {
    checkpoint: monitor.checkpoint?.bind(monitor),
    onProgress: ({ fraction }) => monitor.onProgress?.({ stage: 'Moving the mesh', fraction: fraction / 2 }),
    onSolved() {},
  });
  const places = Array.from({ length: product(cells.nodeSize) }, (_, node) => placeOf(node, cells.nodeSize));
  const shares = places.map((place) => place.map((step, axis) => step / cells.size[axis]));
  const regular = shares.map((node) => node.map((share, axis) => share * size[axis]));
  const moved = invertPoints(cornerField(level, unknowns.potential), regular, translationAffine(size.map(() => 0)));
  const inImage = (share: number, node: number, axis: number): number =>
    (share === 0 || share === 1 ? share : moved[node][axis] / size[axis]) * density.grid.size[axis];
  return Float64Array.from(shares.flatMap((place, node) => place.map((share, axis) => inImage(share, node, axis))));
}
