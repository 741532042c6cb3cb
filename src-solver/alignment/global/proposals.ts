// Starts that are worth a try: from the headers, from the landmarks, and from the votes of edges.
import type { LandmarkPair } from '../../contract/registration.js';
import { type Grid, gridCentre } from '../../image/grid.js';
import {
  type Affine,
  type Matrix,
  type Vector,
  add,
  composeAffine,
  identity,
  scale,
  subtract,
  timesMatrix,
  timesVector,
  translationAffine,
} from '../../image/matrix.js';
import { rotationDegrees, scaleMatrix } from '../../image/rotation.js';
import type { AlignmentContext } from '../context.js';
import { landmarkMisfit } from '../metric/landmarks.js';
import { extentMm } from '../pyramid/level.js';
import { areNear, footprint } from './linear.js';
import { type Start, searchStarts } from './search.js';
import { axisTurns, reflection, turns } from './turns.js';

/** Which maps are wanted. */
export interface Family {
  mayScale: boolean;
  mirrored: boolean;
}

interface Lattice {
  voxels: number;
  points: number;
  stepDegrees: number;
  reachDegrees: number;
  scales: number[];
}

const LATTICES: Record<number, Lattice> = {
  2: { voxels: 2500, points: 400, stepDegrees: 7.5, reachDegrees: 180, scales: [0.72, 0.85, 1, 1.17, 1.38] },
  3: { voxels: 12_000, points: 300, stepDegrees: 22, reachDegrees: 56, scales: [0.76, 1, 1.3] },
};

/** Every rotation of a volume. There are many, and they are seldom needed, so this lattice is coarser. */
const WIDE: Lattice = { voxels: 3000, points: 150, stepDegrees: 26, reachDegrees: 180, scales: [1] };
/** In steps of the search's lattice. */
const NEIGHBOURHOOD = 1.6;

/** How many peaks of the votes are proposed. No round of the multi-start takes more. */
const PEAKS = 20;

function turnsOf(grid: Grid, stepDegrees: number, reachDegrees: number, mirrored: boolean): Matrix[] {
  const proper = turns(grid.size.length, stepDegrees, reachDegrees);
  return mirrored ? proper.map((turn) => timesMatrix(turn, reflection(grid, 0))) : proper;
}

/** As the headers place the images, and centre on centre, with the boxes made alike in size if they are far from it. */
export function plainStarts({ sources, dimensions }: AlignmentContext, { mayScale }: Family): Affine[] {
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
export function landmarkStart(context: AlignmentContext, { mayScale, mirrored }: Family): Affine[] {
  const { landmarks, dimensions, referenceGrid } = context;
  if (landmarks.length === 0) return [];
  const voxelMm = context.spacingFor(LATTICES[dimensions].voxels);
  const fits = turnsOf(referenceGrid, dimensions === 2 ? 5 : 30, 190, mirrored).map((turn) => {
    const affine = throughLandmarks(landmarks, turn, mayScale);
    const misfit = landmarkMisfit(landmarks, affine, voxelMm) + 1e-4 * Math.abs(rotationDegrees(affine.matrix));
    return { affine, misfit };
  });
  return [fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best)).affine];
}

/** The most voted starts often lie on one ridge, so they take turns with those that outvote all their neighbours. */
function withPeaks(starts: Start[], grid: Grid, stepDegrees: number): Affine[] {
  const reachMm = NEIGHBOURHOOD * ((stepDegrees * Math.PI) / 180) * (Math.max(...extentMm(grid)) / 2);
  const seen: Vector[][] = [];
  const peaks: Start[] = [];
  for (const start of starts) {
    const own = footprint(start.affine, grid);
    if (!seen.some((other) => areNear(own, other, reachMm))) peaks.push(start);
    if (peaks.length === PEAKS) break;
    seen.push(own);
  }
  return [...peaks.flatMap((peak, rank) => [starts[rank], peak]), ...starts].map(({ affine }) => affine);
}

function voteOn({ sources }: AlignmentContext, lattice: Lattice, mirrored: boolean): Affine[] {
  const { grid } = sources.reference;
  const { stepDegrees, reachDegrees } = lattice;
  const starts = searchStarts(sources, { ...lattice, turns: turnsOf(grid, stepDegrees, reachDegrees, mirrored) });
  return withPeaks(starts, grid, stepDegrees);
}

/** At every rotation of a picture, and at those of a volume that are near its header's. */
export function votedStarts(context: AlignmentContext, { mayScale, mirrored }: Family): Affine[] {
  const lattice = LATTICES[context.dimensions];
  // With one scale to try, the same time buys finer rotations and shifts.
  const rigid = { ...lattice, scales: [1], voxels: 2 * lattice.voxels, stepDegrees: 0.7 * lattice.stepDegrees };
  return voteOn(context, mayScale ? lattice : rigid, mirrored);
}

/** At every rotation of a volume. */
export function wideStarts(context: AlignmentContext, { mirrored }: Family): Affine[] {
  return voteOn(context, WIDE, mirrored);
}

/** Scans are taken about along the body's axes, so a volume's array lies along the other's whatever its header says. */
export function axisStarts({ sources }: AlignmentContext, { mayScale, mirrored }: Family): Affine[] {
  const { voxels, points, scales } = LATTICES[3];
  const along = axisTurns(sources.reference.grid, sources.template.grid, mirrored);
  const starts = searchStarts(sources, { voxels, points, turns: along, scales: mayScale ? scales : [1] });
  return starts.map(({ affine }) => affine);
}

/** A subject with a plane of symmetry matches its mirror image fairly well. The true map is that match, reflected. */
export function reflectedStarts({ sources }: AlignmentContext, proper: Affine): Affine[] {
  const { grid } = sources.reference;
  const centre = gridCentre(grid);
  return grid.size.map((_, axis) => {
    const matrix = reflection(grid, axis);
    return composeAffine(proper, { matrix, offset: subtract(centre, timesVector(matrix, centre)) });
  });
}
