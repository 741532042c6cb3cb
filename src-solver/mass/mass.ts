// How an image's values become mass.
import { size3, sameGrid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { forEachPadded, paddingValue } from '../image/padding.js';
import { quantile } from '../image/quantiles.js';
import { indicesAbove, statisticsOf } from '../image/statistics.js';
import { ramp } from '../image/values.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { resample } from '../transform/resample.js';
import { AIR, type DensityChoice, type MassScale, massScales } from './scale.js';

/** A hot pixel exceeds bright tissue and all but one neighbour by these factors, and counting noise by so many deviations. */
const HOT = { overTissue: 1.5, overNeighbours: 4, deviations: 6 };

export interface Mass extends MassScale {
  image: Image;
  sum: number;
  /** The density of bright tissue: the 99th percentile, unless the tissue is too sparse to reach it. */
  typical: number;
  /** How many isolated spikes were levelled. */
  hotPixels: number;
}

/** What one count would be, if the values were counts. */
function leastPositive(data: Float32Array): number {
  let least = Infinity;
  for (let index = 0; index < data.length; index++) if (data[index] > 0 && data[index] < least) least = data[index];
  return least;
}

/** Gives each hot pixel the median of its neighbours, and counts them. */
function levelSpikes({ grid, data }: Image, bright: number): number {
  const [nx, ny] = size3(grid);
  const steps = [1, nx, nx * ny].slice(0, grid.size.length).flatMap((step) => [-step, step]);
  let noiseLimit: number | undefined;
  let count = 0;
  for (const index of indicesAbove(data, HOT.overTissue * bright)) {
    const around = steps.map((step) => data[index + step] ?? 0).toSorted((a, b) => b - a);
    if (data[index] <= HOT.overNeighbours * around[1]) continue;
    noiseLimit ??= bright + HOT.deviations * Math.sqrt(bright * leastPositive(data));
    if (data[index] <= noiseLimit) continue;
    data[index] = around[steps.length / 2];
    count++;
  }
  return count;
}

/** Padding must weigh nothing. Zeros around a CT would weigh as water, and black around a slide as the darkest stain. */
function emptyPadding(source: Image, mass: Float32Array): void {
  const padding = paddingValue(source);
  if (padding !== undefined && padding > AIR) forEachPadded(source, padding, 1, (at) => (mass[at] = 0));
}

/** The mass image lies in the scope. */
export function measureMassWithin(scope: Scope, source: Image, { kind, zero, sign }: MassScale, mask?: Image): Mass {
  const data = scope.f32From(source.data);
  ramp(data, data, sign, -sign * zero);
  if (kind === 'ct' || kind === 'dark') emptyPadding(source, data);
  if (mask) {
    const aligned = sameGrid(mask.grid, source.grid);
    const inside = aligned ? mask : resample(mask, source.grid, { interpolation: 'nearest', background: 0 });
    for (let index = 0; index < data.length; index++) if (inside.data[index] === 0) data[index] = 0;
  }
  const image = { grid: source.grid, data, name: source.name };
  const percentile = quantile(data, 0.99);
  // In a sparse image the percentile is zero, and the median of what mass there is stands in.
  const bright = percentile || quantile(data.filter(Boolean), 0.5);
  const hotPixels = kind !== 'raw' && kind !== 'amount' && bright > 0 ? levelSpikes(image, bright) : 0;
  const { sum, squares } = statisticsOf(data);
  const typical = Math.max(percentile, sum > 0 ? squares / sum / 2 : 0);
  return { kind, image, zero, sign, sum, hotPixels, typical };
}

/** In the image's own units, without a floor. Given a choice and not a scale, it judges the image alone. */
export function measureMass(source: Image, how: MassScale | DensityChoice, mask?: Image): Mass {
  return withScope((scope) => {
    const mass = measureMassWithin(scope, source, typeof how === 'string' ? massScales([source], how)[0] : how, mask);
    return { ...mass, image: { ...mass.image, data: mass.image.data.slice() } };
  });
}
