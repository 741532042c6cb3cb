// Work on a large grid a slab at a time, so that no copy of the whole passes through kernel memory.
import { checkRoomFor } from '../kernels/heap.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { type Grid, indexToWorld, voxelCount } from './grid.js';
import type { Image } from './image.js';
import { applyAffine, product } from './matrix.js';

/** Eight slices of a CT: enough to keep the threads busy, and to repay a neighbouring slice on either side. */
const SLAB_VOXELS = 1 << 21;

/** Some whole slices of a volume, or some whole rows of a 2D image. */
export interface Slab {
  grid: Grid;
  /** Where it starts along the last axis. */
  layer: number;
}

/** The values on one slab, an array for each component. They lie in the given scope, and are for reading only. */
export type SlabReader = (scope: Scope, slab: Slab) => Float32Array[];

export function layerVoxels({ size }: Grid): number {
  return product(size.slice(0, -1));
}

/** The layers from `layer` up to `end`, as far as the grid has them. */
export function slabOf(grid: Grid, layer: number, end: number): Slab {
  const [first, last] = [Math.max(0, layer), Math.min(grid.size.at(-1)!, end)];
  const origin = applyAffine(indexToWorld(grid), grid.size.map(() => 0).with(-1, first));
  return { grid: { ...grid, origin, size: grid.size.with(-1, last - first) }, layer: first };
}

export function slabsOf(grid: Grid): Slab[] {
  const layers = Math.max(1, Math.floor(SLAB_VOXELS / layerVoxels(grid)));
  const count = Math.ceil(grid.size.at(-1)! / layers);
  return Array.from({ length: count }, (_, index) => slabOf(grid, index * layers, (index + 1) * layers));
}

/** The slab's part of an array over the whole grid. */
export function partOf(values: Float32Array, { grid, layer }: Slab): Float32Array {
  const first = layer * layerVoxels(grid);
  return values.subarray(first, first + voxelCount(grid));
}

export function plainReader(planes: readonly Float32Array[]): SlabReader {
  return (scope, slab) => planes.map((values) => scope.f32Of(partOf(values, slab)));
}

/** An image or a field whose values are computed a slab at a time, since all of them may take gigabytes. */
export interface SlabSource extends Omit<Image, 'data'> {
  /** The reader works until this scope ends. */
  open(scope: Scope): SlabReader;
}

export function slabSourceOf({ data, ...about }: Image): SlabSource {
  return { ...about, open: () => plainReader([data]) };
}

/** So many whole arrays, outside kernel memory. */
export function assemble(grid: Grid, count: number, open: SlabSource['open']): Float32Array[] {
  checkRoomFor(count * voxelCount(grid) * Float32Array.BYTES_PER_ELEMENT);
  const planes = Array.from({ length: count }, () => new Float32Array(voxelCount(grid)));
  withScope((scope) => {
    const read = open(scope);
    for (const slab of slabsOf(grid))
      withScope((inner) => read(inner, slab).forEach((part, plane) => partOf(planes[plane], slab).set(part)));
  });
  return planes;
}

export function readWhole({ open, ...about }: SlabSource): Image {
  return { ...about, data: assemble(about.grid, 1, open)[0] };
}
