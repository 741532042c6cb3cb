import { type Vector, dot } from '../../../image/matrix.js';
import { type LinearModel, centred, residualOf } from './linear-model.js';
import { type Variable, mean, valuesAt } from './variables.js';

/** One voxel against the tested variable. The least-squares line through the points has the model's slope. */
export interface VoxelPlot {
  /** One for each row of the model. Its μ is without what the covariates and the subject's own intercept explain. */
  points: { scans: readonly number[]; value: number; mu: number }[];
  /** The line is μ = intercept + effect · value. */
  intercept: number;
  effect: number;
}

/** @param mu At the voxel, for each scan. */
export function voxelPlot(mu: Vector, tested: Variable, model: LinearModel): VoxelPlot {
  const [own, values] = [mu, tested.values].map((all) => model.rows.map((scans) => mean(valuesAt(all, scans))));
  const effect = dot(own, model.tested) / model.testedLength;
  const intercept = mean(own) - effect * mean(values);
  const residuals = residualOf(centred(own, model.blocks), [...model.covariates, model.tested]);
  const points = model.rows.map((scans, row) => ({
    scans,
    value: values[row],
    mu: intercept + effect * values[row] + residuals[row],
  }));
  return { points, intercept, effect };
}
