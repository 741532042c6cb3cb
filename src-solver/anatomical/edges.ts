// The directions of an image's edges, which two contrasts share even where their values have nothing in common.
import { type Grid, gridCentre, indexToWorld, size3, voxelCount } from '../image/grid.js';
import { applyAffine, subtract, translationAffine } from '../image/matrix.js';
import { withScope } from '../kernels/memory.js';
import { Sampler, createLevel, layoutOf } from './level.js';
import type { Source } from './source.js';

export interface Edges {
  grid: Grid;
  /** Three world components for each voxel: near unit length on a clear edge, and near zero in a flat region. */
  normals: Float32Array;
}

/** Haber and Modersitzki's normalised gradient field, ∇I / √(|∇I|² + η²), with η the mean of |∇I|. */
export function findEdges(source: Source, spacingMm: number): Edges {
  return withScope((scope) => {
    const level = createLevel(scope, source, spacingMm);
    const { grid } = level;
    const { width, rows, voxels } = layoutOf(grid);
    const [values, support] = (['nodes', 'support'] as const).map((what) => {
      const output = scope.f32(4 * voxels);
      new Sampler(scope, level, grid).sample(what, translationAffine(grid.size.map(() => 0)), undefined, output);
      return output;
    });
    const normals = new Float32Array(3 * voxelCount(grid));
    const [length, dimensions] = [grid.size[0], grid.size.length];
    for (let world = 0; world < dimensions; world++) {
      for (let axis = 0; axis < dimensions; axis++) {
        const factor = grid.direction[world][axis] / grid.spacing[axis];
        for (let row = 0; row < rows; row++) {
          for (let x = 0, at = row * width; x < length; x++, at++) {
            normals[3 * (row * length + x) + world] += factor * support[at] * values[(axis + 1) * voxels + at];
          }
        }
      }
    }
    normalise(normals);
    return { grid, normals };
  });
}

function strength(normals: Float32Array, at: number): number {
  return normals[at] ** 2 + normals[at + 1] ** 2 + normals[at + 2] ** 2;
}

function normalise(normals: Float32Array): void {
  let sum = 1e-20;
  for (let at = 0; at < normals.length; at += 3) sum += Math.sqrt(strength(normals, at));
  const noise = ((3 * sum) / normals.length) ** 2;
  for (let at = 0; at < normals.length; at += 3) {
    const factor = 1 / Math.sqrt(strength(normals, at) + noise);
    for (let axis = 0; axis < 3; axis++) normals[at + axis] *= factor;
  }
}

/** About `count` voxels, drawn in proportion to their strength: an offset from the centre and a unit normal each. */
export function edgePoints({ grid, normals }: Edges, count: number): number[] {
  const [width, height] = size3(grid);
  const [toWorld, centre] = [indexToWorld(grid), gridCentre(grid)];
  let total = 1e-20;
  for (let at = 0; at < normals.length; at += 3) total += strength(normals, at);
  const points: number[] = [];
  for (let voxel = 0, due = 0.5; 3 * voxel < normals.length; voxel++) {
    const own = strength(normals, 3 * voxel);
    due -= (own * count) / total;
    if (due > 0) continue;
    due += Math.ceil(-due) || 1;
    const index = [voxel % width, Math.floor(voxel / width) % height, Math.floor(voxel / (width * height))];
    const [x, y, z = 0] = subtract(applyAffine(toWorld, index), centre);
    points.push(x, y, z);
    for (let axis = 0; axis < 3; axis++) points.push(normals[3 * voxel + axis] / Math.sqrt(own));
  }
  return points;
}

/** The traceless part of n·nᵀ, so that an edge at random scores zero. The channels are xx, xy, yy, xz and yz. */
export function edgeTensors({ grid, normals }: Edges, stride: number): Float32Array {
  const [width, height, depth] = size3(grid);
  const channel = stride * height * depth;
  const tensors = new Float32Array(5 * channel);
  for (let voxel = 0; 3 * voxel < normals.length; voxel++) {
    const x = normals[3 * voxel],
      y = normals[3 * voxel + 1],
      z = normals[3 * voxel + 2];
    const mean = strength(normals, 3 * voxel) / grid.size.length;
    const at = Math.floor(voxel / width) * stride + (voxel % width);
    tensors[at] = x * x - mean;
    tensors[at + channel] = x * y;
    tensors[at + 2 * channel] = y * y - mean;
    tensors[at + 3 * channel] = x * z;
    tensors[at + 4 * channel] = y * z;
  }
  return tensors;
}
