// Connected regions of one sign in a map, and the voxels around them.
import { type Grid, size3 } from '../../image/grid.js';

export interface Regions {
  /** For each voxel: the number of its region, or 0. */
  labels: Int32Array;
  /** The voxels of each region. */
  voxels: number[][];
}

export function indexOf(grid: Grid, at: number): number[] {
  const [width, height] = size3(grid);
  return [at % width, Math.floor(at / width) % height, Math.floor(at / (width * height))];
}

/** Visits the box that reaches `margins` voxels beyond the one from `low` to `high`, as far as it lies in the grid. */
function forEachInBox(grid: Grid, low: number[], high: number[], margins: number[], visit: (at: number) => void): void {
  const size = size3(grid);
  const [x0, y0, z0] = low.map((index, axis) => Math.max(0, index - margins[axis]));
  const [x1, y1, z1] = high.map((index, axis) => Math.min(size[axis] - 1, index + margins[axis]));
  for (let z = z0; z <= z1; z++)
    for (let y = y0; y <= y1; y++) for (let x = x0; x <= x1; x++) visit((z * size[1] + y) * size[0] + x);
}

/**
 * Where the values are beyond ±`least`, flooded from the highest down. Voxels that touch at a corner are connected. Two
 * peaks stay apart if the pass between them is below half of the lower one, and `least` below it.
 */
export function findRegions(grid: Grid, values: Float32Array, least: number): Regions {
  const height = (at: number): number => Math.abs(values[at]);
  const order: number[] = [];
  for (let at = 0; at < values.length; at++) if (height(at) > least) order.push(at);
  order.sort((a, b) => height(b) - height(a) || a - b);

  // Regions are numbered as their peaks are met, so the lower number has the higher peak.
  const labels = new Int32Array(values.length);
  const [peaks, parents] = [[0], [0]];
  const rootOf = (label: number): number => {
    while (parents[label] !== label) label = parents[label] = parents[parents[label]];
    return label;
  };
  for (const at of order) {
    const touched = new Set<number>();
    const index = indexOf(grid, at);
    forEachInBox(grid, index, index, [1, 1, 1], (other) => {
      if (labels[other] && values[other] * values[at] > 0) touched.add(rootOf(labels[other]));
    });
    if (touched.size === 0) touched.add(parents.push(peaks.push(height(at)) - 1) - 1);
    labels[at] = Math.min(...touched);
    for (const label of touched)
      if (height(at) > Math.min(peaks[label] / 2, peaks[label] - least)) parents[label] = labels[at];
  }
  const members = new Map<number, number[]>();
  for (const at of order) {
    labels[at] = rootOf(labels[at]);
    if (!members.get(labels[at])?.push(at)) members.set(labels[at], [at]);
  }
  return { labels, voxels: [...members.values()] };
}

/** The corners of the box that holds these voxels, and the voxels along each axis that reach a distance beyond it. */
function boxOf(grid: Grid, voxels: readonly number[], distanceMm: number): [number[], number[], number[]] {
  const [low, high] = [indexOf(grid, voxels[0]), indexOf(grid, voxels[0])];
  for (const at of voxels) {
    for (const [axis, index] of indexOf(grid, at).entries())
      [low[axis], high[axis]] = [Math.min(low[axis], index), Math.max(high[axis], index)];
  }
  return [low, high, [0, 1, 2].map((axis) => Math.round(distanceMm / (grid.spacing[axis] ?? Infinity)))];
}

/** Visits the box that holds these voxels and reaches a distance beyond them. */
export function forEachNear(
  grid: Grid,
  voxels: readonly number[],
  distanceMm: number,
  visit: (at: number) => void,
): void {
  forEachInBox(grid, ...boxOf(grid, voxels, distanceMm), visit);
}

/** Whether a voxel lies in that box. */
export function boxTest(grid: Grid, voxels: readonly number[], distanceMm: number): (at: number) => boolean {
  const [low, high, margins] = boxOf(grid, voxels, distanceMm);
  return (at) =>
    indexOf(grid, at).every((index, axis) => index >= low[axis] - margins[axis] && index <= high[axis] + margins[axis]);
}

/** Visits the voxels that share a face with this one. */
export function forEachNeighbour({ size }: Grid, voxel: number, visit: (at: number) => void): void {
  for (let [axis, stride] = [0, 1]; axis < size.length; stride *= size[axis++]) {
    const index = Math.floor(voxel / stride) % size[axis];
    if (index > 0) visit(voxel - stride);
    if (index < size[axis] - 1) visit(voxel + stride);
  }
}
