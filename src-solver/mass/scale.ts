// Which end of an image's values is mass, and which value has none.
import type { DensityKind } from '../contract/options.js';
import type { Image } from '../image/image.js';
import { forEachPadded, paddingValue } from '../image/padding.js';
import { quantile, quantiles } from '../image/quantiles.js';
import { statisticsOf } from '../image/statistics.js';
import { borderValues } from './border.js';

export const AIR = -1000;
/** So many voxels inside padding show what the true background is. */
const RIM = 4;
/** In shares of the range: a background lies this near one end, and its values are spread no wider than this. */
const BACKGROUND = { nearEnd: 0.25, spread: 0.05 };
/** An offset is far larger than its noise. Counts, scatter and the tails of a distribution vary about as much as they are high. */
const OFFSET_OVER_SPREAD = 10;
/** In spreads: how far below an offset its noise may reach. Anything lower is a colder region, so the level is an amount. */
const NOISE_REACH = 4;
/** An image reaches zero if its lowest values are below this share of its highest. */
const NEAR_ZERO = 0.02;
/** Values that go further below zero than this share of the highest are not amounts. Less is a reconstruction's undershoot. */
const SIGNED = 0.25;

export type DensityChoice = DensityKind | 'auto';

/** mass = max(0, sign · (value − zero)) */
export interface MassScale {
  kind: DensityKind;
  zero: number;
  sign: 1 | -1;
}

interface Levels {
  /** Of the whole image, without its outliers. */
  low: number;
  high: number;
  /** Percentiles of the border. */
  border: Record<10 | 25 | 50 | 75, number>;
}

export function massScale(kind: DensityKind, zero: number): MassScale {
  return { kind, zero, sign: kind === 'dark' ? -1 : 1 };
}

function levelsOf(image: Image): Levels {
  let [low, high] = quantiles(image.data, [0.005, 0.995]);
  if (low === high) [low, high] = quantiles(image.data, [0, 1]);
  const [tenth, lower, median, upper] = quantiles(borderValues(image), [0.1, 0.25, 0.5, 0.75]);
  return { low, high, border: { 10: tenth, 25: lower, 50: median, 75: upper } };
}

/** Air is near −1000, or the scanner's padding lies below it, and there is something much denser. */
function looksLikeCt(image: Image, { low, high }: Levels): boolean {
  if (image.unit === 'HU') return true;
  if (low > -850 || high < -600) return false;
  const { data } = image;
  const enough = (low >= -1100 || high < -0.9 * low ? 0.02 : 0.1) * data.length;
  let air = 0;
  for (let index = 0; index < data.length && air <= enough; index++) if (Math.abs(data[index] + 900) < 150) air++;
  return air > enough;
}

/**
 * A slide has a bright border. So has a mask, a dose or a probability map that is cropped through its plateau, but those
 * reach zero. They pass for dark only if bright all round, like a drawing on white, and never if they end at 1.
 */
function looksDark({ data }: Image, { low, high, border }: Levels): boolean {
  const isBright = (value: number): boolean => high - value < BACKGROUND.nearEnd * (high - low);
  const reachesZero = (least: number): boolean => Math.abs(least) <= NEAR_ZERO * high;
  if (Math.abs(high - 1) < NEAR_ZERO && reachesZero(statisticsOf(data).min)) return false;
  return isBright(border[reachesZero(low) ? 10 : 50]);
}

/** The levels that the image would have if its padding were like what it encloses. */
function levelsWithinPadding(image: Image): Levels | undefined {
  const padding = paddingValue(image);
  if (padding === undefined || padding <= AIR) return undefined;
  const [rim, data]: [number[], Float32Array] = [[], image.data.slice()];
  forEachPadded(image, padding, RIM, (at) => image.data[at] !== padding && rim.push(image.data[at]));
  const around = quantile(Float32Array.from(rim), 0.5);
  forEachPadded(image, padding, 1, (at) => (data[at] = around));
  return levelsOf({ grid: image.grid, data });
}

/** The levels are there only if the kind needs them. */
function inspect(image: Image, choice: DensityChoice): { kind: DensityKind; levels?: Levels } {
  if (choice !== 'auto' && choice !== 'bright' && choice !== 'dark') return { kind: choice };
  const levels = levelsOf(image);
  if (choice === 'auto' && looksLikeCt(image, levels)) return { kind: 'ct' };
  if (choice === 'bright') return { kind: choice, levels };
  const inner = levelsWithinPadding(image) ?? levels;
  return choice === 'dark' || looksDark(image, inner) ? { kind: 'dark', levels: inner } : { kind: 'bright', levels };
}

/** What surrounds the subject, whether or not that is an amount. */
function surroundings(kind: DensityKind, levels?: Levels): MassScale {
  if (!levels) return massScale(kind, kind === 'ct' ? AIR : 0);
  const { low, high, border } = levels;
  const [range, end] = [high - low, kind === 'dark' ? high : low];
  const isEven = border[75] - border[25] <= BACKGROUND.spread * range;
  const isBackground = isEven && Math.abs(border[50] - end) < BACKGROUND.nearEnd * range;
  return massScale(kind, isBackground ? border[50] : kind === 'dark' ? high : Math.min(0, low));
}

/** How far the lower half of the border is spread. Tissue that touches the border is in the upper half. */
function spreadOf({ border }: Levels): number {
  return border[50] - border[10];
}

/** Whether the border is one level, but for noise, and the lowest in the image. That level may be 0. */
function showsOffset(levels: Levels): boolean {
  const { low, high, border } = levels;
  const [level, spread] = [border[50], spreadOf(levels)];
  const isFlat = OFFSET_OVER_SPREAD * spread <= Math.abs(level) && spread < BACKGROUND.spread * (high - level);
  return isFlat && level - low <= NOISE_REACH * spread + 1e-3 * (high - level);
}

/** Bright values are amounts, unless every image shows an offset or one is signed. Offsets that agree are taken as one. */
function brightZeros(all: Levels[]): number[] {
  if (!all.every(showsOffset)) {
    const isSigned = all.some(({ low, high }) => low < -SIGNED * high);
    return all.map((levels) => (isSigned ? surroundings('bright', levels).zero : 0));
  }
  const offsets = all.map(({ border }) => border[50]);
  const [least, most] = [Math.min(...offsets), Math.max(...offsets)];
  return most - least <= Math.max(...all.map(spreadOf)) ? offsets.map(() => (least + most) / 2) : offsets;
}

/** For images whose masses are to be compared. */
export function massScales(images: Image[], choice: DensityChoice): MassScale[] {
  const seen = images.map((image) => inspect(image, choice));
  const zeros = brightZeros(seen.flatMap(({ kind, levels }) => (kind === 'bright' ? [levels!] : [])));
  return seen.map(({ kind, levels }) =>
    kind === 'bright' ? massScale(kind, zeros.shift()!) : surroundings(kind, levels),
  );
}

/** For finding a subject or comparing its tissue: each image against its own surroundings, even if those are an amount. */
export function contrastScales(images: Image[], choice: DensityChoice): MassScale[] {
  return images.map((image) => inspect(image, choice)).map(({ kind, levels }) => surroundings(kind, levels));
}
