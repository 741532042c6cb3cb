// How an image's values become mass.
import type { Mass, MassScale } from '../contract/masses.js';
import { size3, sameGrid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { forEachPadded, paddingValue } from '../image/padding.js';
import { quantile, quantiles } from '../image/quantiles.js';
import { indicesAbove, statisticsOf } from '../image/statistics.js';
import { ramp } from '../image/values.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { lazy } from '../support/lazy.js';
import type { DensityKind } from '../contract/options.js';
import { resample } from '../transform/resample.js';
import { borderValues } from './border.js';

const AIR = -1000;
/** So many voxels inside padding show what the true background is. */
const RIM = 4;

interface Levels {
  low: number;
  high: number;
  /** The quartiles of the border. */
  border: number[];
}

function levelsOf(image: Image): Levels {
  let [low, high] = quantiles(image.data, [0.005, 0.995]);
  if (low === high) [low, high] = quantiles(image.data, [0, 1]);
  return { low, high, border: quantiles(borderValues(image), [0.25, 0.5, 0.75]) };
}

/** Air is near −1000, or the scanner's padding lies below it, and there is something much denser. */
function looksLikeCt(image: Image, { low, high }: Levels): boolean {
  if (low > -850 || high < -600) return false;
  let air = 0;
  for (let index = 0; index < image.data.length; index++) if (Math.abs(image.data[index] + 900) < 150) air++;
  return air > 0.02 * image.data.length && (low >= -1100 || high < -0.9 * low || air > 0.1 * image.data.length);
}

export function chooseDensity(image: Image, levels: () => Levels = lazy(() => levelsOf(image))): DensityKind {
  if (image.unit === 'HU' || looksLikeCt(image, levels())) return 'ct';
  const { low, high, border } = levels();
  return border[1] - low > 0.75 * (high - low) ? 'dark' : 'bright';
}

/** An even background at the empty end of the range has no mass, whatever its value. */
function massScale(kind: DensityKind, levels: () => Levels): MassScale {
  if (kind === 'raw' || kind === 'ct') return { zero: kind === 'ct' ? AIR : 0, sign: 1 };
  const { low, high, border } = levels();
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
  for (const index of indicesAbove(data, bright)) {
    const around = steps.map((step) => data[index + step] ?? 0).toSorted((a, b) => b - a);
    if (data[index] <= 4 * around[1]) continue;
    data[index] = around[steps.length / 2];
    count++;
  }
  return count;
}

/** Padding must weigh nothing. Zeros around a CT would weigh as water, and black around a slide as the darkest stain. */
function emptyPadding(source: Image, data: Float32Array, choice: DensityKind | 'auto'): void {
  const padding = choice === 'raw' ? undefined : paddingValue(source);
  if (padding === undefined || padding <= AIR) return;
  const rim: number[] = [];
  forEachPadded(source, padding, RIM, (at) => source.data[at] !== padding && rim.push(source.data[at]));
  const levels = levelsOf({ ...source, data });
  const around = quantile(Float32Array.from(rim), 0.5);
  const kind = choice === 'auto' ? chooseDensity(source, () => ({ ...levels, border: [around, around] })) : choice;
  if (kind !== 'bright') forEachPadded(source, padding, 1, (at) => (data[at] = kind === 'ct' ? AIR : around));
}

/** The mass image lies in the scope. */
export function measureMassWithin(scope: Scope, source: Image, choice: DensityKind | 'auto', mask?: Image): Mass {
  const data = scope.f32From(source.data);
  emptyPadding(source, data, choice);
  const levels = lazy(() => levelsOf({ ...source, data }));
  const kind = choice === 'auto' ? chooseDensity(source, levels) : choice;
  const { zero, sign } = massScale(kind, levels);
  ramp(data, data, sign, -sign * zero);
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
  const { sum, squares } = statisticsOf(data);
  const typical = Math.max(percentile, sum > 0 ? squares / sum / 2 : 0);
  return { kind, image, zero, sign, sum, hotPixels, typical };
}

export function measureMass(source: Image, choice: DensityKind | 'auto', mask?: Image): Mass {
  return withScope((scope) => {
    const mass = measureMassWithin(scope, source, choice, mask);
    return { ...mass, image: { ...mass.image, data: mass.image.data.slice() } };
  });
}

/** In the image's own units, without a floor. */
export function massImage(image: Image, kind: DensityKind, mask?: Image): Image {
  return measureMass(image, kind, mask).image;
}
