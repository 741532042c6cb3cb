// The deformable stage, coarse to fine.
import type { Affine } from '../../image/matrix.js';
import type { Minimum } from '../../numerics/lbfgs.js';
import type { DisplacementField } from '../../transform/transform.js';
import type { ModelName } from '../../contract/options.js';
import type { ChosenModel } from '../../contract/method-reports.js';
import type { AlignmentContext } from '../context.js';
import type { SimilarityMeasure } from '../metric/metric.js';
import { levelGrid, spacingFor } from '../pyramid/level.js';
import { gainOf, searchWidely, supportsFlexible, tryFlexible } from './choose-model.js';
import type { CosineModes } from './control-grid.js';
import { type LevelFit, type LevelSettings, fitLevel } from './fit-level.js';
import { type Model, detailModel, flexibleModel, smoothModel } from './models.js';
import { fieldOf } from './spline-field.js';
import { unfold } from './unfold.js';

export interface DeformationOptions {
  model: ModelName | 'auto';
  /** A factor on the model's own stiffness. */
  stiffness: number;
  quick: boolean;
  /** Follows small changes of size too, where the images show the same detail. */
  detail?: boolean;
}

type Choice = Omit<ChosenModel, 'nodeSpacing'>;

export interface DeformationFit extends Minimum {
  modes: CosineModes;
  /** All of φ, on the reference's grid. */
  field: DisplacementField;
  chosen: ChosenModel;
}

// The sizes of levels in voxels, by dimension.
const COARSEST_VOXELS: Record<number, number> = { 2: 1500, 3: 8000 };
const FINEST_VOXELS: Record<number, number> = { 2: 1_500_000, 3: 3_000_000 };
/** The smooth model follows no finer detail than this shows, and a volume's finest level takes most of the time. */
const SMOOTH_VOXELS: Record<number, number> = { 2: 1_500_000, 3: 1_000_000 };
const QUICK_VOXELS: Record<number, number> = { 2: 70_000, 3: 300_000 };
/** Fine enough to show a thin wall beside an organ. The time of block matching grows with the square of this. */
const SEARCH_VOXELS: Record<number, number> = { 2: 16_000, 3: 300_000 };
/** The model is chosen on the first level whose voxels are at most this many times the search's. */
const CHOICE_COARSENESS = 1.5;
const MOST_STEPS = 400;
/** Two scans of one subject are left with less mismatch than this. With more, finer detail would be chance. */
const MOST_MISMATCH_FOR_DETAIL = 0.2;
/** Scans settle within these. The level only refines a fit that has converged, so to run out is no failure. */
const DETAIL_STEPS = 60;

/** For `deformRoughly`. It bends more freely than the smooth model, since it has few steps in which to do so. */
const ROUGH = { steps: 20, bending: 100, compression: 1000 };

/** A quick deformation for any contrast, down to voxels of `finestMm`. */
export async function deformRoughly(context: AlignmentContext, affine: Affine, finestMm: number): Promise<CosineModes> {
  const measure = 'mutual-information';
  const { steps, ...weights } = ROUGH;
  const smooth = smoothModel({ measure, dimensions: context.dimensions, factor: 1, remaining: 0 });
  const model: Model = { ...smooth, stiffness: (mismatch) => ({ ...smooth.stiffness(mismatch), ...weights }) };
  const { modes } = await fitLevel(context, { affine, measure, model, steps, voxelMm: 2 * finestMm });
  return (await fitLevel(context, { affine, measure, model, steps, voxelMm: finestMm }, modes)).modes;
}

export async function fitDeformation(
  context: AlignmentContext,
  { affine, measure }: { affine: Affine; measure: SimilarityMeasure },
  options: DeformationOptions,
): Promise<DeformationFit> {
  const { dimensions, monitor } = context;
  const mostVoxels = (options.quick ? QUICK_VOXELS : FINEST_VOXELS)[dimensions];
  const spacings = context.spacings(context.spacingFor(COARSEST_VOXELS[dimensions]), mostVoxels, affine);
  const searchMm = spacingFor(context.sources.reference.grid, SEARCH_VOXELS[dimensions]);
  const smoothMm = spacingFor(context.sources.reference.grid, SMOOTH_VOXELS[dimensions]);
  const last = spacings.length - 1;
  const choiceLevel = spacings.findIndex((voxelMm, level) => level === last || voxelMm < CHOICE_COARSENESS * searchMm);
  const fits: LevelFit[] = [];
  // The choice is made at the default stiffness, so that the user's factor does not change the model.
  let factor = options.model === 'auto' ? 1 : options.stiffness;

  function settingsAt(level: number, name: ModelName): LevelSettings {
    const setting = { measure, dimensions, factor, remaining: last - level, disagreement: fits.at(0)?.mismatch };
    const model = name === 'smooth' ? smoothModel(setting) : flexibleModel(setting);
    const voxelMm = name === 'smooth' ? Math.max(smoothMm, spacings[level]) : spacings[level];
    return { affine, measure, model, voxelMm, steps: MOST_STEPS };
  }

  async function fitLevels(name: ModelName, first: number, final: number, from?: CosineModes): Promise<void> {
    for (let level = first; level <= final; level++) {
      const onStep = context.nextLevel('Deforming', 0.2 + 0.78 / 2 ** (last - level));
      fits[level] = await fitLevel(context, { ...settingsAt(level, name), onStep }, from);
      from = fits[level].modes;
      if (level < last) monitor.onLevel?.(fieldOf(from, affine, levelGrid(context.referenceGrid, spacings[level])));
    }
  }

  /** Chooses the model, and fits the remaining levels with it. */
  async function chooseModelAndFinish(smooth: CosineModes): Promise<Choice> {
    const settings = settingsAt(choiceLevel, 'flexible');
    // Across two contrasts a flexible map would fit the difference in where each draws a boundary.
    const isOpen = options.model === 'auto' ? measure === 'correlation' : options.model === 'flexible';
    const trial = isOpen ? await tryFlexible(context, settings, smooth) : undefined;
    if (!trial || (options.model === 'auto' && !supportsFlexible(trial))) {
      const isRefitted = factor !== options.stiffness;
      factor = options.stiffness;
      await (isRefitted ? fitLevels('smooth', 0, last) : fitLevels('smooth', choiceLevel + 1, last, smooth));
      return { model: 'smooth', ...(trial && { gain: gainOf(trial) }), blockMatching: false };
    }
    await context.advance('Searching for large motion', 0);
    const found = await searchWidely(context, settings, searchMm, trial);
    factor = options.stiffness;
    await fitLevels('flexible', found ? Math.min(choiceLevel + 1, last) : choiceLevel, last, found ?? trial.modes);
    return { model: 'flexible', gain: gainOf(trial), blockMatching: found !== undefined };
  }

  async function addDetail(): Promise<void> {
    const model = detailModel({ measure, dimensions, factor, remaining: 0, disagreement: fits[0].mismatch });
    const onStep = context.nextLevel('Following the detail', 0.99);
    const settings = { ...settingsAt(last, 'smooth'), model, steps: DETAIL_STEPS, onStep };
    fits[last].modes = (await fitLevel(context, settings, fits[last].modes)).modes;
  }

  await fitLevels('smooth', 0, choiceLevel);
  const choice = await chooseModelAndFinish(fits[choiceLevel].modes);
  const showsDetail = measure === 'correlation' && fits[last].mismatch < MOST_MISMATCH_FOR_DETAIL;
  if (options.detail && choice.model === 'smooth' && showsDetail) await addDetail();
  const { converged, residual } = fits[last];
  const { modes, field, retreated } = await unfold(fits[last].modes, affine, context.referenceGrid, monitor);
  const { size, boxMm } = modes.controlGrid;
  const nodeSpacing = size.map((nodes, axis) => boxMm[axis] / nodes);
  return { modes, field, converged: converged && !retreated, residual, chosen: { ...choice, nodeSpacing } };
}
