// Picks where the alignment starts: the search proposes, and a short refinement of each proposal decides.
import { gridCentre } from '../image/grid.js';
import { type Affine, identity, invertAffine, subtract, timesVector, translationAffine } from '../image/matrix.js';
import { withScopeAsync } from '../kernels/memory.js';
import type { Job } from './job.js';
import { affineLandmarkCosts, throughLandmarks } from './landmarks.js';
import { createLevel, extentMm } from './level.js';
import { type AffineCost, linearProblem, magnification, separationMm, solveLinear } from './linear.js';
import { Matcher, type Measure } from './matcher.js';
import { type Freedom, rotation, rotationDegrees, scaleMatrix } from './pose.js';
import { type SearchPlan, searchStarts, turns } from './search.js';
import { T } from './tune.js';

export interface Candidate {
  affine: Affine;
  merit: number;
}

export interface Heat {
  voxels: number;
  entrants: number;
  steps: number;
}

const PLANS: Record<number, SearchPlan> = {
  2: { voxels: 2500, points: 400, stepDegrees: 7.5, reachDegrees: 180, scales: [0.72, 0.85, 1, 1.17, 1.38] },
  3: { voxels: 5000, points: 300, stepDegrees: 22, reachDegrees: 56, scales: [0.76, 1, 1.3] },
};

const HEATS: Record<number, Heat[]> = {
  2: [
    { voxels: 2500, entrants: 12, steps: 15 },
    { voxels: 12_000, entrants: 4, steps: 20 },
  ],
  3: [
    { voxels: 6000, entrants: 8, steps: 15 },
    { voxels: 40_000, entrants: 3, steps: 15 },
  ],
};

/** A half turn must match this much better than none, so that a symmetric object is left upright. */
const HALF_TURN_HANDICAP = 0.1;

export function affineCosts(job: Job, matcher: Matcher, measure: Measure): AffineCost[] {
  const ofImages: AffineCost = (affine) => {
    matcher.warp(affine);
    return { cost: matcher.cost(measure), gradient: matcher.affineGradient() };
  };
  return [ofImages, ...affineLandmarkCosts(job.landmarks, Math.min(...matcher.grid.spacing))];
}

function landmarkMisfit(job: Job, affine: Affine, voxelMm: number): number {
  return affineLandmarkCosts(job.landmarks, voxelMm).reduce((sum, cost) => sum + cost(affine).cost, 0);
}

/** How far the match stands out from chance: good windows count most, and their number by its square root. */
function significance(matcher: Matcher, affine: Affine): number {
  matcher.freezeOverlap(affine);
  matcher.warp(affine);
  const { meanSquare, coverage } = matcher.scores('structure');
  return meanSquare * coverage ** T('cov', 0.5) * matcher.mutualInformation() ** T('pmi', 0.5);
}

/** Judged from both sides, since one image can match a part of the other well and leave the rest unexplained. */
function meritOf(job: Job, forward: Matcher, backward: Matcher, affine: Affine): number {
  const match = Math.sqrt(significance(forward, affine) * significance(backward, invertAffine(affine)));
  const handicap = (HALF_TURN_HANDICAP * Math.abs(rotationDegrees(affine.matrix))) / 180;
  const misfit = landmarkMisfit(job, affine, Math.min(...forward.grid.spacing));
  return match * Math.exp(-handicap - 5 * misfit - T('sp', 1) * Math.log(magnification(affine)) ** 2) || 0;
}

/** The first `count` maps that are not within `apartMm` of an earlier one. */
export function distinct(job: Job, affines: Affine[], count: number, apartMm: number): Affine[] {
  const kept: Affine[] = [];
  for (const affine of affines) {
    if (kept.length === count) break;
    if (kept.every((other) => separationMm(affine, other, job.sources.reference.grid) > apartMm)) kept.push(affine);
  }
  return kept;
}

/** Refines each map briefly at one level, and ranks them. */
export function runHeat(job: Job, affines: Affine[], { voxels, entrants, steps }: Heat, freedom: Freedom): Promise<Candidate[]> {
  return withScopeAsync(async (scope) => {
    const spacingMm = job.spacingFor(voxels);
    const [reference, template] = [job.sources.reference, job.sources.template].map((source) => createLevel(scope, source, spacingMm));
    const [matcher, backward] = [new Matcher(scope, reference, template), new Matcher(scope, template, reference)];
    const costs = affineCosts(job, matcher, T('hmi', 1) ? 'mutual-information' : 'structure');
    const ranked: Candidate[] = [];
    for (const start of distinct(job, affines, entrants, 2.5 * spacingMm)) {
      matcher.freezeOverlap(start);
      const problem = linearProblem(costs, matcher.grid, start, freedom);
      const { affine } = await solveLinear(problem, { steps, tolerance: 3e-4, firstStep: 0.5 });
      ranked.push({ affine, merit: meritOf(job, matcher, backward, affine) });
      if (T('v', 0) > 1) console.log(voxels, [start, affine].map((a) => rotationDegrees(a.matrix).toFixed(0) + ' x' + magnification(a).toFixed(2)).join(' -> '), ranked.at(-1)!.merit.toFixed(3), matcher.scores('structure').meanSquare.toFixed(3), matcher.mutualInformation().toFixed(3), (globalThis as any).probeA?.(affine));
      await job.monitor.checkpoint?.();
    }
    return ranked.sort((a, b) => b.merit - a.merit);
  });
}

/** As the headers place the images, and centre on centre, with the boxes made alike in size if they are far from it. */
function plainStarts({ sources, dimensions }: Job, mayScale: boolean): Affine[] {
  const [from, to] = [sources.reference.grid, sources.template.grid];
  const ratio = Math.hypot(...extentMm(to)) / Math.hypot(...extentMm(from));
  const centred = (mayScale && Math.abs(Math.log(ratio)) > 0.3 ? [1, ratio] : [1]).map((size) => {
    const matrix = scaleMatrix(identity(dimensions), size);
    return { matrix, offset: subtract(gridCentre(to), timesVector(matrix, gridCentre(from))) };
  });
  return [translationAffine(from.size.map(() => 0)), ...centred];
}

/** The best fit to the landmarks among all rotations of a coarse lattice, the least of them where several fit alike. */
function landmarkStart(job: Job, mayScale: boolean): Affine[] {
  if (job.landmarks.length === 0) return [];
  const voxelMm = job.spacingFor(PLANS[job.dimensions].voxels);
  const fits = turns(job.dimensions, job.dimensions === 2 ? 5 : 30, 190).map((turn) => {
    const affine = throughLandmarks(job.landmarks, rotation(turn), mayScale);
    return { affine, misfit: landmarkMisfit(job, affine, voxelMm) + 1e-4 * Math.abs(rotationDegrees(affine.matrix)) };
  });
  return [fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best)).affine];
}

/** The finalists, best first. */
export async function findStarts(job: Job, model: 'rigid' | 'affine'): Promise<Candidate[]> {
  const mayScale = model === 'affine';
  const [plan, [first, final]] = [PLANS[job.dimensions], HEATS[job.dimensions]];
  const voted = searchStarts(job.sources, mayScale ? plan : { ...plan, scales: [1] }).map(({ affine }) => affine);
  const proposals = [...landmarkStart(job, mayScale), ...plainStarts(job, mayScale), ...voted];
  const ranked = await runHeat(job, proposals, first, mayScale ? 'similarity' : 'rigid');
  return runHeat(job, ranked.map(({ affine }) => affine), final, model);
}
