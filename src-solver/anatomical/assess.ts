// How well the result matches, and what the user must be told about it.
import { type Affine, translationAffine } from '../image/matrix.js';
import { type Scope, withScope } from '../kernels/memory.js';
import type { Report, Warning } from '../registration.js';
import type { GlobalFit } from './global.js';
import type { Job } from './job.js';
import { type Spectrum, cosineBands, splineBands } from './lattice.js';
import type { Matcher } from './matcher.js';
import { separable } from './separable.js';
import { T } from './tune.js';

const ASSESSED_VOXELS: Record<number, number> = { 2: 70_000, 3: 300_000 };

function displacementOn(scope: Scope, { grid, images }: Matcher, { lattice, amplitudes }: Spectrum): Float32Array {
  const dimensions = grid.size.length;
  const [nodes, displacement] = [scope.f32(amplitudes.length), scope.f32(dimensions * images.layout.voxels)];
  separable(scope, cosineBands(lattice), dimensions)(scope.f32From(amplitudes), nodes);
  separable(scope, splineBands(lattice, grid, images.layout.size), dimensions)(nodes, displacement);
  return displacement;
}

export function assess(job: Job, fit: GlobalFit, spectrum?: Spectrum): { similarity: NonNullable<Report['similarity']>; warnings: Warning[] } {
  const { measure, affine } = fit;
  return withScope((scope) => {
    const matcher = job.matcher(scope, job.spacingFor(ASSESSED_VOXELS[job.dimensions]), affine);
    const similarityAt = (map: Affine, displacement?: Float32Array): number => {
      matcher.freezeOverlap(map, displacement);
      matcher.warp(map, displacement);
      return measure === 'correlation' ? matcher.scores(measure).mean : matcher.mutualInformation();
    };
    const before = similarityAt(translationAffine(affine.offset.map(() => 0)));
    const after = similarityAt(affine, spectrum && displacementOn(scope, matcher, spectrum));
    if (T('v', 0)) console.log('assess', matcher.scores('structure'), fit.candidates.map((c) => c.merit.toFixed(3)).join());
    return { similarity: { measure, before, after }, warnings: [] };
  });
}
