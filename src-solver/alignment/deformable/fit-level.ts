// Fits a deformation on one level of the pyramid.
import type { Affine } from '../../image/matrix.js';
import { withScope, withScopeAsync } from '../../kernels/memory.js';
import { type Minimum, type Step, minimise } from '../../numerics/lbfgs.js';
import type { Job } from '../job.js';
import type { SimilarityMeasure } from '../metric/metric.js';
import { type ControlGrid, type Spectrum, createControlGrid, refineSpectrum } from './control-grid.js';
import { Deformation } from './deformation.js';
import type { Model } from './models.js';
import { displacementOn } from './spline-field.js';

export interface LevelFit extends Minimum {
  spectrum: Spectrum;
  /** One minus the mean local correlation. */
  mismatch: number;
}

export interface LevelPlan {
  affine: Affine;
  measure: SimilarityMeasure;
  voxelMm: number;
  model: Model;
  steps: number;
  onStep?(step: Step): Promise<void> | undefined;
}

/** The length of the first step, as a root mean square in voxels. */
const FIRST_STEP = 0.03;

export function controlGridFor(job: Job, { model, voxelMm }: LevelPlan): ControlGrid {
  return createControlGrid(job.sources.reference.grid, model.voxelsPerNode * voxelMm);
}

export function fitLevel(job: Job, plan: LevelPlan, from?: Spectrum): Promise<LevelFit> {
  const { affine, measure, voxelMm, model, steps, onStep = () => job.monitor.checkpoint?.() } = plan;
  return withScopeAsync(async (scope) => {
    const metric = job.metric(scope, voxelMm, affine, model.sharp);
    await job.monitor.checkpoint?.();
    withScope((scratch) => metric.fixOverlap(affine, from && displacementOn(scratch, metric.grid, from)));
    const mismatch = 1 - metric.scores('correlation').mean;
    await job.monitor.checkpoint?.();
    const stiffness = model.stiffness(mismatch);
    const deformation = new Deformation(
      scope,
      { affine, measure, voxelMm, stiffness, metric, landmarks: job.landmarks, emphasis: model.emphasis },
      refineSpectrum(controlGridFor(job, plan), from),
    );
    const minimum = await minimise(
      (point, gradient) => deformation.cost(point, gradient),
      deformation.point,
      { steps, firstStep: FIRST_STEP, tolerance: model.tolerance(mismatch) },
      onStep,
    );
    return { ...minimum, spectrum: deformation.spectrum(), mismatch: 1 - metric.scores('correlation').mean };
  });
}
