// Picks where the alignment starts: a short refinement of each proposal decides, in rounds on ever finer levels.
import { gridCentre } from '../../image/grid.js';
import { type Affine, applyAffine, scale, subtract, timesVector } from '../../image/matrix.js';
import type { AlignmentContext } from '../context.js';
import { magnification } from '../pyramid/level.js';
import { type Candidate, type Round, breakTie, isDecisive, multiStart, withCloseRivals } from './multi-start.js';
import {
  type Family,
  axisStarts,
  landmarkStart,
  plainStarts,
  reflectedStarts,
  votedStarts,
  wideStarts,
} from './proposals.js';

type Model = 'rigid' | 'affine';

const ROUNDS: Record<number, Round[]> = {
  2: [
    { voxels: 2500, candidates: 20, steps: 15 },
    { voxels: 12_000, candidates: 7, steps: 20 },
  ],
  3: [
    { voxels: 20_000, candidates: 10, steps: 15 },
    { voxels: 100_000, candidates: 4, steps: 15 },
  ],
};

/** Unlikely proposals for a volume first pass a level so small that each costs little. `kept` of them go on. */
const SIEVE = { round: { voxels: 4000, candidates: 10, steps: 10 }, kept: 2 };
/** A reflection goes on to the final round if it has this share of the proper map's merit in the first. */
const HOPEFUL = 0.9;
/** One that beats a clear match without rivals is among the most voted. */
const LIKELIEST_REFLECTIONS = 6;

function earlyRound(
  context: AlignmentContext,
  starts: Affine[],
  round: Round,
  { mayScale }: Family,
): Promise<Candidate[]> {
  return multiStart(
    context,
    starts.map((affine) => ({ affine })),
    round,
    mayScale ? 'similarity' : 'rigid',
  );
}

async function sieve(context: AlignmentContext, starts: Affine[], family: Family): Promise<Affine[]> {
  const best = await earlyRound(context, starts, SIEVE.round, family);
  return best.slice(0, SIEVE.kept).map(({ affine }) => affine);
}

async function turnedStarts(context: AlignmentContext, family: Family): Promise<Affine[]> {
  return [
    ...(await sieve(context, axisStarts(context, family), family)),
    ...(await sieve(context, wideStarts(context, family), family)),
  ];
}

/** Subjects of unlike size have many rigid optima. The best lies near their best fit at any scale, with the scale left out. */
async function startAtAnySize(context: AlignmentContext): Promise<{ affine: Affine }> {
  const [[first, final], family] = [ROUNDS[context.dimensions], { mayScale: true, mirrored: false }];
  const rough = await earlyRound(context, votedStarts(context, family), first, family);
  const [{ affine }] = await multiStart(context, rough, final, 'similarity');
  const centre = gridCentre(context.sources.reference.grid);
  const matrix = affine.matrix.map((row) => scale(row, 1 / magnification(affine)));
  return { affine: { matrix, offset: subtract(applyAffine(affine, centre), timesVector(matrix, centre)) } };
}

/** The candidates that are left after both rounds, best first. */
export async function findStarts(context: AlignmentContext, model: Model): Promise<Candidate[]> {
  const [[first, final], family] = [ROUNDS[context.dimensions], { mayScale: model === 'affine', mirrored: false }];
  const likely = [landmarkStart, plainStarts, votedStarts].flatMap((propose) => propose(context, family));
  let rough = await earlyRound(context, likely, first, family);
  if (context.dimensions === 3 && !isDecisive(rough[0])) {
    const turned = await earlyRound(context, await turnedStarts(context, family), first, family);
    rough = withCloseRivals([...rough, ...turned]);
  }
  let rivals = await multiStart(context, rough, final, model);
  if (model === 'rigid' && context.dimensions === 2 && rivals.length > 1)
    rivals = await multiStart(context, [await startAtAnySize(context), ...rivals], final, model);
  return breakTie(context, rivals, final.voxels);
}

/**
 * The reflections that come near the best proper map in merit, best first.
 * @param thorough Whether to try unlikely ones too, and every rotation of a volume.
 */
export async function findMirroredStarts(
  context: AlignmentContext,
  model: Model,
  proper: Candidate,
  thorough: boolean,
): Promise<Candidate[]> {
  const [[first, final], family] = [ROUNDS[context.dimensions], { mayScale: model === 'affine', mirrored: true }];
  const starts = [...landmarkStart(context, family), ...reflectedStarts(context, proper.affine)];
  if (context.dimensions === 2) starts.push(...votedStarts(context, family));
  else if (thorough) starts.push(...(await turnedStarts(context, family)));
  const [{ merit }] = await earlyRound(context, [proper.affine], { ...first, steps: 0 }, family);
  const candidates = thorough ? first.candidates : LIKELIEST_REFLECTIONS;
  const rough = await earlyRound(context, starts, { ...first, candidates, rival: merit }, family);
  const hopeful = rough.filter((candidate) => candidate.merit > HOPEFUL * merit);
  return hopeful.length > 0 ? multiStart(context, hopeful, final, model) : [];
}

/** Lets a given start slide into the nearest optimum on the search's coarse levels, unless it matches better as it is. */
export async function settleStart(context: AlignmentContext, start: Affine, model: Model): Promise<Candidate> {
  const [[first, final], given] = [ROUNDS[context.dimensions], [{ affine: start }]];
  const rough = await multiStart(context, given, first, model === 'rigid' ? 'rigid' : 'similarity');
  const [slid] = await multiStart(context, [...rough, ...given], final, model);
  const [unmoved] = await multiStart(context, given, { ...final, steps: 0 }, model);
  return slid.merit > unmoved.merit ? slid : unmoved;
}
