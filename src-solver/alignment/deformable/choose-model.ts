// Decides from the images whether the smooth model is enough, and if not, where the flexible one starts.
import { withScope } from '../../kernels/memory.js';
import type { Job } from '../job.js';
import { matchBlocks } from './block-matching.js';
import { untangle } from './compression.js';
import { type Spectrum, spectrumNear } from './control-grid.js';
import { type LevelPlan, controlGridFor, fitLevel } from './fit-level.js';
import { TEXTURE_FLOOR } from './models.js';
import { displacementOn } from './spline-field.js';

/** The smooth fit, let go for a few steps under the flexible model. */
export interface Trial {
  spectrum: Spectrum;
  /** The mismatch of the smooth fit, and then of this one. */
  before: number;
  after: number;
}

const TRIAL_STEPS = 15;
/** The steps that the search's result gets to round off its blocks, before it is judged. */
const SEARCH_STEPS = 30;
/** A mismatch that matters little. It is added to both sides, so that halving almost nothing is no gain. */
const SLIGHT_MISMATCH = 0.05;
/** Fitting noise gains under 0.1, and a quiet breath under 0.15. A deep breath gains over 0.2, and another brain more. */
const LEAST_GAIN = 0.18;
/** Images that still differ by more than this do not show the same detail, as two distant sections do not. */
const MOST_MISMATCH = 0.25;
/** The search finds truer matches than the trial, though seldom closer ones. It is kept if it has this share of the gain. */
const SEARCH_SHARE = 0.5;
/** The jumps between blocks are smoothed up to this Jacobian, or their penalty would drown the images. */
const START_JACOBIAN = 0.1;

function mismatches(job: Job, { affine, voxelMm, measure }: LevelPlan, spectra: Spectrum[]): number[] {
  return withScope((scope) => {
    const metric = job.metric(scope, voxelMm, affine);
    return spectra.map((spectrum) => {
      withScope((scratch) => metric.fixOverlap(affine, displacementOn(scratch, metric.grid, spectrum)));
      return 1 - (measure === 'correlation' ? metric.scores(measure, TEXTURE_FLOOR) : metric.scores('structure')).mean;
    });
  });
}

/** @param plan Of the flexible model, on the level of the smooth fit. */
export async function tryFlexible(job: Job, plan: LevelPlan, smooth: Spectrum): Promise<Trial> {
  const model = { ...plan.model, sharp: false, tolerance: () => 0, emphasis: { floor: plan.model.emphasis.floor } };
  const { spectrum } = await fitLevel(job, { ...plan, model, steps: TRIAL_STEPS }, smooth);
  const [before, after] = mismatches(job, plan, [smooth, spectrum]);
  return { spectrum, before, after };
}

/** The share of the smooth fit's mismatch that the flexible model removes. */
export function gainOf({ before, after }: Trial): number {
  return (before - after) / (before + SLIGHT_MISMATCH);
}

export function supportsFlexible(trial: Trial): boolean {
  return gainOf(trial) > LEAST_GAIN && trial.after < MOST_MISMATCH;
}

/** The deformation that block matching finds, unless it fits clearly worse than the trial. */
export async function searchWidely(
  job: Job,
  plan: LevelPlan,
  searchMm: number,
  trial: Trial,
): Promise<Spectrum | undefined> {
  const shifts = await matchBlocks(job, plan.affine, plan.measure, searchMm);
  const start = untangle(spectrumNear(controlGridFor(job, plan), shifts), START_JACOBIAN);
  const { spectrum } = await fitLevel(job, { ...plan, steps: SEARCH_STEPS }, start);
  const [mismatch] = mismatches(job, plan, [spectrum]);
  return trial.before - mismatch > SEARCH_SHARE * (trial.before - trial.after) ? spectrum : undefined;
}
