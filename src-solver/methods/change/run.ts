// What changed between two scans of one subject.
import type { Examination } from '../../contract/check.js';
import { smoothed } from '../../doubt/evidence.js';
import { type WorldPoint, createGrid } from '../../image/grid.js';
import { lazy } from '../../support/lazy.js';
import { withScopeAsync } from '../../kernels/memory.js';
import { type Masses, checkMasses, measureMasses } from '../../mass/masses.js';
import { contrastScales } from '../../mass/scale.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { RunContext, Solution, Solve } from '../../contract/solve.js';
import { during, inBackground } from '../../contract/progress.js';
import type { ImagePair, Warning } from '../../contract/registration.js';
import { resample } from '../../transform/resample.js';
import { check } from '../anatomical/run.js';
import { alignScans } from './alignment.js';
import { gainOf } from './gain.js';
import { rankChanges } from './ranking.js';
import { checkMasksOverlap, checkSizes } from './refusals.js';
import { type Scans, voxelMm } from './scans.js';

export { check };

/** The default reach, in voxels: about what the alignment leaves. */
const REACH_VOXELS = 0.7;
/** In tolerances of the check. A lesion puts its own place in doubt, so the doubt is taken over a wider one. */
const DOUBT_WIDTH = 3;
/** A list that the user can look through without a mask. */
const FEW_CHANGES = 10;

/** The share of a point's surroundings that is in doubt. */
function doubtAround(examination?: Examination): (point: WorldPoint) => number {
  if (!examination) return () => 0;
  const { survey, evidence } = examination;
  const { grid } = survey;
  const data = smoothed(
    grid,
    evidence.map((strength) => (strength >= 1 ? 1 : 0)),
    DOUBT_WIDTH * survey.toleranceMm,
  );
  const voxelAt = (origin: WorldPoint): typeof grid =>
    createGrid(
      origin.map(() => 1),
      { origin },
    );
  return (point) => resample({ grid, data }, voxelAt(point), { interpolation: 'linear', background: 'edge' }).data[0];
}

function gridWarnings({ grid }: Scans, spacing: readonly number[]): Warning[] {
  if (grid.spacing.every((step, axis) => step === spacing[axis])) return [];
  const message =
    `The subject is too large to search at full resolution, so it was searched at a spacing of ` +
    `${grid.spacing.map((step) => step.toPrecision(3)).join(' × ')}. A mask of the part that matters avoids that.`;
  return [{ code: 'coarser-grid', message }];
}

function maskWarnings({ referenceMask }: ImagePair, listed: number): Warning[] {
  if (referenceMask || listed <= FEW_CHANGES) return [];
  const message =
    `The whole subject was searched. Skin, air and vessels differ between any two scans, and may make up most of these ` +
    `${listed} changes and their totals. A reference mask of the organ leaves them out.`;
  return [{ code: 'no-mask', message }];
}

async function findChanges(
  pair: ImagePair,
  masses: Masses,
  options: RegistrationOptions,
  { monitor, start }: RunContext,
): Promise<Solution> {
  checkSizes(pair);
  checkMasses(pair, masses);
  await checkMasksOverlap(pair, start, monitor);
  const aligning = inBackground(during(monitor, 0, 0.6));
  const { transform, scans, ...alignment } = await alignScans(pair, masses, start, aligning);
  const { similarity, deformation } = alignment;
  const aligned = { transform, report: { options, density: masses.density, similarity, deformation } };
  const examination = options.check ? await check(pair, aligned, inBackground(during(monitor, 0.6, 0.7))) : undefined;

  const reach = options.reach ?? Number((REACH_VOXELS * voxelMm(scans)).toPrecision(2));
  const { gain, converged, residual, iterations } = await gainOf(scans, reach, during(monitor, 0.7, 0.95));
  for (let at = 0; at < gain.length; at++) gain[at] *= scans.searched[at];

  monitor.onProgress?.({ stage: 'Ranking the changes', fraction: 0.95 });
  await monitor.checkpoint?.();
  const { changes, noise } = rankChanges(scans, gain, doubtAround(examination));
  const unit = masses.reference.typical;
  const inBox = { grid: scans.grid, data: gain.map((value) => unit * value) };
  return {
    transform,
    examination,
    maps: { change: lazy(() => resample(inBox, pair.reference.grid, { interpolation: 'linear', background: 0 })) },
    findings: {
      converged: converged && alignment.converged,
      residual,
      iterations,
      similarity,
      options: { reach },
      changes: changes.map((change) => ({ ...change, amount: unit * change.amount })),
      changeNoise: unit * noise,
      warnings: [
        ...alignment.warnings,
        ...gridWarnings(scans, pair.reference.grid.spacing),
        ...maskWarnings(pair, changes.length),
      ],
    },
  };
}

export const run: Solve = (pair, options, context) =>
  withScopeAsync((scope) =>
    findChanges(pair, measureMasses(scope, pair, options.density, contrastScales), options, context),
  );
