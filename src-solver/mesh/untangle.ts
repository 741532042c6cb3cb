// Straight edges can tangle although the map does not fold. Every mesh that leaves here is sound.
import type { Vector } from '../image/matrix.js';
import { type Cells, placeOf, soundness } from './cells.js';

const LEAST_SOUNDNESS = 0.02;
const SMOOTHING_ROUNDS = 200;
const HOLDING_ROUNDS = 30;

/** The corners of the unsound cells. */
function spoiltNodes(cells: Cells, points: Float64Array): Set<number> {
  const nodes = new Set<number>();
  cells.firstNodes.forEach((first, cell) => {
    if (!(soundness(cells, points, cell) >= LEAST_SOUNDNESS))
      for (const offset of cells.corners) nodes.add(first + offset);
  });
  return nodes;
}

/** Moves a node part of the way to the mean of its neighbours. On a wall, only those on the wall count. */
function smooth(cells: Cells, points: Float64Array, node: number): void {
  const { dimensions, strides } = cells;
  const free = placeOf(node, cells.nodeSize).flatMap((step, axis) =>
    step > 0 && step < cells.size[axis] ? [axis] : [],
  );
  for (const axis of free) {
    const at = (other: number): number => points[other * dimensions + axis];
    const sum = free.reduce((total, along) => total + at(node - strides[along]) + at(node + strides[along]), 0);
    points[node * dimensions + axis] += 0.3 * (sum / (2 * free.length) - at(node));
  }
}

/** Smooths about the tangled cells. If that is not enough, it retreats towards the regular mesh of the box. */
export function untangled(cells: Cells, box: Vector, moved: Float64Array): Float64Array {
  for (let round = 0; round < SMOOTHING_ROUNDS; round++) {
    const spoilt = spoiltNodes(cells, moved);
    if (spoilt.size === 0) return moved;
    for (const node of spoilt) smooth(cells, moved, node);
  }
  const regular = cells.nodesFrom((place) => place.map((step, axis) => (step * box[axis]) / cells.size[axis]));
  for (let retreat = 0.01; retreat < 1; retreat *= 1.5) {
    const points = moved.map((coordinate, slot) => coordinate + retreat * (regular[slot] - coordinate));
    if (spoiltNodes(cells, points).size === 0) return points;
  }
  return regular;
}

/** Takes a move from a sound mesh, but holds back the corners of each cell that it would spoil. */
export function moveSoundly(cells: Cells, from: Float64Array, move: Float64Array): Float64Array {
  for (let round = 0; round < HOLDING_ROUNDS; round++) {
    const points = from.map((coordinate, slot) => coordinate + move[slot]);
    const spoilt = spoiltNodes(cells, points);
    if (spoilt.size === 0) return points;
    for (const node of spoilt) {
      for (let axis = 0; axis < cells.dimensions; axis++) move[node * cells.dimensions + axis] *= round < 6 ? 0.6 : 0;
    }
  }
  return from;
}
