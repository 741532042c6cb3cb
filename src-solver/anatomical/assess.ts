// How well the result matches, and what the user must be told about it.
import { type Affine, translationAffine } from '../image/matrix.js';
import { withScope } from '../kernels/memory.js';
import type { Report, Warning } from '../registration.js';
import type { GlobalFit } from './global.js';
import type { Job } from './job.js';
import type { Spectrum } from './lattice.js';
import { separationMm } from './linear.js';
import { displacementOn } from './spline-field.js';
import { T } from './tune.js';

export interface Assessment {
  similarity: NonNullable<Report['similarity']>;
  warnings: Warning[];
}

const ASSESSED_VOXELS: Record<number, number> = { 2: 70_000, 3: 300_000 };

export function assess(job: Job, fit: GlobalFit, spectrum?: Spectrum): Assessment {
  const { measure, affine } = fit;
  return withScope((scope) => {
    const voxelMm = job.spacingFor(ASSESSED_VOXELS[job.dimensions]);
    const matcher = job.matcher(scope, voxelMm, affine);
    const similarityAt = (map: Affine, displacement?: Float32Array): number => {
      matcher.freezeOverlap(map, displacement);
      matcher.warp(map, displacement);
      return measure === 'correlation' ? matcher.scores(measure).mean : matcher.mutualInformation();
    };
    const before = similarityAt(translationAffine(affine.offset.map(() => 0)));
    const u = spectrum && displacementOn(scope, matcher.grid, spectrum);
    const after = similarityAt(affine, u);
    if (T('as', 0)) { const s = matcher.scores('structure'); const mi = matcher.mutualInformation();
      similarityAt({ ...affine, offset: affine.offset.map((o) => o + 3 * voxelMm) }, u); const t = matcher.scores('structure');
      console.log('   assess', [s.mean, s.meanSquare, s.coverage, mi, t.mean, t.meanSquare].map((v) => v.toFixed(3)).join(' '), '|', fit.candidates.map((c) => c.merit.toFixed(3) + '@' + separationMm(c.affine, affine, matcher.grid).toFixed(0)).join()); }
    return { similarity: { measure, before, after }, warnings: [] };
  });
}
