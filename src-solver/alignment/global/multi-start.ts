// Multi-start: compares candidate starts by refining each of them briefly on a coarse level.
import { type Affine, type Vector, determinant, invertAffine } from '../../image/matrix.js';
import { resizeGrid } from '../../image/grid.js';
import { quantile } from '../../image/quantiles.js';
import type { DisplacementField } from '../../transform/transform.js';
import { withScope, withScopeAsync } from '../../kernels/memory.js';
import { deformRoughly } from '../deformable/deform.js';
import type { AlignmentContext } from '../context.js';
import { affineLandmarkCosts, landmarkMisfit } from '../metric/landmarks.js';
import { createLevel, extentMm, magnification } from '../pyramid/level.js';
import { areNear, footprint, linearProblem, solveLinear } from './linear.js';
import { type AffineCost, type CostSettings, Metric, type SimilarityMeasure } from '../metric/metric.js';
import { type Freedom } from './pose.js';
import { rotationDegrees } from '../../image/rotation.js';
import { displacementOn, fieldOf } from '../deformable/spline-field.js';

export interface Candidate {
  affine: Affine;
  merit: number;
  /** The merit once a little deformation is allowed. Only close rivals have it. */
  deformedMerit?: number;
  /** With that deformation, on a few voxels over the reference's subject. */
  deformed?: DisplacementField;
}

/** One round of the multi-start. */
export interface Round {
  /** The size of the level. */
  voxels: number;
  /** How many starts are refined. */
  candidates: number;
  steps: number;
  /** The merit of a match that is known already, and that these starts compete with. */
  rival?: number;
}

/** Few pairs of unrelated images reach this merit. Below it a match is faint, as two stains or noisy frames are. */
export const LEAST_CLEAR_MERIT = 0.09;
/** Only two images of one subject reach this merit, and only in the right pose. No other pose need then be tried. */
const DECISIVE_MERIT = 0.7;
/** A half turn must match this much better than none, so that a symmetric object is left upright. */
const HALF_TURN_HANDICAP = 0.1;
const LANDMARK_HANDICAP = 5;
/** Maps that are nowhere further apart than this many voxels lead to the same place. */
const SAME_START = 2.5;
/** Beside a clear match, a start with less than this share of its merit is not refined. */
const HOPELESS = 0.25;
/** A rival with this share of the best merit may yet win once both may deform. */
const CLOSE_RIVAL = 0.5;
/** A deformation flatters a wrong start too, so the match without it keeps a say. */
const DEFORMED_SHARE = 0.6;
/** Deformed rivals are compared at so many points along each axis, and agree if half are within this share of the size. */
const [PROBES, AGREEING] = [8, 0.04];

export function affineCosts(
  context: AlignmentContext,
  metric: Metric,
  measure: SimilarityMeasure,
  settings?: CostSettings,
): AffineCost[] {
  const ofImages: AffineCost = (affine) => {
    metric.warp(affine);
    return { cost: metric.cost(measure, settings), gradient: metric.affineGradient() };
  };
  return [ofImages, ...affineLandmarkCosts(context.landmarks, Math.min(...metric.grid.spacing))];
}

/**
 * How far a match stands out from chance, in any contrast. Good windows count most, and their number by its root.
 * It leaves the metric's overlap fixed at this map.
 */
function significance(metric: Metric, affine: Affine, displacement?: Float32Array): number {
  metric.fixOverlap(affine, displacement);
  const { meanSquare, coverage } = metric.scores('structure');
  return meanSquare * Math.sqrt(coverage * metric.mutualInformation()) || 0;
}

/** Judged from both sides, since one image can match a part of the other well and leave the rest unexplained. */
function meritOf(context: AlignmentContext, forward: Metric, backward: Metric, affine: Affine): number {
  const match = Math.sqrt(significance(forward, affine) * significance(backward, invertAffine(affine)));
  const degrees = determinant(affine.matrix) > 0 ? Math.abs(rotationDegrees(affine.matrix)) : 90;
  const turned = (HALF_TURN_HANDICAP * degrees) / 180;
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

export function isDecisive({ merit }: Candidate): boolean {
  return merit > DECISIVE_MERIT;
}

export function rankOf({ merit, deformedMerit = merit }: Candidate): number {
  return deformedMerit;
}

function ranked(candidates: Candidate[]): Candidate[] {
  return candidates.toSorted((a, b) => rankOf(b) - rankOf(a));
}

/** The best, followed by its close rivals. */
export function withCloseRivals(candidates: Candidate[]): Candidate[] {
  return ranked(candidates).filter(({ merit }, _, [best]) => merit >= CLOSE_RIVAL * best.merit);
}

/** Refines the first few distinct starts, and returns the best, followed by its close rivals. */
export function multiStart(
  context: AlignmentContext,
  starts: { affine: Affine }[],
  { voxels, candidates, steps, rival = 0 }: Round,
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
      const best = Math.max(rival, ...results.map(({ merit }) => merit));
      const isHopeless = significance(forward, start.affine) < HOPELESS * best && best >= LEAST_CLEAR_MERIT;
      if (isHopeless) continue;
      const problem = linearProblem(costs, forward.grid, start.affine, freedom);
      const { affine } = await solveLinear(problem, { steps, tolerance: 3e-4, firstStep: 0.5 });
      results.push({ affine, merit: meritOf(context, forward, backward, affine) });
      await context.monitor.checkpoint?.();
    }
    return distinct(context, withCloseRivals(results), candidates, voxelMm);
  });
}

/** No affine map fits a deformed subject well, and a wrong one may fit best. Close rivals are ranked again, deformed. */
export async function breakTie(context: AlignmentContext, rivals: Candidate[], voxels: number): Promise<Candidate[]> {
  if (rivals.length < 2) return rivals;
  const voxelMm = context.spacingFor(voxels);
  const { grid } = context.sources.reference;
  const few = resizeGrid(
    grid,
    grid.size.map(() => PROBES),
  );
  const judged: Candidate[] = [];
  for (const { affine, merit } of rivals) {
    const modes = await deformRoughly(context, affine, voxelMm);
    const gain = withScope((scope) => {
      const metric = context.metric(scope, voxelMm, affine);
      return significance(metric, affine, displacementOn(scope, metric.grid, modes)) / significance(metric, affine);
    });
    judged.push({
      affine,
      merit,
      deformedMerit: merit * gain ** DEFORMED_SHARE || 0,
      deformed: fieldOf(modes, affine, few),
    });
  }
  return ranked(judged);
}

/** Whether a little deformation takes two candidates to the same map. A bent subject has several such affine optima. */
export function merge({ deformed: a }: Candidate, { deformed: b }: Candidate): boolean {
  if (!a || !b) return false;
  const gaps = a.components[0].map((_, at) =>
    Math.hypot(...a.components.map((d, axis) => d[at] - b.components[axis][at])),
  );
  return quantile(gaps, 0.5) < AGREEING * Math.max(...extentMm(a.grid));
}
