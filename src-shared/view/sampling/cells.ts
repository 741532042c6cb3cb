// Where points lie among the voxels of a grid. Every pixel of every view passes through here.
import { type Grid, size3, worldToIndex } from '../../../src-solver/image/grid.js';
import { BATCH } from './batches.js';

// The cells of the points last located. All grids share these arrays, since a set for each sampler of each slice kept
// the garbage collector busier than the sampling. So read them before anything else is located.
const firsts = new Int32Array(BATCH);
const weights = new Float64Array(3 * BATCH);
/** Along each axis, how far a point lies beyond the outermost voxel centres, in voxels. Up to ½ it is within the grid. */
const beyond = new Float64Array(3 * BATCH);

/** For each of a batch of points, the cell of a grid that holds it, or the nearest one. */
export class Cells {
  private readonly last: Int32Array;
  private readonly strides: Int32Array;
  /** World to index, four numbers for each axis. A 2D grid has zeros for the third. */
  private readonly toIndex = new Float64Array(12);
  /** Whether any of the points lies beyond the outermost voxel centres. */
  private overhangs = false;

  constructor(grid: Grid) {
    const [width, height, depth] = size3(grid);
    const { matrix, offset } = worldToIndex(grid);
    this.last = Int32Array.of(width - 1, height - 1, depth - 1);
    this.strides = Int32Array.of(width > 1 ? 1 : 0, height > 1 ? width : 0, depth > 1 ? width * height : 0);
    this.toIndex.set(matrix.flatMap(([a, b, c = 0], axis) => [a, b, c, offset[axis]]));
  }

  /** The points are x, y and z in turn. */
  locate(points: Float64Array, count: number): void {
    const { toIndex: m, last, strides } = this;
    const [lastI, lastJ, lastK] = [last[0], last[1], last[2]];
    const [cellI, cellJ, cellK] = [Math.max(0, lastI - 1), Math.max(0, lastJ - 1), Math.max(0, lastK - 1)];
    let overhangs = false;
    for (let n = 0, at = 0; n < count; n++, at += 3) {
      const x = points[at];
      const y = points[at + 1];
      const z = points[at + 2];
      const i = m[0] * x + m[1] * y + m[2] * z + m[3];
      const j = m[4] * x + m[5] * y + m[6] * z + m[7];
      const k = m[8] * x + m[9] * y + m[10] * z + m[11];
      const nearI = i < 0 ? 0 : i > lastI ? lastI : i;
      const nearJ = j < 0 ? 0 : j > lastJ ? lastJ : j;
      const nearK = k < 0 ? 0 : k > lastK ? lastK : k;
      const lowI = nearI > cellI ? cellI : nearI | 0;
      const lowJ = nearJ > cellJ ? cellJ : nearJ | 0;
      const lowK = nearK > cellK ? cellK : nearK | 0;
      firsts[n] = lowI + lowJ * strides[1] + lowK * strides[2];
      weights[at] = nearI - lowI;
      weights[at + 1] = nearJ - lowJ;
      weights[at + 2] = nearK - lowK;
      beyond[at] = i - nearI;
      beyond[at + 1] = j - nearJ;
      beyond[at + 2] = k - nearK;
      if (i !== nearI || j !== nearJ || k !== nearK) overhangs = true;
    }
    this.overhangs = overhangs;
  }

  nearest(data: Float32Array, count: number, out: Float64Array): void {
    const { strides } = this;
    for (let n = 0; n < count; n++) {
      let at = firsts[n];
      for (let axis = 0; axis < 3; axis++) if (weights[3 * n + axis] >= 0.5) at += strides[axis];
      out[n] = data[at];
    }
  }

  /** Writes to `out` from `first` on, and every `step` places. */
  linear(data: Float32Array, count: number, out: Float64Array, first: number, step: number): void {
    const { strides } = this;
    const right = strides[0];
    const down = strides[1];
    const back = strides[2];
    for (let n = 0; n < count; n++) {
      const tx = weights[3 * n];
      const ty = weights[3 * n + 1];
      const tz = weights[3 * n + 2];
      let at = firsts[n];
      let upper = data[at] + tx * (data[at + right] - data[at]);
      let lower = data[at + down] + tx * (data[at + down + right] - data[at + down]);
      let value = upper + ty * (lower - upper);
      if (tz !== 0) {
        at += back;
        upper = data[at] + tx * (data[at + right] - data[at]);
        lower = data[at + down] + tx * (data[at + down + right] - data[at + down]);
        value += tz * (upper + ty * (lower - upper) - value);
      }
      out[first + n * step] = value;
    }
  }

  /** Gives the points beyond the grid's outer edges another value. */
  fillOutside(outside: number, count: number, out: Float64Array): void {
    if (!this.overhangs) return;
    for (let at = 0; at < 3 * count; at++) if (!(Math.abs(beyond[at]) <= 0.5)) out[(at / 3) | 0] = outside;
  }

  /** Adds to each of the points in `out` a 3 × 3 matrix times its way beyond the outermost voxel centres. */
  continueOutside(m: Float64Array, count: number, out: Float64Array): void {
    if (!this.overhangs) return;
    for (let at = 0; at < 3 * count; at += 3)
      for (let row = 0; row < 3; row++)
        out[at + row] += m[3 * row] * beyond[at] + m[3 * row + 1] * beyond[at + 1] + m[3 * row + 2] * beyond[at + 2];
  }
}
