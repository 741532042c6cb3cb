import { type Grid, type WorldPoint, indexToWorld, size3, voxelVolume } from '../../image/grid.js';
import { applyAffine } from '../../image/matrix.js';
import { isSignificant, roundedP } from './significance.js';

/** Voxels that touch, differ significantly, and do so in the same direction. */
export interface DifferingRegion {
  voxels: number;
  /** In mm³, or mm² in 2D. */
  size: number;
  /** Where |t| is largest. */
  peak: WorldPoint;
  peakT: number;
  p: number;
  /** Of μ, over the region. */
  meanDifference: number;
}

export interface TestedMaps {
  /** The second group minus the first, or the slope along a variable. */
  difference: Float32Array;
  t: Float32Array;
  /** Corrected; 1 where nothing was tested. */
  p: Float32Array;
}

/** The sets of voxels that share a non-zero label and touch by a face, each as a list of positions in memory. */
export function connectedRegions(grid: Grid, labels: Int8Array): number[][] {
  const size = size3(grid);
  const strides = [1, size[0], size[0] * size[1]];
  const unseen = labels.slice();
  const regions: number[][] = [];
  for (let seed = 0; seed < unseen.length; seed++) {
    if (unseen[seed] === 0) continue;
    const region: number[] = [];
    const visit = (at: number): void => {
      if (unseen[at] !== labels[seed]) return;
      unseen[at] = 0;
      region.push(at);
    };
    visit(seed);
    for (const at of region) {
      strides.forEach((stride, axis) => {
        const index = Math.floor(at / stride) % size[axis];
        if (index > 0) visit(at - stride);
        if (index < size[axis] - 1) visit(at + stride);
      });
    }
    regions.push(region);
  }
  return regions;
}

/** The largest first. */
export function differingRegions(grid: Grid, { difference, t, p }: TestedMaps): DifferingRegion[] {
  const [width, height] = size3(grid);
  const signs = Int8Array.from(p, (value, at) => (isSignificant(value) ? Math.sign(difference[at]) : 0));
  const regions = connectedRegions(grid, signs).map((voxels) => {
    const peak = voxels.reduce((best, at) => (Math.abs(t[at]) > Math.abs(t[best]) ? at : best));
    const index = [peak % width, Math.floor(peak / width) % height, Math.floor(peak / (width * height))];
    return {
      voxels: voxels.length,
      size: voxels.length * voxelVolume(grid),
      peak: applyAffine(indexToWorld(grid), index),
      peakT: t[peak],
      p: roundedP(p[peak]),
      meanDifference: voxels.reduce((sum, at) => sum + difference[at], 0) / voxels.length,
    };
  });
  return regions.toSorted((a, b) => b.voxels - a.voxels);
}
