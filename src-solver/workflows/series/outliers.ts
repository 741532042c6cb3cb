// Tells the frames that match badly from the rest.
import { median } from '../../numerics/median.js';
import { type FrameMap, hasOwnMap } from './aligned-series.js';

/** Below this share of the usual match, a frame shows something else, and its map means nothing. */
const RUINED = 0.2;
/** Unrelated thumbnails reach this match, once a search has done its best for them. */
export const CHANCE_MATCH = 0.04;
/** A poor match falls short of the usual by this share. Its odds fall by this factor, and by so many robust standard deviations. */
const POOR = { share: 0.2, odds: 2.5, spreads: 6 };
/** Contrast drifts, so what is usual is judged from this many frames on either side. */
const NEIGHBOURS = 10;

export function isRuined(match: number, usual: number): boolean {
  return match < Math.max(CHANCE_MATCH, RUINED * usual);
}

/** On this scale, frames whose contrast changes scatter evenly. */
function logOdds(match: number): number {
  return Math.log(match / (1.001 - match));
}

/** `still` is a frame that was not matched, since it is the reference. */
export function flagPoorMatches(frames: readonly FrameMap[], still?: number): FrameMap[] {
  const counts = (frame: number): boolean => frame !== still && frame in frames && hasOwnMap(frames[frame]);
  return frames.map((map, frame) => {
    if (!counts(frame)) return map;
    const around = Array.from({ length: 2 * NEIGHBOURS + 1 }, (_, at) => frame - NEIGHBOURS + at).filter(counts);
    // With fewer, there is no telling which is the odd one.
    if (around.length < 4) return map;
    const usual = median(around.map((other) => frames[other].match));
    const fallOf = (other: number): number => logOdds(usual) - logOdds(frames[other].match);
    const spread = 1.4826 * median(around.map((other) => Math.abs(fallOf(other))));
    const isPoor =
      map.match < (1 - POOR.share) * usual && fallOf(frame) > Math.max(Math.log(POOR.odds), POOR.spreads * spread);
    return isPoor ? { ...map, flag: 'poor-match' } : map;
  });
}
