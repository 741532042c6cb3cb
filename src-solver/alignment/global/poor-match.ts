// Whether a rigid or affine map can be trusted. How well two images match says little about that: two stains match
// faintly at best, and a head matches itself fairly well back to front. A true map stands out from all others.
import type { Warning } from '../../contract/registration.js';
import { type Affine, composeAffine, translationAffine } from '../../image/matrix.js';
import { withScope } from '../../kernels/memory.js';
import type { AlignmentContext } from '../context.js';
import { extentMm } from '../pyramid/level.js';
import { areNear, footprint } from './linear.js';
import { LEAST_CLEAR_MERIT } from './multi-start.js';

/** How a placement fared against the others that were tried. */
export interface Contest {
  merit: number;
  /** With their merit as a share of this one's. The placement is among them, since a refinement may stray from it. */
  rivals: { affine: Affine; share: number }[];
  isGiven?: boolean;
  /** A reflection fits clearly better, but was not allowed. */
  prefersMirror?: boolean;
}

export interface Placement {
  affine: Affine;
  /** Absent for a start that is known to be close. */
  contest?: Contest;
}

/**
 * A rival is too good if it lies further off than `apart`, as a share of the subject's size, and has more than `share`
 * of the merit. A near one may be a rougher form of the same answer, so it must be better.
 */
const TOO_GOOD = [
  { apart: 0.25, share: 0.72 },
  { apart: 0.1, share: 0.87 },
];
/** A given start that matches clearly has settled any tie. Only a rival with this many times its merit refutes it. */
const REFUTING = [{ apart: 0.1, share: 1.25 }];

/** The size of the level on which a faint match is tested, and how many of its voxels away the match is by chance. */
const CHANCE = { voxels: { 2: 3000, 3: 12_000 } as Record<number, number>, shift: 5, floor: 0.03 };
/** In standard errors. Windows overlap, and the search has picked the best of many poses, so chance reaches about 9. */
const LEAST_PROMINENCE = 10;

/** By how many standard errors the windows match better under the map than when it is shifted a little. */
function prominence(subjects: AlignmentContext, affine: Affine): number {
  return withScope((scope) => {
    const voxelMm = subjects.spacingFor(CHANCE.voxels[subjects.dimensions]);
    const metric = subjects.metric(scope, voxelMm, affine);
    const { size, direction } = metric.grid;
    const along = (axis: number, voxels: number): number[] => direction.map((row) => row[axis] * voxels * voxelMm);
    const shifts = size.flatMap((_, axis) => [along(axis, -CHANCE.shift), along(axis, CHANCE.shift)]);
    const [own, ...shifted] = [along(0, 0), ...shifts].map((shift) => {
      metric.fixOverlap(composeAffine(affine, translationAffine(shift)));
      return metric.windows(CHANCE.floor);
    });
    let [sum, squares] = [0, 1e-9];
    for (const [at, weight] of own.weights.entries()) {
      const others = shifted.filter(({ weights }) => weights[at] > 0);
      if (others.length === 0) continue;
      const byChance = others.reduce((all, { correlations }) => all + correlations[at] ** 2, 0) / others.length;
      const excess = own.correlations[at] ** 2 - byChance;
      sum += weight * excess;
      squares += weight * excess ** 2;
    }
    return sum / Math.sqrt(squares);
  });
}

/** A sentence on why the placement may be wrong, if anything speaks against it. */
export function doubtOf(subjects: AlignmentContext, { affine, contest }: Placement): string | undefined {
  if (!contest) return undefined;
  const { merit, rivals, isGiven } = contest;
  const isFaint = merit < LEAST_CLEAR_MERIT;
  if (isFaint && prominence(subjects, affine) < LEAST_PROMINENCE)
    return 'The images match little better than chance, so the alignment may be wrong.';
  const { grid } = subjects.sources.reference;
  const [own, sizeMm] = [footprint(affine, grid), Math.max(...extentMm(grid))];
  const hasRival = (isGiven && !isFaint ? REFUTING : TOO_GOOD).some(({ apart, share }) =>
    rivals.some((rival) => rival.share > share && !areNear(footprint(rival.affine, grid), own, apart * sizeMm)),
  );
  if (!hasRival) return undefined;
  return `A quite different alignment fits ${isGiven ? 'as well or better' : 'about as well'}, so this one may be wrong.`;
}

const MIRRORED: Warning = {
  code: 'poor-match',
  message:
    'The mirror image of the template fits clearly better, so this alignment is probably wrong. A section may lie face ' +
    'down, or a header may have left and right swapped. If so, allow a reflection with --mirror.',
  remedy: { mirror: true },
};

/** @param placement With the map as it was finally refined. */
export function poorMatchWarnings(subjects: AlignmentContext, placement: Placement): Warning[] {
  const finding = doubtOf(subjects, placement);
  if (placement.contest?.prefersMirror) return [MIRRORED];
  if (!finding) return [];
  const help = placement.contest?.isGiven
    ? ', or register without the start.'
    : subjects.landmarks.length > 0
      ? ', and check the landmarks.'
      : '; a mask or a few landmarks can guide the alignment.';
  return [{ code: 'poor-match', message: `${finding} Check the overlay before you use the result${help}` }];
}
