// The global search. For every rotation and scale on a lattice, the edges of the smaller image vote for every shift that
// keeps its centre inside the larger one, as in a generalised Hough transform.
import { type Grid, gridCentre, indexToWorld, size3, worldToIndex } from '../image/grid.js';
import {
  type Affine,
  type Matrix,
  type Vector,
  applyAffine,
  invertAffine,
  product,
  scale,
  subtract,
  timesMatrix,
  timesVector,
} from '../image/matrix.js';
import { kernels } from '../kernels/generated/align.js';
import { withScope } from '../kernels/memory.js';
import { overRows, threadCount } from '../kernels/runtime.js';
import { edgePoints, edgeTensors, findEdges } from './edges.js';
import { extentMm, spacingFor } from './level.js';
import { rotation, scaleMatrix } from './pose.js';
import { roundUpToLanes } from './separable.js';
import type { Source, Sources } from './source.js';

export interface SearchPlan {
  /** The size of the smaller image's level. */
  voxels: number;
  points: number;
  stepDegrees: number;
  /** In 3D only; in 2D the search goes all the way round. */
  reachDegrees: number;
  scales: readonly number[];
}

export interface Start {
  affine: Affine;
  votes: number;
}

/** The larger image's level may have this many times the voxels of the smaller's. */
const LARGEST_TARGET = 8;

/** Rotation vectors in radians. In 3D they form a body-centred cubic lattice, which covers a ball most thinly. */
export function turns(dimensions: number, stepDegrees: number, reachDegrees: number): Vector[] {
  const step = (stepDegrees * Math.PI) / 180;
  if (dimensions === 2) return Array.from({ length: Math.round(360 / stepDegrees) }, (_, index) => [index * step]);
  const reach = reachDegrees / stepDegrees;
  const whole = Array.from({ length: 2 * Math.ceil(reach) + 1 }, (_, index) => index - Math.ceil(reach));
  return [0, 0.5]
    .flatMap((half) => whole.flatMap((x) => whole.flatMap((y) => whole.map((z) => [x + half, y + half, z + half]))))
    .filter((node) => Math.hypot(...node) <= reach)
    .map((node) => scale(node, step));
}

function asNine(m: Matrix): number[] {
  return m.length === 3 ? m.flat() : [...m[0], 0, ...m[1], 0, 0, 0, 0];
}

function cellCentre(grid: Grid, cell: number, stride: number): Vector {
  const row = Math.floor(cell / stride);
  return applyAffine(indexToWorld(grid), [cell % stride, row % grid.size[1], Math.floor(row / grid.size[1])]);
}

function tally(voter: Source, target: Source, plan: SearchPlan): Start[] {
  const spacingMm = Math.max(
    spacingFor(voter.grid, plan.voxels),
    spacingFor(target.grid, LARGEST_TARGET * plan.voxels),
  );
  const points = edgePoints(findEdges(voter, spacingMm), plan.points);
  const edges = findEdges(target, spacingMm);
  const [width, height, depth] = size3(edges.grid);
  const dimensions = edges.grid.size.length;
  const stride = roundUpToLanes(width + 3);
  const toCells = worldToIndex(edges.grid).matrix;
  const poses = turns(dimensions, plan.stepDegrees, plan.reachDegrees)
    .map(rotation)
    .flatMap((turn) => plan.scales.map((size) => ({ turn, matrix: scaleMatrix(turn, size) })));
  const best = withScope((scope) => {
    const table = scope.f32From(
      poses.flatMap(({ turn, matrix }) => [...asNine(timesMatrix(toCells, matrix)), ...asNine(turn)]),
    );
    const [cells, count] = [stride * height * depth, points.length / 6];
    const [tensors, scratch, found] = [
      scope.f32From(edgeTensors(edges, stride)),
      scope.f32(threadCount() * cells),
      scope.f32(2 * poses.length),
    ];
    kernels.vote(
      overRows(poses.length, (count * cells) / 4),
      table,
      scope.f32From(points),
      count,
      tensors,
      width,
      height,
      depth,
      stride,
      dimensions - 2,
      scratch,
      found,
    );
    return found.slice();
  });
  const centre = gridCentre(voter.grid);
  return poses.map(({ matrix }, pose) => ({
    affine: {
      matrix,
      offset: subtract(cellCentre(edges.grid, best[2 * pose + 1], stride), timesVector(matrix, centre)),
    },
    votes: best[2 * pose],
  }));
}

/** The best shift for each rotation and scale, as maps from the reference to the template, the most voted first. */
export function searchStarts({ template, reference }: Sources, plan: SearchPlan): Start[] {
  const starts =
    product(extentMm(reference.grid)) <= product(extentMm(template.grid))
      ? tally(reference, template, plan)
      : tally(template, reference, plan).map(({ affine, votes }) => ({ affine: invertAffine(affine), votes }));
  return starts.sort((a, b) => b.votes - a.votes);
}
