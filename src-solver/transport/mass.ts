// How an image's values become mass.
import { size3, sameGrid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { quantile, quantiles } from '../image/quantiles.js';
import type { DensityKind } from '../options.js';
import { resample } from '../transform/resample.js';
import { borderValues } from './border.js';

const AIR = -1000;

/** mass = max(0, sign · (value − zero)) */
export interface MassScale {
  zero: number;
  sign: 1 | -1;
}

export interface Mass extends MassScale {
  image: Image;
  sum: number;
  /** The density of bright tissue: the 99th percentile, unless the tissue is too sparse to reach it. */
  typical: number;
  /** How many isolated spikes were levelled. */
  hotPixels: number;
}

interface Levels {
  low: number;
  high: number;
  /** The quartiles of the border. */
  border: number[];
}

const knownLevels = new WeakMap<Float32Array, Levels>();

function levelsOf(image: Image): Levels {
  let levels = knownLevels.get(image.data);
  if (levels) return levels;
  let [low, high] = quantiles(image.data, [0.005, 0.995]);
  if (low === high) [low, high] = quantiles(image.data, [0, 1]);
  levels = { low, high, border: quantiles(borderValues(image), [0.25, 0.5, 0.75]) };
  knownLevels.set(image.data, levels);
  return levels;
}

/** Air is near −1000, or the scanner's padding lies below it, and there is something much denser. */
function looksLikeCt(image: Image, { low, high }: Levels): boolean {
  if (low > -850 || high < -600) return false;
  let air = 0;
  for (let index = 0; index < image.data.length; index++) if (Math.abs(image.data[index] + 900) < 150) air++;
  return air > 0.02 * image.data.length && (low >= -1100 || high < -0.9 * low || air > 0.1 * image.data.length);
}

export function chooseDensity(image: Image): DensityKind {
  const levels = levelsOf(image);
  if (image.unit === 'HU' || looksLikeCt(image, levels)) return 'ct';
  const { low, high, border } = levels;
  return border[1] - low > 0.75 * (high - low) ? 'dark' : 'bright';
}

/** An even background at the empty end of the range has no mass, whatever its value. */
export function massScale(image: Image, kind: DensityKind): MassScale {
  if (kind === 'raw' || kind === 'ct') return { zero: kind === 'ct' ? AIR : 0, sign: 1 };
  const { low, high, border } = levelsOf(image);
  const range = high - low;
  const even = range > 0 && border[2] - border[0] <= 0.05 * range;
  if (kind === 'dark') return { zero: even && high - border[1] < 0.25 * range ? border[1] : high, sign: -1 };
  return { zero: even && border[1] - low < 0.25 * range ? border[1] : Math.min(0, low), sign: 1 };
}

/** Levels each voxel above `bright` that has at most one neighbour a quarter as bright, and counts them. */
function levelSpikes({ grid, data }: Image, bright: number): number {
  const [nx, ny] = size3(grid);
  const steps = [1, nx, nx * ny].slice(0, grid.size.length).flatMap((step) => [-step, step]);
  let count = 0;
  for (let index = 0; index < data.length; index++) {
    if (data[index] <= bright) continue;
    const around = steps.map((step) => data[index + step] ?? 0).toSorted((a, b) => b - a);
    if (data[index] <= 4 * around[1]) continue;
    data[index] = around[steps.length / 2];
    count++;
  }
  return count;
}

function sums(data: Float32Array): { sum: number; squares: number } {
  let sum = 0;
  let squares = 0;
  for (let index = 0; index < data.length; index++) {
    sum += data[index];
    squares += data[index] * data[index];
  }
  return { sum, squares };
}

function positivePart(values: Float32Array, zero: number, sign: number): Float32Array {
  const data = new Float32Array(values.length);
  for (let index = 0; index < data.length; index++) {
    const value = sign * (values[index] - zero);
    data[index] = (value + Math.abs(value)) / 2;
  }
  return data;
}

export function measureMass(source: Image, kind: DensityKind, mask?: Image): Mass {
  const { zero, sign } = massScale(source, kind);
  const data = positivePart(source.data, zero, sign);
  if (mask) {
    const aligned = sameGrid(mask.grid, source.grid);
    const inside = aligned ? mask : resample(mask, source.grid, { interpolation: 'nearest', background: 0 });
    for (let index = 0; index < data.length; index++) if (inside.data[index] === 0) data[index] = 0;
  }
  const image = { grid: source.grid, data, name: source.name };
  const percentile = quantile(data, 0.99);
  // In a sparse image the percentile is zero, and the median of what mass there is stands in.
  const bright = percentile || quantile(data.filter(Boolean), 0.5);
  const hotPixels = kind !== 'raw' && bright > 0 ? levelSpikes(image, 1.5 * bright) : 0;
  const { sum, squares } = sums(data);
  return { image, zero, sign, sum, hotPixels, typical: Math.max(percentile, sum > 0 ? squares / sum / 2 : 0) };
}

/** In the image's own units, without a floor. */
export function massImage(image: Image, kind: DensityKind, mask?: Image): Image {
  return measureMass(image, kind, mask).image;
}
