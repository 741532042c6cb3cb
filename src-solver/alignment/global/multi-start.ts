// Multi-start: compares candidate starts by refining each of them briefly on a coarse level.
import { type Affine, type Vector, invertAffine } from '../../image/matrix.js';
import { withScope, withScopeAsync } from '../../kernels/memory.js';
import { deformRoughly } from '../deformable/deform.js';
import type { AlignmentContext } from '../context.js';
import { affineLandmarkCosts, landmarkMisfit } from '../metric/landmarks.js';
import { createLevel, magnification } from '../pyramid/level.js';
import { areNear, footprint, linearProblem, solveLinear } from './linear.js';
import { type AffineCost, Metric, type SimilarityMeasure } from '../metric/metric.js';
import { type Freedom } from './pose.js';
import { rotationDegrees } from '../../image/rotation.js';
import { displacementOn } from '../deformable/spline-field.js';

export interface Candidate {
  affine: Affine;
  merit: number;
}

/** One round of the multi-start. */
export interface Round {
  /** The size of the level. */
  voxels: number;
  /** How many starts are refined. */
  candidates: number;
  steps: number;
}

/** Few pairs of unrelated images reach this merit, and few related ones fall short of it. */
export const LEAST_CLEAR_MERIT = 0.09;
/** A half turn must match this much better than none, so that a symmetric object is left upright. */
const HALF_TURN_HANDICAP = 0.1;
const LANDMARK_HANDICAP = 5;
/** Maps that are nowhere further apart than this many voxels lead to the same place. */
const SAME_START = 2.5;
/** A rival with this share of the best merit may yet win once both may deform. */
const CLOSE_RIVAL = 0.5;
/** A deformation flatters a wrong start too, so the match without it keeps a say. */
const DEFORMED_SHARE = 0.6;

export function affineCosts(context: AlignmentContext, metric: Metric, measure: SimilarityMeasure): AffineCost[] {
  const ofImages: AffineCost = (affine) => {
    metric.warp(affine);
    return { cost: metric.cost(measure), gradient: metric.affineGradient() };
  };
  return [ofImages, ...affineLandmarkCosts(context.landmarks, Math.min(...metric.grid.spacing))];
}

/** How far a match stands out from chance, in any contrast. Good windows count most, and their number by its root. */
function significance(metric: Metric, affine: Affine, displacement?: Float32Array): number {
  metric.fixOverlap(affine, displacement);
  const { meanSquare, coverage } = metric.scores('structure');
  return meanSquare * Math.sqrt(coverage * metric.mutualInformation()) || 0;
}

/** Judged from both sides, since one image can match a part of the other well and leave the rest unexplained. */
function meritOf(context: AlignmentContext, forward: Metric, backward: Metric, affine: Affine): number {
  const match = Math.sqrt(significance(forward, affine) * significance(backward, invertAffine(affine)));
  const turned = (HALF_TURN_HANDICAP * Math.abs(rotationDegrees(affine.matrix))) / 180;
  const resized = Math.log(magnification(affine)) ** 2;
  const misfit = LANDMARK_HANDICAP * landmarkMisfit(context.landmarks, affine, Math.min(...forward.grid.spacing));
  return match * Math.exp(-turned - resized - misfit) || 0;
}

/** The first `count` that do not repeat an earlier one. */
function distinct<Entry extends { affine: Affine }>(
  context: AlignmentContext,
  entries: Entry[],
  count: number,
  voxelMm: number,
): Entry[] {
  const { grid } = context.sources.reference;
  const kept: Entry[] = [];
  const taken: Vector[][] = [];
  for (const entry of entries) {
    if (kept.length === count) break;
    const own = footprint(entry.affine, grid);
    if (taken.some((other) => areNear(own, other, SAME_START * voxelMm))) continue;
    kept.push(entry);
    taken.push(own);
  }
  return kept;
}

function ranked(candidates: Candidate[]): Candidate[] {
  return candidates.toSorted((a, b) => b.merit - a.merit);
}

/** Refines the first few distinct starts, and returns the best, followed by its close rivals. */
export function multiStart(
  context: AlignmentContext,
  starts: { affine: Affine }[],
  { voxels, candidates, steps }: Round,
  freedom: Freedom,
): Promise<Candidate[]> {
  return withScopeAsync(async (scope) => {
    const voxelMm = context.spacingFor(voxels);
    const [reference, template] = [context.sources.reference, context.sources.template].map((source) =>
      createLevel(scope, source, voxelMm),
    );
    const [forward, backward] = [new Metric(scope, reference, template), new Metric(scope, template, reference)];
    const costs = affineCosts(context, forward, 'mutual-information');
    const results: Candidate[] = [];
    for (const start of distinct(context, starts, candidates, voxelMm)) {
      forward.fixOverlap(start.affine);
      const problem = linearProblem(costs, forward.grid, start.affine, freedom);
      const { affine } = await solveLinear(problem, { steps, tolerance: 3e-4, firstStep: 0.5 });
      results.push({ affine, merit: meritOf(context, forward, backward, affine) });
      await context.monitor.checkpoint?.();
    }
    const refined = distinct(context, ranked(results), candidates, voxelMm);
    return refined.filter(({ merit }) => merit >= CLOSE_RIVAL * refined[0].merit);
  });
}

/** No affine map fits a deformed subject well, and a wrong one may fit best. Close rivals are ranked again, deformed. */
export async function breakTie(context: AlignmentContext, rivals: Candidate[], voxels: number): Promise<Candidate[]> {
  if (rivals.length < 2) return rivals;
  const voxelMm = context.spacingFor(voxels);
  const judged: Candidate[] = [];
  for (const { affine, merit } of rivals) {
    const modes = await deformRoughly(context, affine, voxelMm);
    const gain = withScope((scope) => {
      const metric = context.metric(scope, voxelMm, affine);
      return significance(metric, affine, displacementOn(scope, metric.grid, modes)) / significance(metric, affine);
    });
    judged.push({ affine, merit: merit * gain ** DEFORMED_SHARE || 0 });
  }
  return ranked(judged);
}
