// How well the result matches, and what the user must be told about it.
import { type Affine, translationAffine } from '../image/matrix.js';
import { withScope } from '../kernels/memory.js';
import type { Report, Warning } from '../contract/registration.js';
import type { GlobalFit } from './global/global.js';
import { LEAST_CLEAR_MERIT } from './global/multi-start.js';
import type { AlignmentContext } from './context.js';
import type { CosineModes } from './deformable/control-grid.js';
import { extentMm } from './pyramid/level.js';
import { areNear, footprint } from './global/linear.js';
import { displacementOn } from './deformable/spline-field.js';

export interface Assessment {
  similarity: NonNullable<Report['similarity']>;
  warnings: Warning[];
}

const ASSESSED_VOXELS: Record<number, number> = { 2: 70_000, 3: 300_000 };
/** Coarse enough to average out most noise. */
const SCORED_VOXELS: Record<number, number> = { 2: 12_000, 3: 40_000 };
/** A rival with this share of the best merit is as good, since a half turn is handicapped by nearly as much. */
const AS_GOOD = 0.87;
/**
 * A rival is another answer, rather than a rougher form of the same, if it differs by this share of the image. A
 * deformation makes up for more.
 */
const ANOTHER_ANSWER = { global: 0.1, deformed: 0.25 };

const CHECK = 'Check the overlay before you use the result';

/** Unrelated images and symmetric ones give themselves away alike: no start stands out from the others. */
function doubts({ sources, landmarks }: AlignmentContext, { affine, candidates }: GlobalFit, apart: number): Warning[] {
  if (candidates.length === 0) return [];
  const { grid } = sources.reference;
  const apartMm = apart * Math.max(...extentMm(grid));
  const [best] = candidates;
  // The best candidate is itself a rival if the refinement has wandered away from it.
  const rival = candidates.find((other) => !areNear(footprint(other.affine, grid), footprint(affine, grid), apartMm));
  const advice =
    landmarks.length > 0
      ? `${CHECK}, and check the landmarks.`
      : `${CHECK}; a mask or a few landmarks can guide the alignment.`;
  if (best.merit < LEAST_CLEAR_MERIT) {
    return [
      {
        code: 'poor-match',
        message: `The images match little better than chance, so the alignment may be wrong. ${advice}`,
      },
    ];
  }
  if (rival && rival.merit > AS_GOOD * best.merit) {
    return [
      {
        code: 'poor-match',
        message: `A quite different alignment fits about as well, so this one may be wrong. ${advice}`,
      },
    ];
  }
  return [];
}

function similarityOf(
  context: AlignmentContext,
  { measure, affine }: GlobalFit,
  modes?: CosineModes,
): Assessment['similarity'] {
  return withScope((scope) => {
    const metric = context.metric(scope, context.spacingFor(ASSESSED_VOXELS[context.dimensions]), affine);
    const similarityAt = (map: Affine, displacement?: Float32Array): number => {
      metric.fixOverlap(map, displacement);
      return measure === 'correlation' ? metric.scores(measure).mean : metric.mutualInformation();
    };
    const before = similarityAt(translationAffine(affine.offset.map(() => 0)));
    return { measure, before, after: similarityAt(affine, modes && displacementOn(scope, metric.grid, modes)) };
  });
}

/** From 0 to 1: the mean squared local correlation, which is blind to contrast. */
export function matchScore(context: AlignmentContext, affine: Affine): number {
  return withScope((scope) => {
    const metric = context.metric(scope, context.spacingFor(SCORED_VOXELS[context.dimensions]), affine);
    metric.fixOverlap(affine);
    return metric.scores('structure').mean;
  });
}

export function assess(context: AlignmentContext, fit: GlobalFit, modes?: CosineModes): Assessment {
  const warnings = doubts(context.onSubjects(), fit, modes ? ANOTHER_ANSWER.deformed : ANOTHER_ANSWER.global);
  return { similarity: similarityOf(context, fit, modes), warnings: [...fit.warnings, ...warnings] };
}
