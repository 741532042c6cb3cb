// Decides before a run whether it works on the images themselves, on smaller copies, or not at all.
import { nameOf } from '../contract/check-pair.js';
import { InputError } from '../support/errors.js';
import { type Grid, resizeGrid, voxelCount } from '../image/grid.js';
import { product } from '../image/matrix.js';
import { type Headroom, gigabytes } from '../kernels/heap.js';
import type { Method } from '../contract/method.js';
import type { ImagePair, Warning } from '../contract/registration.js';
import { isLinear } from '../transform/chain.js';
import { type ReducedSizes, sizeAtStep, stepFor } from './reduce.js';

/** The most voxels that a run works on: 256³ or 4096², with a little room for padding. */
export const WORKING_LIMIT = 18.5e6;
/** What a larger image is reduced to. A clinical CT then runs on a laptop, with room for the app and for earlier runs. */
export const REDUCED_VOXELS = 5e6;
/** Where memory is short, the voxels are cut by this factor at a time, and a run on fewer than these is refused. */
const [SHRINK, FEWEST_VOXELS] = [0.8, 250_000];
/** How many times the reference's voxels a method's own grid usually has, with its padding. */
const USUAL_PADDING = 1.35;

/** Bytes beside the method's own, for each voxel of the reference: its mass, the field, the inverse and the maps. */
const REFERENCE_BYTES = 48;
/** For each voxel of the template: its mass, and a method's copies of it. */
const TEMPLATE_BYTES = 16;
/** For the slabs of a file on their way to the disk, and for what the garbage collector has yet to free. */
const WRITING_BYTES = 200e6;

type Need = Pick<Method, 'bytesPerVoxel' | 'usedVoxels'>;
type Grids = Record<keyof ReducedSizes, { grid: Grid; name?: string }>;

export interface MemoryPlan {
  /** Absent if the run works on the images themselves. */
  sizes?: ReducedSizes;
  /** Whether they are smaller only because memory is short. */
  isShortOfMemory: boolean;
  /** The most voxels that the method may make a grid of. */
  workingLimit: number;
  /** About the most memory that the run and its files take, beside the images as they were read. */
  bytes: number;
}

/** The template is reduced no further than the reference, whose detail it has to supply. */
function sizesWithin({ template, reference }: Grids, voxels: number): ReducedSizes {
  const step = stepFor(reference.grid, voxels);
  const staysWhole = voxelCount(reference.grid) <= voxels && voxelCount(template.grid) <= WORKING_LIMIT;
  const templateStep = staysWhole ? 0 : Math.min(step, stepFor(template.grid, voxels));
  return { template: sizeAtStep(template.grid, templateStep), reference: sizeAtStep(reference.grid, step) };
}

function bytesFor({ template }: Grids, sizes: ReducedSizes, { bytesPerVoxel, usedVoxels = Infinity }: Need): number {
  const voxels = product(sizes.reference);
  const solving = bytesPerVoxel * Math.min(voxels, usedVoxels) + TEMPLATE_BYTES * product(sizes.template);
  // The warped image is read from a copy of the whole template, in memory that the solve has given up.
  const warping = Float32Array.BYTES_PER_ELEMENT * voxelCount(template.grid);
  return Math.max(solving, warping) + REFERENCE_BYTES * voxels + Math.min(WRITING_BYTES, 10 * warping);
}

function refusal({ template, reference }: Grids, needed: number, free: number): InputError {
  return new InputError(
    `${nameOf(template, 'template')} and ${reference.name ?? 'the reference'} need about ${gigabytes(needed)} more ` +
      `memory to be registered, and ${gigabytes(free)} is free. Close other programs, or crop or downsample the images.`,
  );
}

export function planRun(grids: Grids, method: Need, headroom: Headroom): MemoryPlan {
  const whole = { template: grids.template.grid.size, reference: grids.reference.grid.size };
  const isLarge = product(whole.reference) > WORKING_LIMIT;
  const wanted = isLarge ? (headroom.isGranted ? WORKING_LIMIT : REDUCED_VOXELS) : product(whole.reference);
  for (let voxels = wanted; ; voxels *= SHRINK) {
    const sizes = method.usedVoxels ? sizesWithin(grids, voxels) : whole;
    const bytes = bytesFor(grids, sizes, method);
    if (bytes > headroom.bytes) {
      if (method.usedVoxels && SHRINK * voxels >= FEWEST_VOXELS) continue;
      throw refusal(grids, bytes, headroom.bytes);
    }
    const spare = isLarge ? 0 : (headroom.bytes - bytes) / method.bytesPerVoxel;
    return {
      sizes: JSON.stringify(sizes) === JSON.stringify(whole) ? undefined : sizes,
      isShortOfMemory: voxels < wanted,
      workingLimit: Math.min(WORKING_LIMIT, USUAL_PADDING * (voxels + spare)),
      bytes,
    };
  }
}

/** Why a run did not work on the reference's own grid, and on what it did. */
export function coarserGridWarning({ size, spacing }: Grid, isShortOfMemory: boolean): Warning {
  const cause = isShortOfMemory
    ? 'There is too little free memory for these images'
    : 'The images exceed the working limit';
  const message =
    `${cause}, so the map was solved on a coarser grid of ${size.join(' × ')} ` +
    `(spacing ${spacing.map((step) => step.toPrecision(3)).join(' × ')}) and interpolated to the reference's.`;
  return { code: 'coarser-grid', message };
}

/** None if the method would have left that detail unused. A given field loses its own, though. */
export function reductionWarnings(
  { reference: { grid }, initial = [] }: ImagePair,
  { usedVoxels = Infinity }: Need,
  { sizes, isShortOfMemory }: MemoryPlan,
): Warning[] {
  if (!sizes || product(sizes.reference) === voxelCount(grid)) return [];
  const losesDetail = product(sizes.reference) < usedVoxels || !initial.every(({ chain }) => isLinear(chain));
  return losesDetail ? [coarserGridWarning(resizeGrid(grid, sizes.reference), isShortOfMemory)] : [];
}
