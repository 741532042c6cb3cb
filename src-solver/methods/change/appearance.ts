// What the two scans look like at a voxel, as far as that bears on whether a difference there is a lesion.
import { size3 } from '../../image/grid.js';
import { quantile } from '../../image/quantiles.js';
import { indexOf } from './regions.js';
import { type Scans, blurred, localMean, meanOf, valuesAt, voxelMm } from './scans.js';

/** In voxels: the blur against noise, the step across an edge, the width over which tissue is alike, and the depth of the surface. */
const [SMOOTHING, EDGE_STEP, TISSUE_WIDTH, SURFACE] = [0.7, 1.3, 7, 2.5];
/** Tissue is what lies within this share of the local level. */
const TISSUE_RANGE = 0.2;
/** One of each opposite pair of the 26 directions to a voxel's neighbours. The first four lie in a 2D image. */
const DIRECTIONS = [0, 1].flatMap((z) =>
  [-1, 0, 1].flatMap((y) => [-1, 0, 1].flatMap((x) => (9 * z + 3 * y + x > 0 ? [[x, y, z]] : []))),
);

export interface Appearance {
  /** The lesser of the two scans' steps to the neighbouring voxels. A new lesion's own edge is in one scan only. */
  edgeAt(at: number): number;
  /** The greater of them. */
  eitherEdgeAt(at: number): number;
  /** The share of the difference between the scans that lies above the level of the tissue around. */
  aboveTissueAt(at: number): number;
  /** How far the denser scan stands above itself at a distance, in the direction where that is least. */
  prominenceAt(at: number, distanceMm: number): number;
  /** From 0 on the outline of what is searched to 1 a few voxels inside it. */
  depthAt(at: number): number;
  /** The same from the faces of the grid, where the field of view cuts the subject. */
  depthInGridAt(at: number): number;
}

function depthInGrid(scans: Scans): (at: number) => number {
  const [{ grid }, widthMm] = [scans, SURFACE * voxelMm(scans)];
  const [xs, ys, zs = [1]] = grid.size.map((length, axis) =>
    Array.from({ length }, (_, index) =>
      Math.tanh(((Math.min(index, length - 1 - index) + 0.5) * grid.spacing[axis]) / (1.25 * widthMm)),
    ),
  );
  const layer = xs.length * ys.length;
  return (at) => Math.min(xs[at % xs.length], ys[Math.floor((at % layer) / xs.length)], zs[Math.floor(at / layer)]);
}

export function appearanceOf(scans: Scans, samples: Int32Array): Appearance {
  const { grid, searched } = scans;
  const [voxel, size] = [voxelMm(scans), size3(grid)];
  const [before, after] = [scans.before, scans.after].map((values) => blurred(grid, values, SMOOTHING * voxel));
  const mean = meanOf(before, after);
  const usual = quantile(valuesAt(mean, samples), 0.5) || 1;
  const isTissue = new Float32Array(mean.length);
  for (let at = 0; at < mean.length; at++)
    if (searched[at]) isTissue[at] = Math.exp(-(((mean[at] / usual - 1) / TISSUE_RANGE) ** 2));
  const tissue = localMean(grid, mean, isTissue, TISSUE_WIDTH * voxel, usual);
  const inside = blurred(grid, searched, SURFACE * voxel);
  const strides = [1, size[0], size[0] * size[1]];
  const steps = grid.spacing.map((step, axis) => strides[axis] * Math.max(1, Math.round((EDGE_STEP * voxel) / step)));
  const directions = DIRECTIONS.filter(([, , z]) => z === 0 || size[2] > 1);

  function edgeIn(values: Float32Array, at: number): number {
    let sum = 0;
    for (const step of steps) {
      const behind = at >= step ? values[at - step] - values[at] : 0;
      const ahead = at + step < values.length ? values[at + step] - values[at] : 0;
      sum += Math.max(behind * behind, ahead * ahead);
    }
    return Math.sqrt(sum);
  }

  function prominenceAt(at: number, distanceMm: number): number {
    const [values, index] = [after[at] > before[at] ? after : before, indexOf(grid, at)];
    const valueAlong = (direction: number[], mm: number): number => {
      let other = 0;
      for (let axis = 0; axis < grid.size.length; axis++) {
        const place = index[axis] + Math.round((mm * direction[axis]) / grid.spacing[axis]);
        other += strides[axis] * Math.max(0, Math.min(size[axis] - 1, place));
      }
      return values[other];
    };
    const sides = directions.map((direction) => {
      const mm = distanceMm / Math.hypot(...direction);
      return (valueAlong(direction, mm) + valueAlong(direction, -mm)) / 2;
    });
    return Math.max(0, values[at] - Math.max(...sides));
  }

  return {
    edgeAt: (at) => Math.min(edgeIn(before, at), edgeIn(after, at)),
    eitherEdgeAt: (at) => Math.max(edgeIn(before, at), edgeIn(after, at)),
    aboveTissueAt: (at) =>
      (Math.max(after[at], tissue[at]) - Math.max(before[at], tissue[at])) / (after[at] - before[at]) || 0,
    prominenceAt,
    depthAt: (at) => Math.max(0, 2 * inside[at] - 1),
    depthInGridAt: depthInGrid(scans),
  };
}
