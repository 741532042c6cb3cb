import { type Grid, size3 } from '../../image/grid.js';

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
