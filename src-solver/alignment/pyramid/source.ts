// An image made ready for alignment: in kernel memory, on a common scale of values, with the part of it that counts.
import { InputError } from '../../support/errors.js';
import { type Grid, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { forEachPadded, paddingValue } from '../../image/padding.js';
import { resample } from '../../transform/resample.js';
import { kernels } from '../../kernels/generated/align.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import { fillUnknown, removeHotVoxels } from './repair.js';

export interface Source {
  grid: Grid;
  /** Nearly all lie from 0 to 1. */
  values: Float32Array;
  /** 1 where the image counts and 0 elsewhere; absent when all of it does. */
  support?: Float32Array;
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
/** The share of a sensor's pixels that may be hot. */
const MOST_HOT = 0.02;
/** A hot voxel is cut off this far outside the range, since local variances are differences of f32 sums. */
const OVERSHOOT = 2;
const BLOCK = 4096;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** The finite values that count, at `count` places that no period of the image can lock on to. */
function sortedSample(data: Float32Array, support: Float32Array | undefined, most: number): Float32Array {
  const count = Math.min(most, data.length);
  const sample = new Float32Array(count);
  const step = data.length / count;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const at = Math.floor((i + ((i * GOLDEN_RATIO) % 1)) * step);
    if (Number.isFinite(data[at]) && support?.[at] !== 0) sample[kept++] = data[at];
  }
  return sample.subarray(0, kept).sort();
}

/** Of sorted values, without a share at either end. */
function rangeOf(sorted: Float32Array, share: number): [number, number] {
  const skipped = Math.floor(share * sorted.length);
  return [sorted[skipped], sorted[sorted.length - 1 - skipped]];
}

function valueRange(data: Float32Array, support: Float32Array | undefined): [number, number] | undefined {
  const sample = sortedSample(data, support, RANGE_SAMPLES);
  const [low, high] = rangeOf(sample, OUTLIER_SHARE);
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

/** 1 where the image holds no measurement: padding, a value that is not finite, or a voxel that the caller knows of. */
function unknownVoxels(image: Image, wiped?: Uint8Array): Uint8Array | undefined {
  const padding = paddingValue(image);
  if (padding === undefined) return wiped?.slice();
  const unknown = wiped?.slice() ?? new Uint8Array(image.data.length);
  forEachPadded(image, padding, 1, (at) => (unknown[at] = 1));
  return unknown;
}

function exclude(support: Float32Array, unknown: Uint8Array): Float32Array {
  for (let at = 0; at < unknown.length; at++) if (unknown[at]) support[at] = 0;
  return support;
}

/** @param wiped 1 where the image's values are no measurement. */
export function createSource(
  scope: Scope,
  image: Image,
  mask: Image | undefined,
  role: string,
  wiped?: Uint8Array,
): Source {
  const { grid, data, name = `the ${role}` } = image;
  let support = mask && supportOf(scope, mask, grid, name);
  let unknown = unknownVoxels(image, wiped);
  if (unknown) support = exclude(support ?? scope.f32(data.length).fill(1), unknown);
  const blocks = Math.ceil(voxelCount(grid) / BLOCK);
  const [values, missing] = [scope.f32(blocks * BLOCK), scope.u8(blocks)];
  values.set(data);
  const [low, high] = rangeOf(sortedSample(data, support, RANGE_SAMPLES), MOST_HOT);
  if (high > low) removeHotVoxels(values, grid, high - low);
  const range = valueRange(values.subarray(0, data.length), support);
  if (!range) {
    throw new InputError(
      `There is nothing to align in ${name}: it has one value throughout${mask ? ' its mask' : ''}.`,
    );
  }
  const gain = 1 / (range[1] - range[0]);
  kernels.rescale(overRows(blocks, BLOCK / 2), {
    width: BLOCK,
    values,
    zero: range[0],
    gain,
    low: -OVERSHOOT,
    high: 1 + OVERSHOOT,
    missing,
  });
  if (missing.includes(1)) {
    unknown ??= new Uint8Array(data.length);
    for (let at = 0; at < data.length; at++) if (!Number.isFinite(data[at])) unknown[at] = 1;
    support = exclude(support ?? scope.f32(data.length).fill(1), unknown);
  }
  if (unknown) fillUnknown(values, grid, unknown);
  return { grid, values, support };
}
