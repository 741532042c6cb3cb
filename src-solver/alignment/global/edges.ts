// The directions of an image's edges, which two contrasts share even where their values have nothing in common.
import { type Grid, gridCentre, indexToWorld, size3, voxelCount } from '../../image/grid.js';
import { applyAffine, scale, subtract, translationAffine } from '../../image/matrix.js';
import { withScope } from '../../kernels/memory.js';
import { Sampler, createLevel, layoutOf } from '../pyramid/level.js';
import type { Source } from '../pyramid/source.js';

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

/** The normals as three channels, in rows of `stride` cells. */
export function edgeChannels({ grid, normals }: Edges, stride: number): Float32Array {
  const [width, height, depth] = size3(grid);
  const channel = stride * height * depth;
  const channels = new Float32Array(3 * channel);
  for (let voxel = 0; 3 * voxel < normals.length; voxel++) {
    const at = Math.floor(voxel / width) * stride + (voxel % width);
    for (let axis = 0; axis < 3; axis++) channels[at + axis * channel] = normals[3 * voxel + axis];
  }
  return channels;
}

/** Unit vectors through a raster on one face of a cube for each axis. An edge has no sign, so that covers them all. */
export function compass(dimensions: number): { columns: number; rows: number; directions: number[] } {
  const [columns, rows] = dimensions === 2 ? [15, 1] : [7, 7];
  const [across, up] = [columns, rows].map((parts) =>
    Array.from({ length: parts }, (_, part) => (2 * part + 1) / parts - 1),
  );
  const directions = [0, 1, 2]
    .slice(0, dimensions)
    .flatMap((face) =>
      across.flatMap((a) => up.flatMap((b) => scale([a, b].toSpliced(face, 0, 1), 1 / Math.hypot(1, a, b)))),
    );
  return { columns, rows, directions };
}
