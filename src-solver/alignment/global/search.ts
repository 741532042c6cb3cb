// The global search. For every rotation and scale on a lattice, the edges of the smaller image vote for every shift that
// leaves a fair part of it on the larger one, as in a generalised Hough transform.
import { gridCentre, indexToWorld, size3, worldToIndex } from '../../image/grid.js';
import {
  type Affine,
  type Matrix,
  type Vector,
  add,
  applyAffine,
  invert,
  invertAffine,
  product,
  scale,
  subtract,
  timesMatrix,
  timesVector,
} from '../../image/matrix.js';
import { kernels } from '../../kernels/generated/align.js';
import { type CellBoxFields, CellBoxLayout } from '../../kernels/generated/structs.js';
import { withScope } from '../../kernels/memory.js';
import { overRows, threadCount } from '../../kernels/runtime.js';
import { Struct } from '../../kernels/struct.js';
import { type Edges, compass, edgeChannels, edgePoints, findEdges } from './edges.js';
import { extentMm, spacingFor } from '../pyramid/level.js';
import { scaleMatrix } from '../../image/rotation.js';
import { roundUpToLanes } from '../pyramid/separable.js';
import type { Source, Sources } from '../pyramid/source.js';

export interface SearchLattice {
  /** The size of the smaller image's level. */
  voxels: number;
  points: number;
  /** From the reference to the template. */
  turns: readonly Matrix[];
  scales: readonly number[];
}

export interface Start {
  affine: Affine;
  votes: number;
}

/** The larger image's level may have this many times the voxels of the smaller's. */
const LARGEST_TARGET = 8;
/** The smaller image's centre may lie outside the larger by this share of its size. */
const OVERHANG = 0.25;
/** With at least so many points, one in so many votes on every pose first. Only this share of the poses gets all votes. */
const FIRST_BALLOT = { leastPoints: 240, oneIn: 3, kept: 0.2 };

function asNine(m: Matrix): number[] {
  return m.length === 3 ? m.flat() : [...m[0], 0, ...m[1], 0, 0, 0, 0];
}

function boxOf(size: Vector): { box: CellBoxFields; cells: number } {
  const [width, height, depth] = size3({ size });
  const stride = roundUpToLanes(width + 7);
  return { box: { width, height, depth, stride }, cells: stride * height * depth };
}

interface Tally {
  /** The mean fit of the points, from −1 to 1. */
  votes: number;
  centre: Vector;
}

/** For each pose, its best tally and where that puts the points' centre, at most `margins` cells outside the target. */
function countVotes(poses: number[][], points: number[], edges: Edges, margins: Vector): Tally[] {
  const { size } = edges.grid;
  const [target, shifts] = [boxOf(size), boxOf(add(size, scale(margins, 2)))];
  const count = points.length / 6;
  return withScope((scope) => {
    const { columns, rows, directions } = compass(size.length);
    const [table, voters, bearings, normals] = [
      poses.flat(),
      points,
      directions,
      edgeChannels(edges, target.box.stride),
    ].map((values) => scope.f32From(values));
    const fits = scope.u8((directions.length / 3) * target.cells);
    // A fit must go into a byte, and a tally into two.
    const gain = Math.min(127, Math.floor(32767 / count));
    kernels.edgeFits(overRows(directions.length / 3, target.cells), {
      directions: bearings,
      normals,
      cells: target.cells,
      gain,
      fits,
    });
    const [scratch, best] = [scope.u8(2 * threadCount() * shifts.cells), scope.i32(2 * poses.length)];
    const range = overRows(poses.length, (count * target.cells) / 16);
    kernels.vote(range, {
      poses: table,
      points: voters,
      count,
      fits,
      columns,
      rows,
      target: new Struct(scope, CellBoxLayout, target.box),
      shifts: new Struct(scope, CellBoxLayout, shifts.box),
      scratch,
      best,
    });
    const toWorld = indexToWorld(edges.grid);
    return poses.map((_, pose) => {
      const [cell, height] = [best[2 * pose + 1], shifts.box.height];
      const row = Math.floor(cell / shifts.box.stride);
      const index = [cell % shifts.box.stride, row % height, Math.floor(row / height)].slice(0, size.length);
      return { votes: best[2 * pose] / (gain * count), centre: applyAffine(toWorld, subtract(index, margins)) };
    });
  });
}

/** The same, but the poses that do badly with a sample of the points keep that estimate, and rank below the rest. */
function countTwice(poses: number[][], points: number[], edges: Edges, margins: Vector): Tally[] {
  const { leastPoints, oneIn, kept } = FIRST_BALLOT;
  if (points.length < 6 * leastPoints) return countVotes(poses, points, edges, margins);
  const sample = points.filter((_, at) => Math.floor(at / 6) % oneIn === 0);
  const tallies = countVotes(poses, sample, edges, margins);
  const leading = [...poses.keys()]
    .sort((a, b) => tallies[b].votes - tallies[a].votes)
    .slice(0, Math.ceil(kept * poses.length));
  const recounted = countVotes(
    leading.map((pose) => poses[pose]),
    points,
    edges,
    margins,
  );
  const all = tallies.map(({ votes, centre }) => ({ votes: votes - 2, centre }));
  leading.forEach((pose, rank) => (all[pose] = recounted[rank]));
  return all;
}

function tally(voter: Source, target: Source, lattice: SearchLattice): Start[] {
  const spacingMm = Math.max(
    spacingFor(voter.grid, lattice.voxels),
    spacingFor(target.grid, LARGEST_TARGET * lattice.voxels),
  );
  const edges = findEdges(target, spacingMm);
  const { grid } = edges;
  const toCells = worldToIndex(grid).matrix;
  const poses = lattice.turns.flatMap((turn) =>
    lattice.scales.map((size) => ({ turn, matrix: scaleMatrix(turn, size) })),
  );
  const voterMm = Math.max(...extentMm(voter.grid));
  const margins = extentMm(grid).map((extent, axis) =>
    Math.round((OVERHANG * Math.min(extent, voterMm)) / grid.spacing[axis]),
  );
  const table = poses.map(({ turn, matrix }) => [...asNine(timesMatrix(toCells, matrix)), ...asNine(turn)]);
  const points = edgePoints(findEdges(voter, spacingMm), lattice.points);
  const middle = gridCentre(voter.grid);
  return countTwice(table, points, edges, margins).map(({ votes, centre }, pose) => {
    const { matrix } = poses[pose];
    return { affine: { matrix, offset: subtract(centre, timesVector(matrix, middle)) }, votes };
  });
}

/** The best shift for each rotation and scale, as maps from the reference to the template, the most voted first. */
export function searchStarts({ template, reference }: Sources, lattice: SearchLattice): Start[] {
  const starts =
    product(extentMm(reference.grid)) <= product(extentMm(template.grid))
      ? tally(reference, template, lattice)
      : tally(template, reference, { ...lattice, turns: lattice.turns.map(invert) }).map(({ affine, votes }) => ({
          affine: invertAffine(affine),
          votes,
        }));
  return starts.sort((a, b) => b.votes - a.votes);
}
