// Where points lie among the voxels of a grid. Every pixel of every view passes through here.
import { type Grid, size3, worldToIndex } from '../../../src-solver/image/grid.js';

/** For each of some points, the cell of a grid that holds it, or the nearest one. */
export class Cells {
  /** How far each lies beyond the outermost voxel centres along any axis, in voxels. Up to ½ it is within the grid. */
  readonly overhangs: Float64Array;
  /** The same along each axis, with its sign. */
  readonly beyond: Float64Array;
  private readonly weights: Float64Array;
  private readonly firsts: Int32Array;
  private readonly last: Int32Array;
  private readonly strides: Int32Array;
  /** World to index, four numbers for each of the grid's axes. */
  private readonly toIndex: Float64Array;

  constructor(grid: Grid, capacity: number) {
    const [width, height, depth] = size3(grid);
    const { matrix, offset } = worldToIndex(grid);
    this.last = Int32Array.from(grid.size, (length) => length - 1);
    this.strides = Int32Array.of(width > 1 ? 1 : 0, height > 1 ? width : 0, depth > 1 ? width * height : 0);
    this.toIndex = Float64Array.from(matrix.flatMap(([a, b, c = 0], axis) => [a, b, c, offset[axis]]));
    this.overhangs = new Float64Array(capacity);
    this.beyond = new Float64Array(3 * capacity);
    this.weights = new Float64Array(3 * capacity);
    this.firsts = new Int32Array(capacity);
  }

  /** The points are x, y and z in turn. */
  moveTo(points: Float64Array, count: number): void {
    const { toIndex, overhangs, beyond, weights, firsts } = this;
    for (let axis = 0; axis < this.last.length; axis++) {
      const a = toIndex[4 * axis];
      const b = toIndex[4 * axis + 1];
      const c = toIndex[4 * axis + 2];
      const d = toIndex[4 * axis + 3];
      const last = this.last[axis];
      const lastCell = Math.max(0, last - 1);
      const stride = this.strides[axis];
      for (let n = 0, at = 0; n < count; n++, at += 3) {
        const index = a * points[at] + b * points[at + 1] + c * points[at + 2] + d;
        const clamped = index < 0 ? 0 : index > last ? last : index;
        const lower = clamped > lastCell ? lastCell : clamped | 0;
        const overhang = Math.abs(index - clamped);
        beyond[at + axis] = index - clamped;
        weights[at + axis] = clamped - lower;
        if (axis === 0 || !(overhang <= overhangs[n])) overhangs[n] = overhang;
        firsts[n] = (axis === 0 ? 0 : firsts[n]) + lower * stride;
      }
    }
  }

  nearest(data: Float32Array, count: number, out: Float64Array): void {
    const { weights, firsts, strides } = this;
    for (let n = 0; n < count; n++) {
      let at = firsts[n];
      for (let axis = 0; axis < 3; axis++) if (weights[3 * n + axis] >= 0.5) at += strides[axis];
      out[n] = data[at];
    }
  }

  /** Writes to `out` from `first` on, and every `step` places. */
  linear(data: Float32Array, count: number, out: Float64Array, first: number, step: number): void {
    const { weights, firsts, strides } = this;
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
    const { overhangs } = this;
    for (let n = 0; n < count; n++) if (!(overhangs[n] <= 0.5)) out[n] = outside;
  }
}
