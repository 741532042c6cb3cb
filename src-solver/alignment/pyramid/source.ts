// An image made ready for alignment: in kernel memory, on a common scale of values, with the part of it that counts.
import { InputError } from '../../support/errors.js';
import { type Grid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { forEachPadded, paddingValue } from '../../image/padding.js';
import { resample } from '../../transform/resample.js';
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';

export interface Source {
  grid: Grid;
  /** Nearly all lie from 0 to 1. */
  values: Float32Array;
  /** 1 where the image counts and 0 elsewhere; absent when all of it does. */
  support?: Float32Array;
  /** Set on a source that many alignments share. */
  kept?: KeptLevels;
}

/** One level of an image's pyramid. */
export interface PyramidLevel {
  grid: Grid;
  /** Repeats the edge in the margin. */
  nodes: Float32Array;
  /** The nodes of the source's support; 0 in the margin. */
  support: Float32Array;
}

/** The levels that have been made of a source, by their size. Nothing may write to them. */
export interface KeptLevels {
  scope: Scope;
  levels: Map<string, PyramidLevel>;
  /** How many more voxels may be kept. Templates of many sizes ask for as many different levels. */
  room: number;
}

export interface Sources {
  template: Source;
  reference: Source;
}

const RANGE_SAMPLES = 8192;
const OUTLIER_SHARE = 0.002;
/** A hot voxel is cut off this far outside the range, since local variances are differences of f32 sums. */
const OVERSHOOT = 2;
const BLOCK = 4096;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The finite values that count, at `count` places that no period of the image can lock on to. */
function sortedSample(data: Float32Array, support: Float32Array | undefined, count: number): Float32Array {
  const sample = new Float32Array(count);
  const step = data.length / count;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const at = Math.floor((i + ((i * GOLDEN_RATIO) % 1)) * step);
    if (Number.isFinite(data[at]) && support?.[at] !== 0) sample[kept++] = data[at];
  }
  return sample.subarray(0, kept).sort();
}

function valueRange(data: Float32Array, support: Float32Array | undefined): [number, number] | undefined {
  const sample = sortedSample(data, support, Math.min(RANGE_SAMPLES, data.length));
  const skipped = Math.floor(OUTLIER_SHARE * sample.length);
  const [low, high] = [sample[skipped], sample[sample.length - 1 - skipped]];
  if (sample.length > RANGE_SAMPLES / 16 && high > low) return [low, high];
  const all = sortedSample(data, support, data.length);
  return all[all.length - 1] > all[0] ? [all[0], all[all.length - 1]] : undefined;
}

function supportOf(scope: Scope, mask: Image, grid: Grid, name: string): Float32Array {
  const support = scope.f32From(resample(mask, grid, { interpolation: 'nearest', background: 0 }).data);
  for (let i = 0; i < support.length; i++) support[i] = support[i] ? 1 : 0;
  if (!support.includes(1)) throw new InputError(`The mask ${mask.name ?? 'given'} covers no part of ${name}.`);
  return support;
}

function withoutPadding(scope: Scope, image: Image, masked?: Float32Array): Float32Array | undefined {
  const padding = paddingValue(image);
  if (padding === undefined) return masked;
  const support = masked ?? scope.f32(image.data.length).fill(1);
  forEachPadded(image, padding, 1, (at) => (support[at] = 0));
  return support;
}

export function createSource(scope: Scope, image: Image, mask: Image | undefined, role: string): Source {
  const { grid, data, name = `the ${role}` } = image;
  let support = mask && supportOf(scope, mask, grid, name);
  support = withoutPadding(scope, image, support);
  const range = valueRange(data, support);
  if (!range) {
    throw new InputError(
      `There is nothing to align in ${name}: it has one value throughout${mask ? ' its mask' : ''}.`,
    );
  }
  const blocks = Math.ceil(voxelCount(grid) / BLOCK);
  const [values, missing] = [scope.f32(blocks * BLOCK), scope.u8(blocks)];
  values.set(data);
  const gain = 1 / (range[1] - range[0]);
  kernels.rescale(overRows(blocks, BLOCK / 2), BLOCK, values, range[0], gain, -OVERSHOOT, 1 + OVERSHOOT, missing);
  if (missing.includes(1)) {
    support ??= scope.f32(data.length).fill(1);
    for (let i = 0; i < data.length; i++) if (!Number.isFinite(data[i])) support[i] = 0;
  }
  return { grid, values, support };
}
