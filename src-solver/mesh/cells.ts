// The cells of a logically rectangular mesh: quadrilaterals or hexahedra with straight edges.
import { type Vector, product } from '../image/matrix.js';

export function placeOf(index: number, size: Vector): number[] {
  return size.map((count, axis) => Math.floor(index / product(size.slice(0, axis))) % count);
}

export class Cells {
  readonly dimensions: number;
  readonly count: number;
  /** Nodes along each axis. */
  readonly nodeSize: Vector;
  /** From a cell's first node to each corner. Bit a of a corner's number is its side along axis a. */
  readonly corners: readonly number[];
  readonly firstNodes: Int32Array;
  /** From a node to the next along each axis. */
  readonly strides: Vector;

  constructor(readonly size: Vector) {
    this.dimensions = size.length;
    this.count = product(size);
    this.nodeSize = size.map((cells) => cells + 1);
    const strides = (this.strides = size.map((_, axis) => product(this.nodeSize.slice(0, axis))));
    const nodeAt = (place: Vector): number => place.reduce((sum, step, axis) => sum + step * strides[axis], 0);
    const two = size.map(() => 2);
    this.corners = Array.from({ length: product(two) }, (_, corner) => nodeAt(placeOf(corner, two)));
    this.firstNodes = new Int32Array(this.count).map((_, cell) => nodeAt(placeOf(cell, size)));
  }

  /** Interleaved coordinates, from each node's place. */
  nodesFrom(position: (place: Vector) => Vector): Float64Array {
    const points = new Float64Array(product(this.nodeSize) * this.dimensions);
    for (let node = 0; node * this.dimensions < points.length; node++) {
      points.set(position(placeOf(node, this.nodeSize)), node * this.dimensions);
    }
    return points;
  }

  /** Where a corner's coordinate along an axis lies among interleaved points. */
  slot(cell: number, corner: number, axis: number): number {
    return (this.firstNodes[cell] + this.corners[corner]) * this.dimensions + axis;
  }
}

const edges = new Float64Array(9);
const cofactors = new Float64Array(9);

/** Of a 2 × 2 or 3 × 3 matrix in rows of three. Also writes the determinant's derivatives. */
export function determinantOf(m: Float64Array, dimensions: number, slopes: Float64Array): number {
  if (dimensions === 2) {
    slopes[0] = m[4];
    slopes[1] = -m[3];
    slopes[3] = -m[1];
    slopes[4] = m[0];
    return m[0] * m[4] - m[1] * m[3];
  }
  for (let row = 0; row < 3; row++) {
    const a = 3 * ((row + 1) % 3);
    const b = 3 * ((row + 2) % 3);
    slopes[3 * row] = m[a + 1] * m[b + 2] - m[a + 2] * m[b + 1];
    slopes[3 * row + 1] = m[a + 2] * m[b] - m[a] * m[b + 2];
    slopes[3 * row + 2] = m[a] * m[b + 1] - m[a + 1] * m[b];
  }
  return m[0] * slopes[0] + m[1] * slopes[1] + m[2] * slopes[2];
}

/**
 * The volume that a corner's edges span, signed so that it is positive in a sound cell.
 * @param addSlope Receives its derivatives by the coordinates.
 */
export function cornerVolume(
  cells: Cells,
  points: Float64Array,
  cell: number,
  corner: number,
  addSlope?: (slot: number, slope: number) => void,
): number {
  const { dimensions } = cells;
  for (let edge = 0; edge < dimensions; edge++) {
    const [from, to] = [cells.slot(cell, corner & ~(1 << edge), 0), cells.slot(cell, corner | (1 << edge), 0)];
    for (let axis = 0; axis < dimensions; axis++) edges[3 * edge + axis] = points[to + axis] - points[from + axis];
  }
  const volume = determinantOf(edges, dimensions, cofactors);
  for (let edge = 0; addSlope && edge < dimensions; edge++) {
    for (let axis = 0; axis < dimensions; axis++) {
      addSlope(cells.slot(cell, corner | (1 << edge), axis), cofactors[3 * edge + axis]);
      addSlope(cells.slot(cell, corner & ~(1 << edge), axis), -cofactors[3 * edge + axis]);
    }
  }
  return volume;
}

/** A cell's smallest corner volume over their mean: 1 for a parallelogram, and not positive where it is tangled. */
export function soundness(cells: Cells, points: Float64Array, cell: number): number {
  let [least, sum] = [Infinity, 0];
  for (let corner = 0; corner < cells.corners.length; corner++) {
    const volume = cornerVolume(cells, points, cell, corner);
    least = Math.min(least, volume);
    sum += Math.abs(volume);
  }
  return sum > 0 ? (least * cells.corners.length) / sum : 0;
}
