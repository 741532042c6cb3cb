// Makes sure that a map has no fold.
import type { Grid } from '../../image/grid.js';
import { type Affine, determinant } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import type { Monitor } from '../../contract/registration.js';
import { jacobianOf } from '../../transform/field.js';
import type { DisplacementField } from '../../transform/transform.js';
import { untangle } from './compression.js';
import type { CosineModes } from './control-grid.js';
import { fieldOf } from './spline-field.js';

export interface Unfolded {
  modes: CosineModes;
  /** All of φ. */
  field: DisplacementField;
  /** Whether the whole deformation had to be scaled back, so that it no longer fits the images. */
  retreated: boolean;
}

/** Below this the inverse is ill-conditioned, and interpolation between voxels could hide a fold. */
const LEAST_JACOBIAN = 0.02;
/** The Jacobians to which the control grid is repaired in turn. Its cells bound the spline's Jacobian only roughly. */
const REPAIRS = [0.05, 0.15, 0.3];
/** The share of the deformation that each retreat keeps. */
const RETREAT = 0.9;

function folds(field: DisplacementField, affine: Affine): boolean {
  return statisticsOf(jacobianOf(field, affine).data).min <= LEAST_JACOBIAN * Math.abs(determinant(affine.matrix));
}

/** Smooths the map where it collapses, and checks every voxel of the grid. If that fails, it retreats towards `affine`. */
export async function unfold(modes: CosineModes, affine: Affine, grid: Grid, monitor: Monitor): Promise<Unfolded> {
  for (let attempt = 0; ; attempt++) {
    const retreated = attempt >= REPAIRS.length;
    modes = retreated
      ? { ...modes, amplitudes: modes.amplitudes.map((amplitude) => RETREAT * amplitude) }
      : untangle(modes, REPAIRS[attempt]);
    const field = fieldOf(modes, affine, grid);
    if (!folds(field, affine)) return { modes, field, retreated };
    await monitor.checkpoint?.();
  }
}
