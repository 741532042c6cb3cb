// Aligns a pair in each direction, and makes the two fits alike in kind. Every choice here treats both directions the same.
import type { Survey } from '../../contract/check.js';
import { during, inBackground } from '../../contract/progress.js';
import type { ImagePair, Monitor } from '../../contract/registration.js';
import { roundTrip, seenInTemplate } from '../../doubt/evidence.js';
import { reversed } from '../../doubt/second-opinions.js';
import { surveyPair } from '../../doubt/survey.js';
import { invertAffine } from '../../image/matrix.js';
import { quantile } from '../../image/quantiles.js';
import { chainField } from '../../transform/evaluate-chain.js';
import { type AlignOptions, alignAnatomy } from '../align.js';

export type OneWay = Awaited<ReturnType<typeof alignAnatomy>>;

export interface BothWays {
  /** From the reference to the template, and the other way. */
  fits: OneWay[];
  /** By how much a typical point of the subject misses itself, taken there by one fit and back by the other. */
  gapMm: number;
  /** Points that are nearer than this count as the same spot. */
  toleranceMm: number;
}

/** The share of the progress that the first fit in each direction takes. Further fits are rare. */
const EACH_WAY = 0.48;
const WAYS = [0, 1];

function gapOf(surveys: Survey[], fits: OneWay[]): number {
  const fields = WAYS.map((way) => chainField(fits[way].transform.chain, surveys[way].grid));
  const [ahead, back] = WAYS.map((way) => {
    const [{ subject }, seen] = [surveys[way], seenInTemplate(surveys[way], fields[way])];
    const misses = roundTrip(fields[way], fields[1 - way]);
    const counted = misses.filter((_, at) => subject[at] && seen[at]);
    return quantile(counted.length > 0 ? counted : misses, 0.5);
  });
  return (ahead + back) / 2;
}

function isPoor({ warnings }: OneWay): boolean {
  return warnings.some(({ code }) => code === 'poor-match');
}

/** Of two pairs of fits: the one that nothing speaks against, or else the one that matches better. */
function betterOf(first: OneWay[], second: OneWay[]): OneWay[] {
  if (first.some(isPoor) !== second.some(isPoor)) return first.some(isPoor) ? second : first;
  const match = ([ahead, back]: OneWay[]): number => ahead.similarity.after + back.similarity.after;
  return match(first) >= match(second) ? first : second;
}

export async function alignBothWays(pair: ImagePair, given: AlignOptions, monitor: Monitor): Promise<BothWays> {
  const pairs = [pair, reversed(pair)];
  const monitors = [during(monitor, 0, EACH_WAY), inBackground(during(monitor, EACH_WAY, 2 * EACH_WAY))];
  const starts = [given.roughStart, given.roughStart && invertAffine(given.roughStart)];
  let options = given;
  const align = (way: number, known: Partial<AlignOptions> = {}): Promise<OneWay> =>
    alignAnatomy(pairs[way], { ...options, roughStart: starts[way], ...known }, monitors[way]);
  let fits = [await align(0), await align(1)];

  /** Where only one direction made a choice, the other is fitted again with it. */
  async function share(choice: Partial<AlignOptions>, hasChosen: (fit: OneWay) => boolean): Promise<void> {
    if (!fits.some(hasChosen)) return;
    options = { ...options, ...choice };
    for (const way of WAYS) if (!hasChosen(fits[way])) fits[way] = await align(way);
  }
  await share({ similarity: 'mutual-information' }, ({ similarity }) => similarity.measure === 'mutual-information');
  options = { ...options, similarity: fits[0].similarity.measure };

  const surveys = pairs.map(surveyPair);
  const toleranceMm = (surveys[0].toleranceMm + surveys[1].toleranceMm) / 2;
  // A search may have gone astray in one direction, so each is tried from where the other ended.
  if (gapOf(surveys, fits) > toleranceMm) {
    const others = WAYS.map((way) => invertAffine(fits[1 - way].transform.global));
    const follow = (way: number): Promise<OneWay> => align(way, { start: others[way], roughStart: undefined });
    const [ledAhead, ledBack] = [
      [fits[0], await follow(1)],
      [await follow(0), fits[1]],
    ];
    fits = betterOf(ledAhead, ledBack);
    for (const way of WAYS) starts[way] = fits[way].transform.global;
  }
  await share({ model: 'flexible' }, ({ deformation }) => deformation?.model === 'flexible');
  return { fits, gapMm: gapOf(surveys, fits), toleranceMm };
}
