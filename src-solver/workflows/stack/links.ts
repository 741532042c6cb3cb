// Matches each section to the few before it.
import type { Monitor } from '../../contract/registration.js';
import type { Image } from '../../image/image.js';
import { type Affine, composeAffine, invertAffine } from '../../image/matrix.js';
import type { ImageSource } from '../../image/source.js';
import { reduceImage, sizeAtStep, stepFor } from '../../large/reduce.js';
import { median } from '../../numerics/median.js';
import { CHANCE_MATCH } from '../series/outliers.js';
import { type FitSettings, Reference, isBlank } from '../series/reference.js';

/** A map that takes the points of one section to those of a later one. */
export interface Link {
  from: number;
  to: number;
  global: Affine;
  match: number;
}

/** How many sections back each is matched. So two ruined ones in a row break nothing, even if they seem to match. */
const REACH = 3;
/** Sections that match nothing before them may be the start of a new run. They stay in reach for so many sections. */
const STRAYS = 2;
/** With less than this share of the usual match, a link is not trusted as the start for the next. */
const DOUBTFUL = 0.6;
/** A wrong pose seldom reaches this match. */
const CLEAR_MATCH = 0.1;
/** A further section is matched to the last detail only if it is this alike. Otherwise they have no such detail in common. */
const ALIKE = 0.4;
/** A rigid or affine map gains nothing from more pixels. */
const MOST_PIXELS = 1_500_000;

interface Held {
  section: number;
  reference: Reference;
  /** Its links from earlier sections. */
  links: Link[];
  isLinked: boolean;
}

/** Those that the links join, in order. */
export function sectionsOf(links: readonly Link[]): number[] {
  return [...new Set(links.flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
}

function reduced(image: Image): Image {
  return reduceImage(image, sizeAtStep(image.grid, stepFor(image.grid, MOST_PIXELS)));
}

/** The map from `earlier` to the section that `known` leads to, by way of the links that are held. */
function startFrom(earlier: Held, known: Link, held: readonly Held[]): Affine | undefined {
  const via = held.find(({ section }) => section === known.from)!;
  const ahead = via.links.find(({ from }) => from === earlier.section);
  const back = earlier.links.find(({ from }) => from === via.section);
  const step = ahead?.global ?? (back && invertAffine(back.global));
  return step && composeAffine(known.global, step);
}

/** The nearest section is searched. The map to it is the start for the others, unless it is in doubt. */
async function linkBack(
  section: number,
  image: Image,
  held: readonly Held[],
  settings: FitSettings,
  known: Link[] = [],
): Promise<Link[]> {
  const links = [...known];
  for (const earlier of held.toReversed()) {
    if (known.some(({ from }) => from === earlier.section)) continue;
    const { reference } = earlier;
    const trusted = links.find(({ match }) => match >= Math.max(CLEAR_MATCH, DOUBTFUL * (settings.usual ?? Infinity)));
    const start = trusted && startFrom(earlier, trusted, held);
    const first = await (start ? reference.refine(image, start, settings, 'rough') : reference.search(image, settings));
    const { global, match } =
      start && first.match > ALIKE ? await reference.refine(image, first.global, settings) : first;
    if (match >= CHANCE_MATCH) links.push({ from: earlier.section, to: section, global, match });
  }
  return links;
}

/** If no quick search finds a clear match, the nearest sound section is searched thoroughly. */
async function linksOf(section: number, image: Image, held: readonly Held[], settings: FitSettings): Promise<Link[]> {
  const quick = await linkBack(section, image, held, settings);
  const best = Math.max(CHANCE_MATCH, ...quick.map(({ match }) => match));
  const nearest = held.findLast(({ isLinked }) => isLinked) ?? held.at(-1);
  if (!nearest || best >= Math.max(CLEAR_MATCH, DOUBTFUL * (settings.usual ?? 0))) return quick;
  const { global, match } = await nearest.reference.search(image, settings, true);
  if (match <= best) return quick;
  return linkBack(section, image, held, { ...settings, usual: match }, [
    { from: nearest.section, to: section, global, match },
  ]);
}

/** Also says which sections are blank. */
export async function linkSections(
  source: ImageSource,
  usable: readonly number[],
  settings: FitSettings,
  monitor: Monitor,
): Promise<{ links: Link[]; blank: number[] }> {
  const [links, blank, best]: [Link[], number[], number[]] = [[], [], []];
  let held: Held[] = [];
  try {
    for (const [done, section] of usable.entries()) {
      monitor.onProgress?.({ stage: 'Matching the sections', fraction: done / usable.length });
      await monitor.checkpoint?.();
      const image = reduced((await source.read(section)).image);
      if (isBlank(image)) {
        blank.push(section);
        continue;
      }
      const usual = best.length > 0 ? median(best.slice(-10)) : undefined;
      const own = await linksOf(section, image, held, { ...settings, usual });
      links.push(...own);
      if (own.length > 0) best.push(Math.max(...own.map(({ match }) => match)));
      for (const earlier of held) earlier.isLinked ||= own.some(({ from }) => from === earlier.section);
      held.push({ section, reference: new Reference(image), links: own, isLinked: own.length > 0 });
      const stale = [
        ...held.filter(({ isLinked }) => isLinked).slice(0, -REACH),
        ...held.filter(({ isLinked }, at) => !isLinked && at < held.length - STRAYS),
      ];
      for (const { reference } of stale) reference.release();
      held = held.filter((one) => !stale.includes(one));
    }
  } finally {
    for (const { reference } of held) reference.release();
  }
  return { links, blank };
}
