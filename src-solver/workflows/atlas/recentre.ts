// A subject's map from the finished atlas: back to the atlas of the last round, and on by that round's map. The mean
// of these maps is the identity. That of fresh ones would not be, since each registration errs in its own way.
import type { Report } from '../../contract/registration.js';
import type { Solve } from '../../contract/solve.js';
import type { Grid } from '../../image/grid.js';
import { composeAffine } from '../../image/matrix.js';
import { fieldChain } from '../../transform/chain.js';
import { chainField } from '../../transform/evaluate-chain.js';
import { createTransform } from '../../transform/invert.js';
import type { DisplacementField, Transform } from '../../transform/transform.js';
import type { MeanMap } from './mean-shape.js';

/** @param back The inverse of the round's mean map. */
export function recentredField(back: MeanMap, { chain }: Transform, grid: Grid): DisplacementField {
  return chainField([...fieldChain(back.field, back.global), ...chain], grid);
}

/** Takes the place of the method's own solve. The figures of the fit stay those of the round. */
export function recentredSolve(back: MeanMap, found: Transform, report: Report): Solve {
  const { converged, residual, iterations, similarity, deformation } = report;
  const warnings = report.warnings.filter(({ code }) => code === 'poor-match');
  return async ({ template, reference }) => ({
    transform: createTransform(
      recentredField(back, found, reference.grid),
      template.grid,
      composeAffine(found.global, back.global),
    ),
    findings: { converged, residual, iterations, similarity, deformation, warnings },
  });
}
