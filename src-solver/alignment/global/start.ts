// Picks where the alignment starts: the search proposes, and a short refinement of each proposal decides.
import { type Grid, gridCentre } from '../../image/grid.js';
import {
  type Affine,
  type Vector,
  add,
  identity,
  scale,
  subtract,
  timesVector,
  translationAffine,
} from '../../image/matrix.js';
import type { LandmarkPair } from '../../contract/registration.js';
import { type Candidate, type Round, breakTie, multiStart } from './multi-start.js';
import type { AlignmentContext } from '../context.js';
import { landmarkMisfit } from '../metric/landmarks.js';
import { extentMm } from '../pyramid/level.js';
import { areNear, footprint } from './linear.js';
import { rotation, rotationDegrees, scaleMatrix } from '../../image/rotation.js';
import { type SearchLattice, type Start, searchStarts, turns } from './search.js';

const LATTICES: Record<number, SearchLattice> = {
  2: { voxels: 2500, points: 400, stepDegrees: 7.5, reachDegrees: 180, scales: [0.72, 0.85, 1, 1.17, 1.38] },
  3: { voxels: 12_000, points: 300, stepDegrees: 22, reachDegrees: 56, scales: [0.76, 1, 1.3] },
};

/** In steps of the search's lattice. */
const NEIGHBOURHOOD = 1.6;

export const ROUNDS: Record<number, Round[]> = {
  2: [
    { voxels: 2500, candidates: 20, steps: 15 },
    { voxels: 12_000, candidates: 7, steps: 20 },
  ],
  3: [
    { voxels: 20_000, candidates: 10, steps: 15 },
    { voxels: 100_000, candidates: 4, steps: 15 },
  ],
};

/** As the headers place the images, and centre on centre, with the boxes made alike in size if they are far from it. */
function plainStarts({ sources, dimensions }: AlignmentContext, mayScale: boolean): Affine[] {
  const [from, to] = [sources.reference.grid, sources.template.grid];
  const ratio = Math.hypot(...extentMm(to)) / Math.hypot(...extentMm(from));
  const centred = (mayScale && Math.abs(Math.log(ratio)) > 0.3 ? [1, ratio] : [1]).map((size) => {
    const matrix = scaleMatrix(identity(dimensions), size);
    return { matrix, offset: subtract(gridCentre(to), timesVector(matrix, gridCentre(from))) };
  });
  return [translationAffine(from.size.map(() => 0)), ...centred];
}

function centroid(points: Vector[]): Vector {
  return scale(points.reduce(add), 1 / points.length);
}

/** The map with this rotation that brings the landmarks' centroids together, and their spreads too if it may. */
function throughLandmarks(landmarks: readonly LandmarkPair[], turn: Affine['matrix'], mayScale: boolean): Affine {
  const [from, to] = (['reference', 'template'] as const).map((role) => {
    const points = landmarks.map((pair) => pair[role]);
    const centre = centroid(points);
    return { centre, spread: Math.hypot(...points.map((point) => Math.hypot(...subtract(point, centre)))) };
  });
  const matrix = scaleMatrix(turn, mayScale && from.spread > 0 && to.spread > 0 ? to.spread / from.spread : 1);
  return { matrix, offset: subtract(to.centre, timesVector(matrix, from.centre)) };
}

/** The best fit to the landmarks among all rotations of a coarse lattice, the least of them where several fit alike. */
function landmarkStart(context: AlignmentContext, mayScale: boolean): Affine[] {
  if (context.landmarks.length === 0) return [];
  const voxelMm = context.spacingFor(LATTICES[context.dimensions].voxels);
  const fits = turns(context.dimensions, context.dimensions === 2 ? 5 : 30, 190).map((turn) => {
    const affine = throughLandmarks(context.landmarks, rotation(turn), mayScale);
    return {
      affine,
      misfit: landmarkMisfit(context.landmarks, affine, voxelMm) + 1e-4 * Math.abs(rotationDegrees(affine.matrix)),
    };
  });
  return [fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best)).affine];
}

/** The most voted starts often lie on one ridge, so they take turns with those that outvote all their neighbours. */
function withPeaks(starts: Start[], grid: Grid, { stepDegrees }: SearchLattice, count: number): Start[] {
  const reachMm = NEIGHBOURHOOD * ((stepDegrees * Math.PI) / 180) * (Math.max(...extentMm(grid)) / 2);
  const seen: Vector[][] = [];
  const peaks: Start[] = [];
  for (const start of starts) {
    const own = footprint(start.affine, grid);
    if (!seen.some((other) => areNear(own, other, reachMm))) peaks.push(start);
    if (peaks.length === count) break;
    seen.push(own);
  }
  return [...peaks.flatMap((peak, rank) => [starts[rank], peak]), ...starts];
}

/** The candidates that are left after both rounds, best first. */
export async function findStarts(context: AlignmentContext, model: 'rigid' | 'affine'): Promise<Candidate[]> {
  const mayScale = model === 'affine';
  const [lattice, [first, final]] = [LATTICES[context.dimensions], ROUNDS[context.dimensions]];
  // With one scale to try, the same time buys finer rotations and shifts.
  const rigidLattice = { ...lattice, scales: [1], voxels: 2 * lattice.voxels, stepDegrees: 0.7 * lattice.stepDegrees };
  const voted = searchStarts(context.sources, mayScale ? lattice : rigidLattice);
  const proposals = [
    ...[...landmarkStart(context, mayScale), ...plainStarts(context, mayScale)].map((affine) => ({ affine })),
    ...withPeaks(voted, context.sources.reference.grid, lattice, first.candidates),
  ];
  const ranked = await multiStart(context, proposals, first, mayScale ? 'similarity' : 'rigid');
  const candidates = await multiStart(context, ranked, final, model);
  return breakTie(context, candidates, final.voxels);
}
