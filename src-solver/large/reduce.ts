// Smaller copies of a pair, which a method then takes for the pair itself.
import { resizeBySlabs } from '../image/filter.js';
import { type Grid, sameGrid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Vector, product } from '../image/matrix.js';
import { forEachPadded, paddingValue } from '../image/padding.js';
import { statisticsOf } from '../image/statistics.js';
import { clear } from '../kernels/memory.js';
import type { ImagePair, Reduction } from '../contract/registration.js';

/** An axis that would shrink by less than this factor stays as it is, since the blur would gain little. */
const LEAST_SHRINK = 1.15;
/** Voxels. No axis is made shorter than this. */
const SHORTEST_SIDE = 8;

export type ReducedSizes = Reduction['sizes'];

/** For sizes that come from a file. */
export function areReducedSizes(sizes: ReducedSizes, dimensions: number): boolean {
  return [sizes.template, sizes.reference].every(
    (size) => size?.length === dimensions && size.every((length) => Number.isInteger(length) && length > 0),
  );
}

/** For voxels of about `stepMm`. Coarser axes stay, so the voxels become more nearly cubes. */
export function sizeAtStep({ size, spacing }: Grid, stepMm: number): Vector {
  return size.map((length, axis) => {
    const shrink = stepMm / spacing[axis];
    return shrink < LEAST_SHRINK ? length : Math.max(Math.min(length, SHORTEST_SIDE), Math.round(length / shrink));
  });
}

/** The finest step, in mm, that leaves no more than so many voxels. */
export function stepFor(grid: Grid, voxels: number): number {
  let step = Math.min(...grid.spacing);
  while (product(sizeAtStep(grid, step)) > Math.max(voxels, SHORTEST_SIDE ** 3)) step *= 1.01;
  return step;
}

/** A blend with padding would pass for a measurement. So a voxel becomes either padding or the mean of the rest. */
function separatePadding({ data, grid }: Image, whole: Image, padding: number): void {
  const { data: shares } = resizeBySlabs(whole, grid.size, (slab) => {
    const source = { ...slab, data: slab.data.slice() };
    clear(slab.data);
    forEachPadded(source, padding, 0, (at) => (slab.data[at] = 1));
  });
  for (let at = 0; at < data.length; at++)
    data[at] = shares[at] >= 0.5 ? padding : (data[at] - shares[at] * padding) / (1 - shares[at]);
}

export function reduceImage(image: Image, size: Vector): Image {
  if (String(size) === String(image.grid.size)) return image;
  const [reduced, padding] = [resizeBySlabs(image, size), paddingValue(image)];
  if (padding !== undefined) separatePadding(reduced, image, padding);
  return { ...image, ...reduced };
}

function binarise({ data }: Image, threshold: number): void {
  for (let at = 0; at < data.length; at++) data[at] = Math.abs(data[at]) > threshold ? 1 : 0;
}

/** As coarse as the copy of its image. */
export function reduceMask(mask: Image, image: Image, copy: Image): Image {
  if (copy === image) return mask;
  const size = sameGrid(mask.grid, image.grid) ? copy.grid.size : sizeAtStep(mask.grid, Math.min(...copy.grid.spacing));
  if (String(size) === String(mask.grid.size)) return mask;
  const shares = resizeBySlabs(mask, size, (slab) => binarise(slab, 0));
  // A thin mask must not vanish.
  binarise(shares, statisticsOf(shares.data).max / 2);
  return { ...mask, ...shares };
}

export function reducePair(pair: ImagePair, sizes: ReducedSizes): ImagePair {
  const [template, reference] = [
    reduceImage(pair.template, sizes.template),
    reduceImage(pair.reference, sizes.reference),
  ];
  return {
    ...pair,
    template,
    reference,
    templateMask: pair.templateMask && reduceMask(pair.templateMask, pair.template, template),
    referenceMask: pair.referenceMask && reduceMask(pair.referenceMask, pair.reference, reference),
  };
}
