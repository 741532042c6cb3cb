// Fits a deformation on one level of the pyramid.
import type { Affine } from '../../image/matrix.js';
import { withScope, withScopeAsync } from '../../kernels/memory.js';
import { type Minimum, type Step, minimise } from '../../numerics/lbfgs.js';
import type { AlignmentContext } from '../context.js';
import type { SimilarityMeasure } from '../metric/metric.js';
import { type ControlGrid, type CosineModes, createControlGrid, refineModes } from './control-grid.js';
import { Deformation } from './deformation.js';
import type { Model } from './models.js';
import { displacementOn } from './spline-field.js';

export interface LevelFit extends Minimum {
  modes: CosineModes;
  /** One minus the mean local correlation. */
  mismatch: number;
}

export interface LevelSettings {
  affine: Affine;
  measure: SimilarityMeasure;
  voxelMm: number;
  model: Model;
  steps: number;
  onStep?(step: Step): Promise<void> | undefined;
}

/** The length of the first step, as a root mean square in voxels. */
const FIRST_STEP = 0.03;

export function controlGridFor(context: AlignmentContext, { model, voxelMm }: LevelSettings): ControlGrid {
  return createControlGrid(context.sources.reference.grid, model.voxelsPerNode * voxelMm);
}

export function fitLevel(context: AlignmentContext, settings: LevelSettings, from?: CosineModes): Promise<LevelFit> {
  const { affine, measure, voxelMm, model, steps, onStep = () => context.monitor.checkpoint?.() } = settings;
  return withScopeAsync(async (scope) => {
    const metric = context.metric(scope, voxelMm, affine, model.sharp ? 'sharp' : 'plain');
    await context.monitor.checkpoint?.();
    withScope((scratch) => metric.fixOverlap(affine, from && displacementOn(scratch, metric.grid, from)));
    const mismatch = 1 - metric.scores('correlation').mean;
    await context.monitor.checkpoint?.();
    const stiffness = model.stiffness(mismatch);
    const deformation = new Deformation(
      scope,
      { affine, measure, voxelMm, stiffness, metric, landmarks: context.landmarks, costSettings: model.costSettings },
      refineModes(controlGridFor(context, settings), from),
    );
    const minimum = await minimise(
      (point, gradient) => deformation.cost(point, gradient),
      deformation.point,
      { steps, firstStep: FIRST_STEP, tolerance: model.tolerance(mismatch) },
      onStep,
    );
    return { ...minimum, modes: deformation.modes(), mismatch: 1 - metric.scores('correlation').mean };
  });
}
