// A last refinement for an image that is far more blurred than the other, as PET is beside CT. The strongest edges of
// such a pair, the skin above all, lie at different depths in each. What they truly share is faint.
import { type Affine, invertAffine } from '../../image/matrix.js';
import { withScopeAsync } from '../../kernels/memory.js';
import type { AlignmentContext } from '../context.js';
import type { SimilarityMeasure } from '../metric/metric.js';
import { magnification } from '../pyramid/level.js';
import { linearProblem, solveLinear } from './linear.js';
import { affineCosts } from './multi-start.js';

/** The blurred image's voxels are at least this many times as wide. */
const LEAST_RATIO = 2.5;
/** The level's spacing in the blurred image's voxels, and the most voxels that it may have. */
const LEVEL = { share: 0.5, voxels: 600_000 };
/** Local correlation alone, in which faint windows count as much as strong ones. */
const COST = { floor: 1e-4, information: 0 };
const LIMITS = { steps: 50, tolerance: 1e-6, firstStep: 0.25 };

/** The images are compared on the sharper one's grid. A pair of like sharpness keeps its map. */
export async function refineBlurred(
  context: AlignmentContext,
  start: Affine,
  model: 'rigid' | 'affine',
  measure: SimilarityMeasure,
): Promise<Affine> {
  const [templateMm, referenceMm] = [context.sources.template, context.sources.reference].map(({ grid }) =>
    Math.min(...grid.spacing),
  );
  const blurredMm = templateMm / magnification(start);
  if (referenceMm > LEAST_RATIO * blurredMm)
    return invertAffine(await refineBlurred(context.reversed(), invertAffine(start), model, measure));
  if (blurredMm <= LEAST_RATIO * referenceMm) return start;
  return withScopeAsync(async (scope) => {
    const spacingMm = Math.max(LEVEL.share * blurredMm, context.spacingFor(LEVEL.voxels));
    const metric = context.metric(scope, spacingMm, start);
    metric.fixOverlap(start);
    const problem = linearProblem(affineCosts(context, metric, measure, COST), metric.grid, start, model);
    return (await solveLinear(problem, LIMITS, async () => context.monitor.checkpoint?.())).affine;
  });
}
