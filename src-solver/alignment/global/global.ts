// Rigid and affine alignment, coarse to fine.
import { withScopeAsync } from '../../kernels/memory.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { fieldFromAffine } from '../../transform/field.js';
import { refineBlurred } from './blurred.js';
import { chooseMeasure } from './choose-measure.js';
import { affineCosts } from './multi-start.js';
import type { AlignmentContext } from '../context.js';
import { linearProblem, solveLinear } from './linear.js';
import type { SimilarityMeasure } from '../metric/metric.js';
import type { Minimum } from '../../numerics/lbfgs.js';
import { type PlacementSettings, place } from './placement.js';
import type { Placement } from './poor-match.js';

export interface GlobalFit extends Minimum, Placement {
  measure: SimilarityMeasure;
}

export interface GlobalSettings extends PlacementSettings {
  similarity: RegistrationOptions['similarity'];
  mostVoxels?: number;
  /** Whether this is the answer, or only the start of a deformation. */
  final: boolean;
}

const COARSEST_VOXELS: Record<number, number> = { 2: 12_000, 3: 40_000 };
const FINEST_VOXELS: Record<number, number> = { 2: 1_100_000, 3: 1_200_000 };
/** PET on CT stays below this. Volumes that share more, as a coarse MR scan and a fine one do, need no special care. */
const LITTLE_MERIT = 0.25;
const LIMITS = { steps: 100, tolerance: 1e-5, firstStep: 0.25 };

export async function fitGlobally(context: AlignmentContext, settings: GlobalSettings): Promise<GlobalFit> {
  const { model, similarity, final, mostVoxels = FINEST_VOXELS[context.dimensions] } = settings;
  const share = final ? 1 : 0.2;
  await context.advance('Searching for the start', 0);
  const placement = await place(context, settings);
  const first = placement.affine;
  const coarsest = COARSEST_VOXELS[context.dimensions];
  const measure = similarity === 'auto' ? await chooseMeasure(context.onSubjects(), first, coarsest) : similarity;
  let fit = { affine: first, converged: false, residual: 0 };
  const spacings = context.spacings(context.spacingFor(coarsest), final ? mostVoxels : coarsest, fit.affine);
  // Across two contrasts a blur would shift each edge by a different amount.
  const focus = final && measure === 'correlation' ? 'soft' : 'plain';
  const stage = model === 'rigid' ? 'Aligning rigidly' : 'Aligning by an affine map';
  for (const [level, spacingMm] of spacings.entries()) {
    await context.advance(stage, share * (0.4 + (0.6 * level) / spacings.length));
    await withScopeAsync(async (scope) => {
      const metric = context.metric(scope, spacingMm, fit.affine, focus);
      metric.fixOverlap(fit.affine);
      context.monitor.onLevel?.(fieldFromAffine(fit.affine, metric.grid));
      const problem = linearProblem(affineCosts(context, metric, measure), metric.grid, fit.affine, model);
      fit = await solveLinear(
        problem,
        LIMITS,
        context.nextLevel(stage, share * (0.4 + (0.6 * (level + 1)) / spacings.length)),
      );
    });
  }
  const sharesLittle = context.dimensions === 3 && (placement.contest?.merit ?? 1) < LITTLE_MERIT;
  const affine = final && sharesLittle ? await refineBlurred(context, fit.affine, model, measure) : fit.affine;
  return { ...placement, ...fit, affine, measure };
}
