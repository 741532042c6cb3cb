import { InputError } from '../../src-solver/support/errors.js';
import { type Grid, type WorldPoint, sameGrid, size3, worldToIndex } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { applyAffine } from '../../src-solver/image/matrix.js';
import { forEachVoxel, nearestSampler } from '../view/sampling/sampling.js';
import { applyStroke } from './brush.js';
import { fillHoles, keepPiece } from './flood.js';
import type { MaskEdit } from './mask-edit.js';

/** 1 inside and 0 outside, on the image's grid. */
function voxelsOf(image: Image, mask: Image | undefined): Uint8Array {
  const voxels = new Uint8Array(image.data.length);
  if (!mask) return voxels;
  if (sameGrid(mask.grid, image.grid)) {
    for (let at = 0; at < voxels.length; at++) voxels[at] = Number(mask.data[at] !== 0);
    return voxels;
  }
  const sample = nearestSampler(mask, 0);
  forEachVoxel(image.grid, (at, x, y, z) => (voxels[at] = Number(sample(x, y, z) !== 0)));
  return voxels;
}

function voxelAt(grid: Grid, point: WorldPoint): number {
  const [i, j, k = 0] = applyAffine(worldToIndex(grid), point).map((index, axis) =>
    Math.min(grid.size[axis] - 1, Math.max(0, Math.round(index))),
  );
  const [width, height] = size3(grid);
  return (k * height + j) * width + i;
}

function applyEdit(voxels: Uint8Array, { grid, data }: Image, edit: MaskEdit): void {
  switch (edit.kind) {
    case 'stroke':
      return applyStroke(voxels, grid, edit);
    case 'threshold':
      for (let at = 0; at < data.length; at++)
        if (data[at] >= edit.low && data[at] <= edit.high) voxels[at] = Number(!edit.erase);
      return;
    case 'keep-piece': {
      const seed = voxelAt(grid, edit.point);
      if (voxels[seed] === 0) throw new InputError('That point is outside the mask. Click the piece to keep.');
      return keepPiece(voxels, grid, seed);
    }
    case 'fill-holes':
      return fillHoles(voxels, grid);
    case 'invert':
      for (let at = 0; at < voxels.length; at++) voxels[at] ^= 1;
      return;
    case 'clear':
      voxels.fill(0);
  }
}

/** A new mask on the image's grid. An empty mask would leave nothing to register, so it comes back as no mask. */
export function editMask(image: Image, mask: Image | undefined, edits: readonly MaskEdit[]): Image | undefined {
  const voxels = voxelsOf(image, mask);
  for (const edit of edits) applyEdit(voxels, image, edit);
  return voxels.includes(1) ? { grid: image.grid, data: new Float32Array(voxels) } : undefined;
}
