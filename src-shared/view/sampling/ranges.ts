// Automatic ends for colour scales. They come from the whole volume, so that they hold still from slice to slice.
import { type Grid, indexToWorld, size3, voxelCount } from '../../../src-solver/image/grid.js';
import type { Image } from '../../../src-solver/image/image.js';
import { statisticsOf } from '../../../src-solver/image/statistics.js';
import { sampleAll } from './batches.js';
import { remembered } from '../remembered.js';
import { type Sampler, affineMap } from './sampling.js';
import type { Window } from '../view.js';

const SURVEY_SIZE = 8000;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;
/** The lowest value that a CT measures. What lies below it is padding. */
export const AIR_HU = -1024;
/** Where a CT's window ends at the latest. Denser bone and metal would leave lung and soft tissue dark. */
const BONE_HU = 600;
/** In HU: air and lung; what only the edges of tissue have; and fat, water and soft tissue. */
const CT_BANDS = [-900, -450, 0];
const CT_BAND_REACH = 150;
/** Each peak of a CT holds at least this share of the voxels, and this many times as many as the valley. */
const LEAST_PEAK_SHARE = 0.02;
const PEAK_OVER_VALLEY = 2;
/** How much wider than needed a window may be made. */
const HEADROOM = 1.5;
/** What lies below this share of the window's top is background. */
const DARK_SHARE = 0.15;

/** One voxel from each of many equal runs; its place in the run varies so that no column is favoured. */
function surveyedVoxels(count: number): Int32Array {
  const voxels = new Int32Array(Math.min(count, SURVEY_SIZE));
  const run = count / voxels.length;
  for (let k = 0; k < voxels.length; k++) voxels[k] = (k + ((k * GOLDEN_RATIO) % 1)) * run;
  return voxels;
}

/** Sorts in place, which puts what is not finite at the two ends. */
function sortedFinite(values: Float32Array): Float32Array {
  const first = values.sort().findIndex(Number.isFinite);
  return values.subarray(Math.max(0, first), values.findLastIndex(Number.isFinite) + 1);
}

/** As x, y and z in turn. */
const surveyedPoints = remembered((grid: Grid): Float64Array => {
  const [width, height] = size3(grid);
  const toWorld = affineMap(indexToWorld(grid));
  const voxels = surveyedVoxels(voxelCount(grid));
  const points = new Float64Array(3 * voxels.length);
  voxels.forEach((at, k) =>
    points.set(toWorld(at % width, Math.floor(at / width) % height, Math.floor(at / (width * height))), 3 * k),
  );
  return points;
});

/** Sorted values from all over a grid. */
export function survey(grid: Grid, sampler: Sampler): Float32Array {
  const all = surveyedPoints(grid);
  return sortedFinite(
    sampleAll(sampler, all.length / 3, (points, first, count) =>
      points.set(all.subarray(3 * first, 3 * (first + count))),
    ),
  );
}

const surveyImage: (image: Image) => Float32Array = remembered(({ data }: Image) =>
  sortedFinite(Float32Array.from(surveyedVoxels(data.length), (at) => data[at])),
);

export function quantile(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))] ?? 0;
}

function fullRange(data: Float32Array): Window {
  const { min: low, max: high } = statisticsOf(data);
  if (high > low) return { low, high };
  const constant = Number.isFinite(low) ? low : 0;
  return { low: Math.min(0, 2 * constant), high: constant === 0 ? 1 : Math.max(0, 2 * constant) };
}

/**
 * Whether the values are Hounsfield units: the file says so, or they have the two peaks of a CT, at air and at water,
 * with a valley between. The three bands are equally wide.
 */
export const isHounsfield: (image: Image) => boolean = remembered((image: Image) => {
  if (image.unit === 'HU') return true;
  const values = surveyImage(image);
  const [air, valley, water] = CT_BANDS.map(
    (middle) => values.filter((value) => Math.abs(value - middle) <= CT_BAND_REACH).length / values.length,
  );
  return Math.min(air, water) > Math.max(LEAST_PEAK_SHARE, PEAK_OVER_VALLEY * valley);
});

/** Reaches the brightest voxel, unless that is a hot pixel or the like. A CT's runs from air to bone, without its padding. */
export const automaticWindow: (image: Image) => Window = remembered((image: Image) => {
  const [values, full] = [surveyImage(image), fullRange(image.data)];
  const low = Math.max(quantile(values, 0.002), isHounsfield(image) ? AIR_HU : -Infinity);
  const bright = quantile(values, 0.998);
  if (bright <= low) return full;
  const high = full.high - low <= HEADROOM * (bright - low) ? full.high : bright;
  return { low, high: isHounsfield(image) && low < 0 ? Math.min(high, BONE_HU) : high };
});

export function spanning(...windows: Window[]): Window {
  const ends = windows.flatMap(({ low, high }) => [low, high]);
  return { low: Math.min(...ends), high: Math.max(...ends) };
}

/** The median of what is not dark. */
const tissueLevel: (image: Image) => number = remembered((image: Image) => {
  const least = DARK_SHARE * automaticWindow(image).high;
  return quantile(
    surveyImage(image).filter((value) => value > least),
    0.5,
  );
});

/** The window in which an image looks as bright as another does in its own, whatever the two scanners' gains. */
export function matchedWindow(image: Image, other: Image): Window {
  const gain = tissueLevel(image) / tissueLevel(other);
  const { low, high } = pairedWindow(other, image);
  if (isHounsfield(image) || isHounsfield(other) || !(gain > 0 && gain < Infinity)) return pairedWindow(image, other);
  return { low: gain * low, high: gain * high };
}

/** Two images of like range share a window, so that a change of brightness between them shows as one. */
export function pairedWindow(image: Image, other: Image | undefined): Window {
  const own = automaticWindow(image);
  if (!other) return own;
  const windows = [own, automaticWindow(other)];
  const both = spanning(...windows);
  return windows.every(({ low, high }) => both.high - both.low <= HEADROOM * (high - low)) ? both : own;
}
