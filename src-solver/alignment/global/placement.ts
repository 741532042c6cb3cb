// Places the template roughly: from the start that was given, or by a search.
import type { Affine } from '../../image/matrix.js';
import { InputError } from '../../support/errors.js';
import type { AlignmentContext } from '../context.js';
import { type CutOut, isSurrounded, outsideCore, suspectCutOut } from './cut-out.js';
import { type Placement, doubtOf } from './poor-match.js';
import { type Candidate, LEAST_CLEAR_MERIT, isDecisive, merge, rankOf } from './multi-start.js';
import { findMirroredStarts, findStarts, settleStart } from './start.js';

export interface PlacementSettings {
  model: 'rigid' | 'affine';
  start?: Affine;
  roughStart?: Affine;
  /** If false, a reflection is still looked for, so that it can be offered. If absent, it is not. */
  mirror?: boolean;
}

/**
 * A reflection is taken, or offered, if it has this many times the merit, so a symmetric subject is left as it is.
 * Faint merits scatter more.
 */
const MIRROR_GAIN = { clear: 1.15, faint: 1.4 };

function winnerOf(candidates: Candidate[], prefersMirror?: boolean): Placement {
  const [best] = candidates;
  const rivals = candidates
    .filter((other) => other === best || !merge(other, best))
    .map((other) => ({ affine: other.affine, share: rankOf(other) / rankOf(best) }));
  return { affine: best.affine, contest: { merit: best.merit, rivals, prefersMirror } };
}

async function search(subjects: AlignmentContext, { model, mirror }: PlacementSettings): Promise<Placement> {
  const candidates = await findStarts(subjects, model);
  const [best] = candidates;
  if (mirror === undefined || (isDecisive(best) && !mirror)) return winnerOf(candidates);
  const isOpen = candidates.length > 1 || (subjects.dimensions === 2 && best.merit < LEAST_CLEAR_MERIT);
  const reflections = await findMirroredStarts(subjects, model, best, mirror || isOpen);
  const merit = reflections.at(0)?.merit ?? 0;
  const prefersMirror = merit > MIRROR_GAIN[merit < LEAST_CLEAR_MERIT ? 'faint' : 'clear'] * best.merit;
  return prefersMirror && mirror ? winnerOf(reflections) : winnerOf(candidates, prefersMirror);
}

/** A rough start decides where the map goes. The search is made all the same, to tell whether the start was wrong. */
async function follow(
  subjects: AlignmentContext,
  roughStart: Affine,
  { model }: PlacementSettings,
): Promise<Placement> {
  const settled = await settleStart(subjects, roughStart, model);
  const others = isDecisive(settled) ? [] : await findStarts(subjects, model);
  const rivals = others.map(({ affine, merit }) => ({ affine, share: merit / settled.merit }));
  return { affine: settled.affine, contest: { merit: settled.merit, rivals, isGiven: true } };
}

async function placeAsItIs(context: AlignmentContext, settings: PlacementSettings): Promise<Placement> {
  const { start, roughStart } = settings;
  if (roughStart) return follow(context.onSubjects(), roughStart, settings);
  return start ? { affine: start } : search(context.onSubjects(), settings);
}

/** Even its blurred outline would draw a cut-out to the scalp, so it is placed by its core alone. */
async function placeCutOut(
  context: AlignmentContext,
  cutOut: CutOut,
  settings: PlacementSettings,
): Promise<Placement | undefined> {
  const { start, roughStart } = settings;
  const other = context.images[cutOut.role === 'template' ? 'reference' : 'template'].whole;
  if (start && !roughStart) return isSurrounded(cutOut, other, start) ? { affine: start } : undefined;
  const core = context.onSubjects();
  try {
    core.confine(cutOut.role, { wiped: outsideCore(cutOut) });
  } catch (error) {
    // The core is empty or flat.
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const placement = await placeAsItIs(core, settings);
  // A wrong start must not hide the cut. If the search finds it, the start is judged by the core too.
  const found = roughStart && placement.contest?.rivals.at(0);
  if (found && found.share > 1 && isSurrounded(cutOut, other, found.affine)) return placement;
  return isSurrounded(cutOut, other, placement.affine) && !doubtOf(core, placement) ? placement : undefined;
}

/** If one image proves to be cut out of what the other shows, the context is left confined to it. */
export async function place(context: AlignmentContext, settings: PlacementSettings): Promise<Placement> {
  const cutOut = suspectCutOut(context.images);
  const placement = cutOut && (await placeCutOut(context, cutOut, settings));
  if (placement) context.confine(cutOut.role, { mask: cutOut.mask });
  return placement ?? placeAsItIs(context, settings);
}
