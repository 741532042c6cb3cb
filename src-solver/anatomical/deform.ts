// The deformable stage, coarse to fine.
import { type Affine, determinant } from '../image/matrix.js';
import { withScopeAsync } from '../kernels/memory.js';
import { jacobianOf } from '../transform/field.js';
import type { DisplacementField } from '../transform/transform.js';
import { Deformation, type DeformationSetting, type Stiffness } from './deformation.js';
import type { Job } from './job.js';
import { type Spectrum, createLattice, refineSpectrum } from './lattice.js';
import { levelGrid } from './level.js';
import type { SimilarityMeasure } from './matcher.js';
import { type Limits, type Minimum, type Step, minimise } from './minimise.js';
import { fieldOf } from './spline-field.js';
import { T } from './tune.js';

interface LevelFit extends Minimum {
  spectrum: Spectrum;
}

export interface DeformationFit extends LevelFit {
  /** All of φ, on the reference's grid. */
  field: DisplacementField;
}

interface LevelPlan extends Omit<DeformationSetting, 'matcher' | 'landmarks'> {
  limits: Limits;
  onStep?(step: Step): Promise<void>;
}

const COARSEST_VOXELS: Record<number, number> = { 2: 1500, 3: 8000 };
const FINEST_VOXELS: Record<number, number> = { 2: 1_500_000, 3: T('f3', 3_000_000) };
const LIMITS: Limits = { steps: 300, tolerance: 1e-4, firstStep: 0.03 };
/** Below this the inverse is ill-conditioned, and interpolation between voxels could hide a fold. */
const LEAST_JACOBIAN = 0.02;

/** Two contrasts draw one boundary in slightly different places, so there the map may follow less detail. */
const stiffnessOf = (measure: SimilarityMeasure): Stiffness => ({
  correlation: { stretching: T('a', 2), bending: T('b', 20), compression: T('Jw', 1000) },
  'mutual-information': { stretching: T('am', 0.1), bending: T('bm', 400), compression: T('Jw', 1000) },
})[measure];

function deformLevel(job: Job, { limits, onStep, ...setting }: LevelPlan, from?: Spectrum): Promise<LevelFit> {
  return withScopeAsync(async (scope) => {
    const matcher = job.matcher(scope, setting.voxelMm, setting.affine);
    const start = refineSpectrum(createLattice(job.sources.reference.grid, T('node', 4) * setting.voxelMm), from);
    const deformation = new Deformation(scope, { ...setting, matcher, landmarks: job.landmarks }, start);
    deformation.freezeOverlap();
    await job.monitor.checkpoint?.();
    const n = job.iterations.length;
    const minimum = await minimise((point, gradient) => deformation.cost(point, gradient), deformation.point, limits, onStep);
    if (T('v', 0)) console.log(matcher.grid.size.join('x'), job.iterations.length - n, matcher.scores('correlation').mean.toFixed(3), (globalThis as any).probe?.(fieldOf(deformation.spectrum(), setting.affine, matcher.grid)));
    return { ...minimum, spectrum: deformation.spectrum() };
  });
}

/** A quick deformation for any contrast, down to voxels of `finestMm`. */
export async function deformRoughly(job: Job, affine: Affine, finestMm: number): Promise<Spectrum> {
  const measure = 'mutual-information';
  const plan = { affine, measure, stiffness: { ...stiffnessOf(measure), bending: T('br', 100) }, limits: { ...LIMITS, steps: 20 } } as const;
  const { spectrum } = await deformLevel(job, { ...plan, voxelMm: 2 * finestMm });
  return (await deformLevel(job, { ...plan, voxelMm: finestMm }, spectrum)).spectrum;
}

function folds(field: DisplacementField, affine: Affine): boolean {
  const { data } = jacobianOf(field);
  const least = LEAST_JACOBIAN * determinant(affine.matrix);
  for (let at = 0; at < data.length; at++) if (data[at] <= least) return true;
  return false;
}

/** The penalty on compression all but rules out a fold. This makes sure: by a stiffer one, and then by retreating. */
export async function unfold(job: Job, plan: LevelPlan, fit: LevelFit): Promise<DeformationFit> {
  for (let attempt = 0; ; attempt++) {
    const field = fieldOf(fit.spectrum, plan.affine, job.sources.reference.grid);
    if (!folds(field, plan.affine)) return { ...fit, field };
    if (attempt === 0) {
      const stiffness = { ...plan.stiffness, compression: 100 * plan.stiffness.compression };
      fit = await deformLevel(job, { ...plan, stiffness }, fit.spectrum);
    } else {
      const amplitudes = fit.spectrum.amplitudes.map((amplitude) => 0.9 * amplitude);
      fit = { ...fit, converged: false, spectrum: { ...fit.spectrum, amplitudes } };
      await job.monitor.checkpoint?.();
    }
  }
}

export async function fitDeformation(job: Job, affine: Affine, measure: SimilarityMeasure): Promise<DeformationFit> {
  const { dimensions, sources } = job;
  const spacings = job.spacings(job.spacingFor(COARSEST_VOXELS[dimensions]), FINEST_VOXELS[dimensions], affine);
  let from: Spectrum | undefined;
  for (let level = 0; ; level++) {
    const [voxelMm, remaining] = [spacings[level], spacings.length - 1 - level];
    const onStep = job.nextLevel('Deforming', 0.2 + 0.75 / 2 ** remaining);
    const base = stiffnessOf(measure);
    const stiffness = { ...base, stretching: base.stretching * 2 ** (remaining * T('qa', 0)) };
    const plan = { affine, measure, voxelMm, stiffness, limits: { ...LIMITS, tolerance: remaining ? T('tolc', 1e-4) : T('tol', 1e-4) }, onStep };
    const fit = await deformLevel(job, plan, from);
    if (remaining === 0) return unfold(job, plan, fit);
    job.monitor.onLevel?.(fieldOf(fit.spectrum, affine, levelGrid(sources.reference.grid, voxelMm)));
    from = fit.spectrum;
  }
}
