// The rigid or affine maps of all sections at once, from the links between them.
import { type Grid, gridCentre } from '../../image/grid.js';
import {
  type Affine,
  composeAffine,
  determinant,
  invertAffine,
  subtract,
  translationAffine,
} from '../../image/matrix.js';
import { median } from '../../numerics/median.js';
import { type Change, changeOf, mapOf, radiusOf, strainOf } from './changes.js';
import type { Link } from './links.js';
import { solveNetwork } from './network.js';

const ROUNDS = 8;
/** A link counts half if it misses by this many times the median link, or by this share of the section's size. */
const TOLERATED = { medians: 3, share: 0.01 };
/**
 * Matching alone would turn a cone into a cylinder, and let errors of scale multiply. So in a stack of this many
 * sections or more, each is drawn towards its own shape, with this share of a link's weight.
 */
export const OWN_SHAPE = { sections: 8, weight: 0.05 };
/** A larger strain is another magnification, and not the work of the knife. */
const MOST_STRAIN = 0.2;

/** The inverse of the variance of a link's error, up to a factor. Oblique tissue adds an error with each section between. */
export function weightOf({ from, to, match }: Link): number {
  return match / (1.05 - match) / (to - from) ** 2;
}

export interface Placement {
  /** From the section that stays to each one. */
  poses: Affine[];
  /** Sections that no link joins to that one, each of which was laid centre on centre with its neighbour. */
  laid: number[];
}

/** Grows a tree from the section that stays, always along the best link, so that a false link is seldom in it. */
export function chainPoses(grids: readonly Grid[], links: readonly Link[], still: number): Placement {
  const poses = new Map([[still, translationAffine([0, 0])]]);
  const [ranked, laid] = [links.toSorted((a, b) => b.match - a.match), [] as number[]];
  while (poses.size < grids.length) {
    const link = ranked.find(({ from, to }) => poses.has(from) !== poses.has(to));
    if (link && poses.has(link.from)) poses.set(link.to, composeAffine(link.global, poses.get(link.from)!));
    else if (link) poses.set(link.from, composeAffine(invertAffine(link.global), poses.get(link.to)!));
    else {
      const next = grids.findIndex((_, at) => !poses.has(at) && (poses.has(at - 1) || poses.has(at + 1)));
      const beside = poses.has(next - 1) ? next - 1 : next + 1;
      const shift = translationAffine(subtract(gridCentre(grids[next]), gridCentre(grids[beside])));
      const pose = composeAffine(shift, poses.get(beside)!);
      const isFaceUp = determinant(pose.matrix) > 0;
      poses.set(next, isFaceUp ? pose : translationAffine(subtract(gridCentre(grids[next]), gridCentre(grids[still]))));
      laid.push(next);
    }
  }
  return { poses: grids.map((_, section) => poses.get(section)!), laid };
}

/** Moves all sections so that the links agree as well as they can. Returns the links that then hold, and their median miss in mm. */
export function solveTogether(
  { poses: first, laid }: Placement,
  links: readonly Link[],
  { still, grid, model }: { still: number; grid: Grid; model: 'rigid' | 'affine' },
): { poses: Affine[]; holding: Link[]; miss: number } {
  let [poses, holding, miss] = [first, [...links], 0];
  const [centre, fixed] = [gridCentre(grid), new Set([still, ...laid])];
  const radius = radiusOf(grid);
  const pullWeight = poses.length >= OWN_SHAPE.sections ? OWN_SHAPE.weight * median(links.map(weightOf)) : 0;
  for (let round = 0; round < ROUNDS && links.length > 0; round++) {
    const gaps = links.map(({ from, to, global }) =>
      composeAffine(invertAffine(poses[to]), composeAffine(global, poses[from])),
    );
    const changes = gaps.map((gap) => changeOf(gap, centre));
    const misses = changes.map(({ motion: [x, y, turn], strain }, at) =>
      determinant(gaps[at].matrix) > 0 ? Math.hypot(x, y, radius * turn, radius * Math.hypot(...strain)) : Infinity,
    );
    miss = median(misses);
    const tolerated = Math.max(TOLERATED.medians * miss, TOLERATED.share * 4 * radius);
    const trust = misses.map((own) => 1 / (1 + (own / tolerated) ** 4) || 0);
    const differences = (part: keyof Change): Parameters<typeof solveNetwork>[1] =>
      links.map((link, at) => ({ ...link, weight: trust[at] * weightOf(link), values: changes[at][part] }));
    const motions = solveNetwork(poses.length, differences('motion'), fixed);
    const strains =
      model === 'affine' &&
      solveNetwork(poses.length, differences('strain'), fixed, (section) => {
        const values = strainOf(poses[section].matrix).map((strain) => -strain);
        return Math.hypot(...values) < MOST_STRAIN ? { weight: pullWeight, values } : undefined;
      });
    poses = poses.map((pose, at) => composeAffine(pose, mapOf(motions[at], strains ? strains[at] : [0, 0, 0], centre)));
    holding = links.filter((_, at) => trust[at] > 0.1);
  }
  return { poses, holding, miss };
}
