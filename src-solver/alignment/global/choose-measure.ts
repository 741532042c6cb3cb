// Decides whether two aligned images have the same contrast.
import type { Affine } from '../../image/matrix.js';
import { withScopeAsync } from '../../kernels/memory.js';
import type { MetricArrays } from '../metric/arrays.js';
import { deformRoughly } from '../deformable/deform.js';
import type { AlignmentContext } from '../context.js';
import type { Metric, SimilarityMeasure } from '../metric/metric.js';
import { displacementOn } from '../deformable/spline-field.js';

/** A mean local correlation that leaves no doubt. */
const PLAINLY_SAME = 0.85;
/** The mean local correlation over its mean square, which is at least 1 if it is nowhere negative. */
const LEAST_AGREEMENT = 0.85;
/** This much settles it alone, since a bias field or a large misfit lowers the overall correlation. PET on MR gives 0.9. */
const PLAIN_AGREEMENT = 1.1;
const LEAST_OVERALL_CORRELATION = 0.87;

/** Within one contrast, under 1% of the close matches are reversed. T2 against T1 has over 5%, all of them in the brain. */
const MOST_REVERSED = 0.025;

/** Of the windows that match closely, the share in which one image falls as the other rises. */
function reversedShare(metric: Metric): number {
  const { correlations, weights } = metric.windows();
  let [reversed, all] = [0, 1e-9];
  for (let at = 0; at < weights.length; at++) {
    // The fourth power leaves out what noise correlates by chance.
    const closeness = weights[at] * correlations[at] ** 4;
    all += closeness;
    if (correlations[at] < 0) reversed += closeness;
  }
  return reversed / all;
}

/** Pearson's coefficient over the whole overlap. */
function overallCorrelation({ weights, reference, warped }: MetricArrays): number {
  let [mass, sumR, sumW, squaresR, squaresW, products] = [0, 0, 0, 0, 0, 0];
  for (let at = 0; at < weights.length; at++) {
    const [r, w] = [weights[at] * reference[at], weights[at] * warped[at]];
    mass += weights[at];
    sumR += r;
    sumW += w;
    squaresR += r * reference[at];
    squaresW += w * warped[at];
    products += r * warped[at];
  }
  return (mass * products - sumR * sumW) / Math.sqrt((mass * squaresR - sumR ** 2) * (mass * squaresW - sumW ** 2));
}

/**
 * The contrast is the same if the images rise and fall together in nearly every window, or in most and over the whole, and
 * if no tissue is reversed: a scalp that is bright in both can outweigh a brain that is not. Detail that is
 * out of line says nothing either way, so in doubt they are first deformed a little.
 */
export function chooseMeasure(context: AlignmentContext, affine: Affine, voxels: number): Promise<SimilarityMeasure> {
  return withScopeAsync(async (scope) => {
    const voxelMm = context.spacingFor(voxels);
    const metric = context.metric(scope, voxelMm, affine);
    metric.fixOverlap(affine);
    if (metric.scores('correlation').mean > PLAINLY_SAME && reversedShare(metric) < MOST_REVERSED) return 'correlation';
    metric.fixOverlap(affine, displacementOn(scope, metric.grid, await deformRoughly(context, affine, voxelMm)));
    if (reversedShare(metric) > MOST_REVERSED) return 'mutual-information';
    const { mean, meanSquare } = metric.scores('correlation');
    const together =
      mean > LEAST_AGREEMENT * meanSquare && overallCorrelation(metric.images) > LEAST_OVERALL_CORRELATION;
    return together || mean > Math.min(PLAINLY_SAME, PLAIN_AGREEMENT * meanSquare)
      ? 'correlation'
      : 'mutual-information';
  });
}
