// The stack workflow: matches each section to several neighbours, and solves for all the maps together. So errors do not
// add up as they do along a chain, and one bad section breaks nothing.
import { during } from '../../contract/progress.js';
import type { Monitor } from '../../contract/registration.js';
import type { Grid } from '../../image/grid.js';
import { determinant } from '../../image/matrix.js';
import type { ImageSource } from '../../image/source.js';
import { traitsOf } from '../../methods/catalogue.js';
import { InputError } from '../../support/errors.js';
import type { AlignedSeries, FrameFlag, FrameMap, SeriesSettings } from '../series/aligned-series.js';
import { storeMap } from '../series/frame-map.js';
import { flagPoorMatches } from '../series/outliers.js';
import { usableFrames } from '../series/series.js';
import { chosenFrame } from '../series/target.js';
import { withoutDrift } from './drift.js';
import { type Link, linkSections, sectionsOf } from './links.js';
import { chainPoses, solveTogether } from './poses.js';
import { solveWarpsTogether, warpLinks } from './warps.js';

/** The share of the progress that the links take, where deformations follow. */
const LINKING = 0.15;

/** Finds every section's map. `resampleFrame` then gives the aligned sections. */
export async function alignStack(
  source: ImageSource,
  { options, to, leftOut = [], fields }: SeriesSettings,
  monitor: Monitor = {},
): Promise<AlignedSeries> {
  const { count, name } = source;
  const usable = usableFrames(count, leftOut);
  const chosen = to === undefined ? undefined : chosenFrame(to, usable, { name, count, noun: 'section' });
  const { deforms } = traitsOf(options);
  const model = options.method === 'rigid' ? 'rigid' : 'affine';
  const grids = Array.from({ length: count }, (_, section) => source.gridOf(section));

  const fitting = { model, similarity: options.similarity, monitor: { checkpoint: monitor.checkpoint } } as const;
  const { links, blank } = await linkSections(source, usable, fitting, during(monitor, 0, deforms ? LINKING : 1));
  if (blank.length === usable.length)
    throw new InputError(`There is nothing to align in ${name}: its sections are blank.`);
  if (chosen !== undefined && blank.includes(chosen))
    throw new InputError(`Section ${chosen} of ${name} is blank. Choose another one to stay.`);
  const still = chosen ?? middleSection(grids, links);
  const grid = grids[still];
  const placement = chainPoses(grids, links, still);
  const { poses: matched, holding, miss } = solveTogether(placement, links, { still, grid, model });
  const poses = withoutDrift(matched, grids, { linked: sectionsOf(holding), still, miss });
  const warps = deforms ? await warpLinks(source, holding, poses, options, during(monitor, LINKING, 1)) : [];
  const fieldOf = solveWarpsTogether(warps, poses, new Set([still, ...placement.laid]), grid);

  const frames: FrameMap[] = [];
  for (const [section, global] of poses.entries()) {
    const isOwn = ({ from, to: later }: Link): boolean => from === section || later === section;
    const match = Math.max(0, ...(deforms ? warps : holding).filter(isOwn).map((link) => link.match));
    const field = deforms && match > 0 && section !== still ? fieldOf(section) : undefined;
    const converged = warps.filter(isOwn).every((warp) => warp.converged);
    const flag = flagOf(section, match, { leftOut, blank, laid: placement.laid });
    frames.push({ ...(await storeMap({ global, field, match, converged }, section, fields)), ...(flag && { flag }) });
    await monitor.checkpoint?.();
  }
  return {
    along: 'sections',
    options,
    to: still,
    referenceFrames: [still],
    grid,
    grids,
    frames: flagPoorMatches(frames),
  };
}

/** The middle one, or the nearest to it that matches another and lies the same side up as most. */
function middleSection(grids: readonly Grid[], links: readonly Link[]): number {
  const middle = grids.length >> 1;
  const nearest = sectionsOf(links).sort((a, b) => Math.abs(a - middle) - Math.abs(b - middle) || a - b);
  const { poses } = chainPoses(grids, links, nearest[0] ?? middle);
  const turned = nearest.filter((section) => determinant(poses[section].matrix) < 0);
  return (2 * turned.length > nearest.length ? turned[0] : nearest[0]) ?? middle;
}

/** A section that was laid on its neighbour, and has links, is where the stack breaks in two. */
function flagOf(
  section: number,
  match: number,
  { leftOut, blank, laid }: Record<'leftOut' | 'blank' | 'laid', readonly number[]>,
): FrameFlag | undefined {
  if (leftOut.includes(section)) return 'left-out';
  if (blank.includes(section)) return 'blank';
  if (match === 0) return 'ruined';
  return laid.includes(section) ? 'poor-match' : undefined;
}
