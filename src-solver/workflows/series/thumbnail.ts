// A small copy of an image's detail, on which a map is judged and a shift is sought for next to nothing.
import { blur, resizeImage } from '../../image/filter.js';
import { type Grid, indexToWorld, size3, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import {
  type Affine,
  applyAffine,
  composeAffine,
  product,
  scale,
  subtract,
  timesVector,
  translationAffine,
} from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/tiles.js';
import { withScope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { sizeAtStep, stepFor } from '../../large/reduce.js';
import { resample, resampleWithin } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';

/** By dimension. Few enough to average out the noise of a dim frame. */
const VOXELS: Record<number, number> = { 2: 4000, 3: 12_000 };
/** The σ of the blur that is taken away, in the thumbnail's voxels. Shading and outlines would match in any pose. */
const SHADING = 2.5;
/** The side of a tile, in which contrast is taken to be uniform. Its 250 voxels or more leave chance about 0.02. */
const TILE: Record<number, number> = { 2: 16, 3: 7 };
/** Detail is cut off at this many times its root mean square, so that a hot pixel does not outweigh the rest. */
const CLIP = 4;
/** How far a shift is sought, in the thumbnail's voxels. */
const REACH: Record<number, number> = { 2: 8, 3: 3 };

export interface Thumbnail extends Image {
  readonly isThumbnail: true;
}

/** `like` is another thumbnail, whose spacing this one takes. */
export function thumbnailOf(image: Image, like?: Grid): Thumbnail {
  const stepMm = like ? Math.min(...like.spacing) : stepFor(image.grid, VOXELS[image.grid.size.length]);
  const small = resizeImage(image, sizeAtStep(image.grid, stepMm));
  const sigmas = small.grid.spacing.map((spacing) => (SHADING * Math.min(...small.grid.spacing)) / spacing);
  const { data } = blur(small, sigmas);
  let squares = 0;
  for (let at = 0; at < data.length; at++) squares += (data[at] = small.data[at] - data[at]) ** 2;
  const limit = CLIP * Math.sqrt(squares / data.length);
  for (let at = 0; at < data.length; at++) data[at] = Math.max(-limit, Math.min(limit, data[at]));
  return { grid: small.grid, data, isThumbnail: true };
}

/** An affine map, or the field of a map that deforms. */
export type Pull = { affine: Affine } | { field: DisplacementField };

/** The share of the reference's detail that the frame explains, with a gain of its own in each tile. */
export function matchOf(reference: Thumbnail, frame: Thumbnail, pull: Pull): number {
  const { grid, data: fixed } = reference;
  const moved = resample(frame, grid, { ...pull, interpolation: 'linear', background: NaN }).data;
  const [width, height, depth] = size3(grid);
  const [across, down, deep] = size3(grid).map((length) => Math.ceil(length / TILE[grid.size.length] - 0.5) || 1);
  const sums = new Float64Array(3 * across * down * deep);
  let shared = 0;
  for (let z = 0, at = 0; z < depth; z++) {
    for (let y = 0; y < height; y++) {
      const row = across * (Math.floor((y * down) / height) + down * Math.floor((z * deep) / depth));
      for (let x = 0; x < width; x++, at++) {
        if (Number.isNaN(moved[at])) continue;
        const tile = 3 * (row + Math.floor((x * across) / width));
        sums[tile] += fixed[at] * fixed[at];
        sums[tile + 1] += moved[at] * moved[at];
        sums[tile + 2] += fixed[at] * moved[at];
        shared++;
      }
    }
  }
  let [explained, total] = [0, 0];
  for (let tile = 0; tile < sums.length; tile += 3) {
    total += sums[tile];
    if (sums[tile + 1] > 0) explained += sums[tile + 2] ** 2 / sums[tile + 1];
  }
  // A sliver of overlap can match by chance.
  const overlap = Math.min(1, (2 * shared) / Math.min(fixed.length, voxelCount(frame.grid)));
  return (overlap * explained) / total || 0;
}

/** `start`, after the shift by whole voxels of the thumbnail at which the two correlate best. */
export function withBestShift(reference: Thumbnail, frame: Thumbnail, start: Affine): Affine {
  const { grid, data } = reference;
  const [width, height, depth] = size3(grid);
  const reach = [width, height, depth].map((length) => Math.min(REACH[grid.size.length], length >> 2));
  const shifts = reach.map((most) => 2 * most + 1);
  // The frame is read on a grid with a margin, and the reference is laid out alike, so a shift is one offset.
  const toWorld = indexToWorld(grid);
  const size = grid.size.map((length, axis) => length + 2 * reach[axis]);
  const wider = { ...grid, size, origin: applyAffine(toWorld, scale(reach, -1)) };
  const indexOf = (at: number): number[] => [
    at % shifts[0],
    Math.floor(at / shifts[0]) % shifts[1],
    Math.floor(at / shifts[0] / shifts[1]),
  ];
  const offsetOf = ([x, y, z]: number[]): number => x + size[0] * (y + size[1] * z);
  return withScope((scope) => {
    const b = resampleWithin(scope, frame, wider, { affine: start, interpolation: 'linear', background: 0 });
    const [a, offsets, out] = [scope.f32(b.length), scope.i32(product(shifts)), scope.f32(product(shifts))];
    for (let row = 0; row < height * depth; row++)
      a.set(data.subarray(row * width, (row + 1) * width), offsetOf([0, row % height, Math.floor(row / height)]));
    for (let at = 0; at < offsets.length; at++) offsets[at] = offsetOf(indexOf(at));
    const length = offsetOf([width, height - 1, depth - 1]);
    kernels.shiftedProducts(overRows(offsets.length, length / 8), { a, b, length, offsets, out });
    const best = out.reduce((most, sum, at) => (sum > out[most] ? at : most), out.length >> 1);
    return composeAffine(start, translationAffine(timesVector(toWorld.matrix, subtract(indexOf(best), reach))));
  });
}
