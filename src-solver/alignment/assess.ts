// How well the result matches, and what the user must be told about it.
import { type Affine, translationAffine } from '../image/matrix.js';
import { withScope } from '../kernels/memory.js';
import type { Report, Warning } from '../contract/registration.js';
import type { GlobalFit } from './global/global.js';
import { poorMatchWarnings } from './global/poor-match.js';
import type { AlignmentContext } from './context.js';
import type { CosineModes } from './deformable/control-grid.js';
import { displacementOn } from './deformable/spline-field.js';

export interface Assessment {
  similarity: NonNullable<Report['similarity']>;
  warnings: Warning[];
}

const ASSESSED_VOXELS: Record<number, number> = { 2: 70_000, 3: 300_000 };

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

export function assess(context: AlignmentContext, fit: GlobalFit, modes?: CosineModes): Assessment {
  return { similarity: similarityOf(context, fit, modes), warnings: poorMatchWarnings(context.onSubjects(), fit) };
}
