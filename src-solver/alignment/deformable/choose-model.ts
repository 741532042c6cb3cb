// Decides from the images whether the smooth model is enough, and if not, where the flexible one starts.
import { withScope } from '../../kernels/memory.js';
import type { AlignmentContext } from '../context.js';
import { matchBlocks } from './block-matching.js';
import { untangle } from './compression.js';
import { type CosineModes, modesNear } from './control-grid.js';
import { type LevelSettings, controlGridFor, fitLevel } from './fit-level.js';
import { TEXTURE_FLOOR } from './models.js';
import { displacementOn } from './spline-field.js';

/** Of the smooth fit, and then of the trial. */
interface Mismatches {
  before: number;
  after: number;
}

/** The smooth fit, let go for a few steps under the flexible model. */
export interface Trial extends Mismatches {
  modes: CosineModes;
  /** The same on a coarser level, where most noise is averaged out, and with it what was fitted to the noise. */
  coarse: Mismatches;
}

const TRIAL_STEPS = 15;
/** The steps that the search's result gets to round off its blocks, before it is judged. */
const SEARCH_STEPS = 30;
/** A mismatch that matters little. It is added to both sides, so that halving almost nothing is no gain. */
const SLIGHT_MISMATCH = 0.05;
/** Fitting noise gains under 0.1, and a quiet breath under 0.15. A deep breath gains over 0.2, and another brain more. */
const LEAST_GAIN = 0.18;
/**
 * Noise dilutes that gain, so it is measured again on voxels this many times as wide. There, fitting noise gains under
 * 0.05, a quiet breath in a volume 0.08, and a noisy slice of another brain 0.07 to 0.14.
 */
const COARSER = 2.2;
const LEAST_COARSE_GAIN: Record<number, number> = { 2: 0.06, 3: 0.1 };
/** Images that still differ by more than this do not show the same detail, as two distant sections do not. */
const MOST_MISMATCH = 0.25;
/** The search finds truer matches than the trial, though seldom closer ones. It is kept if it has this share of the gain. */
const SEARCH_SHARE = 0.5;
/** The jumps between blocks are smoothed up to this Jacobian, or their penalty would drown the images. */
const START_JACOBIAN = 0.1;

function mismatches(
  context: AlignmentContext,
  { affine, voxelMm, measure }: LevelSettings,
  deformations: CosineModes[],
): number[] {
  return withScope((scope) => {
    const metric = context.metric(scope, voxelMm, affine);
    return deformations.map((modes) => {
      withScope((scratch) => metric.fixOverlap(affine, displacementOn(scratch, metric.grid, modes)));
      return 1 - (measure === 'correlation' ? metric.scores(measure, TEXTURE_FLOOR) : metric.scores('structure')).mean;
    });
  });
}

/** @param settings Of the flexible model, on the level of the smooth fit. */
export async function tryFlexible(
  context: AlignmentContext,
  settings: LevelSettings,
  smooth: CosineModes,
): Promise<Trial> {
  const model = {
    ...settings.model,
    sharp: false,
    tolerance: () => 0,
    costSettings: { floor: settings.model.costSettings.floor },
  };
  const { modes } = await fitLevel(context, { ...settings, model, steps: TRIAL_STEPS }, smooth);
  const [fine, coarse] = [1, COARSER].map((factor) => {
    const [before, after] = mismatches(context, { ...settings, voxelMm: factor * settings.voxelMm }, [smooth, modes]);
    return { before, after };
  });
  return { modes, ...fine, coarse };
}

/** The share of the smooth fit's mismatch that the flexible model removes. */
export function gainOf({ before, after }: Mismatches): number {
  return (before - after) / (before + SLIGHT_MISMATCH);
}

export function supportsFlexible(trial: Trial): boolean {
  const gains = (mismatch: Mismatches, least: number): boolean =>
    gainOf(mismatch) > least && mismatch.after < MOST_MISMATCH;
  return gains(trial, LEAST_GAIN) || gains(trial.coarse, LEAST_COARSE_GAIN[trial.modes.controlGrid.size.length]);
}

/** The deformation that block matching finds, unless it fits clearly worse than the trial. */
export async function searchWidely(
  context: AlignmentContext,
  settings: LevelSettings,
  searchMm: number,
  trial: Trial,
): Promise<CosineModes | undefined> {
  const shifts = await matchBlocks(context, settings.affine, settings.measure, searchMm);
  const start = untangle(modesNear(controlGridFor(context, settings), shifts), START_JACOBIAN);
  const { modes } = await fitLevel(context, { ...settings, steps: SEARCH_STEPS }, start);
  const [mismatch] = mismatches(context, settings, [modes]);
  return trial.before - mismatch > SEARCH_SHARE * (trial.before - trial.after) ? modes : undefined;
}
