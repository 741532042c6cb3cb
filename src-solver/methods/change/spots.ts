// Measures a change as a reader would: finds the bright or dark spot that it belongs to, and outlines that in each scan
// at half its contrast with the tissue around.
import type { Spot } from '../../contract/method-reports.js';
import { voxelVolume } from '../../image/grid.js';
import { quantile } from '../../image/quantiles.js';
import { boxTest, forEachNeighbour } from './regions.js';
import { type Scans, voxelMm } from './scans.js';

/** A spot has at most so many times the voxels of its change, and this share of the image. Beyond that it is tissue. */
const LARGEST = { times: 30, share: 0.15 };
/** The quantiles that stand for the least and the greatest height of a patch. Noise sways them less than its extremes. */
const [LOW, TOP] = [0.25, 0.95];
/** A spot explains a change if it holds this share of the change's core, and its size changed by this share of the core's. */
const EXPLAINED = { outlined: 0.6, size: 0.2 };
/** A blurred blob is at most so many times as high as its core's median. More is from covering much darker anatomy. */
const MOST_PEAKED = 1.9;
/** The quantile of its core that stands for the peak of a change. */
const PEAK = 0.99;
/** A spot has appeared, or vanished, if the other scan has less than this share of it, and that only faintly. */
const MOSTLY_NEW = 0.25;
/** A spot changed its brightness, not its size, if all of it shows in the other scan with between these shares of its contrast. */
const FAINT = { least: 0.25, most: 0.8 };
/** A spot is first found at this share of its contrast, where it is less often joined to other anatomy than at a half. */
const HEART = 0.7;
/** The quantile of the heart that stands for the spot's height. It is below `TOP`, since all of a heart is high. */
const HEART_TOP = 0.75;
/** What joins a spot to other anatomy is a thread if its cross-section is at most this share of the spot's. */
const THREAD = 0.25;
/** In voxels: how far beyond a change its spot is sought, in turn. */
const MARGINS = [0, 1, 2, 4, 8, 16, 32];
/** The widest that the rim between that heart and the outline is, as a share of the heart's width. */
const RIM = 0.25;
/** The quantile of the tissue around a spot that is most like the spot, for judging how cleanly that stands out. */
const NEAREST_TISSUE = 0.9;

export interface Measured {
  /** In mm³, or mm² in 2D. */
  size: number;
  spot?: Spot;
  /** Those in and next to the spot, where it is larger. */
  voxels: ReadonlySet<number>;
  /** From 0 to 1: by what share of its contrast the spot stands out from nearly all the tissue around it. */
  distinctness: number;
}

/** A scan's value, with the sign that makes the spot high. */
type Height = (at: number) => number;

function quantileOver(voxels: Iterable<number>, heightAt: Height, share: number): number {
  return quantile(Float32Array.from(voxels, heightAt), share);
}

/** The voxels inside that are joined to the seed. Nothing if there are too many. */
function flood(
  { grid }: Scans,
  seed: number,
  isInside: (at: number) => boolean,
  most: number,
): Set<number> | undefined {
  const found = new Set([seed]);
  for (const voxel of found) {
    forEachNeighbour(grid, voxel, (at) => isInside(at) && found.add(at));
    if (found.size > most) return undefined;
  }
  return found;
}

/** What is high around the first high voxel of a change, in the smallest box that only threads lead out of. Those join it to other anatomy. */
function heartOf(scans: Scans, core: number[], isHigh: (at: number) => boolean): Set<number> | undefined {
  const most = Math.min(LARGEST.times * core.length, LARGEST.share * scans.after.length);
  const seed = core.find(isHigh);
  if (seed === undefined) return undefined;
  for (const margin of MARGINS) {
    const isInBox = boxTest(scans.grid, core, margin * voxelMm(scans));
    const heart = flood(scans, seed, (at) => isHigh(at) && isInBox(at), most);
    if (!heart) return undefined;
    const exits = [...widened(scans, heart)].filter((at) => isHigh(at) && !heart.has(at));
    if (exits.length <= THREAD * heart.size ** (1 - 1 / scans.grid.size.length)) return heart;
  }
  return undefined;
}

function widened({ grid }: Scans, voxels: Iterable<number>): Set<number> {
  const wider = new Set(voxels);
  for (const voxel of voxels) forEachNeighbour(grid, voxel, (at) => wider.add(at));
  return wider;
}

/** A spot's heart with the rim that lies inside its outline, and a voxel more. The rim is narrow, so it cannot spill far. */
function withRim(scans: Scans, heart: Set<number>, isInside: (at: number) => boolean): Set<number> {
  let voxels = [...heart];
  const steps = Math.max(1, Math.round(RIM * heart.size ** (1 / scans.grid.size.length)));
  for (let step = 0; step < steps; step++)
    voxels = [...widened(scans, voxels)].filter((at) => heart.has(at) || isInside(at));
  return widened(scans, voxels);
}

/** The size of what lies above a level. A voxel that the outline crosses counts in part. */
function sizeAbove(
  { grid }: Scans,
  voxels: Iterable<number>,
  heightAt: Height,
  level: number,
  ratios?: Float32Array,
): number {
  let count = 0;
  for (const voxel of voxels) {
    const height = heightAt(voxel);
    let squares = 0;
    forEachNeighbour(grid, voxel, (at) => (squares += (heightAt(at) - height) ** 2));
    const share = 0.5 + (height - level) / Math.sqrt(squares / 2 + Number.MIN_VALUE);
    count += Math.min(1, Math.max(0, share)) * (ratios?.[voxel] ?? 1);
  }
  return count * voxelVolume(grid);
}

/** The size of where the scans differ by half the change's height. */
function sizeOfDifference(
  scans: Scans,
  core: number[],
  voxels: Iterable<number>,
  higher: Height,
  lower: Height,
): number {
  const gapAt: Height = (at) => higher(at) - lower(at);
  const height = Math.min(quantileOver(core, gapAt, PEAK), MOST_PEAKED * quantileOver(core, gapAt, 0.5));
  return sizeAbove(scans, voxels, gapAt, height / 2);
}

/** Supposes that the change is the growth of a spot (`grew`) or its shrinking, and measures that spot if there is one. */
function asSpot(scans: Scans, core: number[], sign: number, grew: boolean): Measured | undefined {
  const tone = grew ? sign : -sign;
  const [before, after] = [scans.before, scans.after].map(
    (values): Height =>
      (at) =>
        tone * values[at],
  );
  const [larger, smaller] = grew ? [after, before] : [before, after];
  const replaced = quantileOver(core, smaller, LOW);
  const least = replaced + HEART * (quantileOver(widened(scans, core), larger, TOP) - replaced);
  const heart = heartOf(scans, core, (at) => larger(at) > least);
  if (!heart) return undefined;
  const near = widened(scans, widened(scans, heart));
  const around = [...widened(scans, near)].filter((at) => !near.has(at));
  const [top, surroundings] = [quantileOver(heart, larger, HEART_TOP), quantileOver(around, larger, 0.5)];
  if (!(top > surroundings)) return undefined;
  const contrastOf = (level: number): number => (level - surroundings) / (top - surroundings);
  const distinctness = Math.min(1, Math.max(0, 1 - contrastOf(quantileOver(around, larger, NEAREST_TISSUE))));
  const [low, high] = [LOW, TOP].map((share) => contrastOf(quantileOver(heart, smaller, share)));
  if (low > Math.max(FAINT.least, 1 - distinctness) && high < FAINT.most) return undefined;

  const level = (top + replaced) / 2;
  const counted = withRim(scans, heart, (at) => larger(at) > level);
  const sizes = [sizeAbove(scans, counted, before, level, scans.volumeRatios), sizeAbove(scans, counted, after, level)];
  const [large, small] = grew ? sizes.toReversed() : sizes;
  const isOutlined = core.filter((at) => counted.has(at)).length >= EXPLAINED.outlined * core.length;
  if (!isOutlined || large - small < EXPLAINED.size * core.length * voxelVolume(scans.grid)) return undefined;
  const isNew = high < FAINT.most && small < MOSTLY_NEW * large;
  const whole = isNew ? sizeOfDifference(scans, core, widened(scans, counted), larger, smaller) : 0;
  const [sizeBefore, sizeAfter] = !isNew ? sizes : grew ? [0, whole] : [whole, 0];
  return {
    size: Math.abs(sizeAfter - sizeBefore),
    spot: { tone: tone > 0 !== scans.isDarkMass ? 'bright' : 'dark', sizeBefore, sizeAfter },
    voxels: counted,
    distinctness,
  };
}

/** The voxels of a change that are at least half as high as they are on average. */
function coreOf(voxels: readonly number[], gapAt: Height): number[] {
  const least = voxels.reduce((sum, at) => sum + gapAt(at), 0) / voxels.length / 2;
  const core = voxels.filter((at) => gapAt(at) >= least);
  return core.length > 0 && core.length < voxels.length ? coreOf(core, gapAt) : [...voxels];
}

/** `sign` is 1 for a region of gain, and −1 for one of loss. */
export function measureChange(scans: Scans, region: readonly number[], sign: number): Measured {
  const gapAt: Height = (at) => sign * (scans.after[at] - scans.before[at]);
  const core = coreOf(region, gapAt).sort((a, b) => gapAt(b) - gapAt(a));
  const spots = [true, false].flatMap((grew) => asSpot(scans, core, sign, grew) ?? []);
  const [spot] = spots.toSorted((a, b) => a.voxels.size - b.voxels.size);
  if (spot) return spot;
  const [higher, lower] = (sign > 0 ? [scans.after, scans.before] : [scans.before, scans.after]).map(
    (values): Height =>
      (at) =>
        values[at],
  );
  return { size: sizeOfDifference(scans, core, region, higher, lower), voxels: new Set(), distinctness: 0 };
}
