// The mass in a straight-edged cell, by the midpoint rule, and how it changes as the corners move. Positions are in
// voxels from the outer corner of the image, whose density is linear between the voxels' centres.
import { size3 } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Cells, determinantOf } from './cells.js';

const EXTRA_SAMPLES = 1;

export class CellMasses {
  /** For each cell, corner and axis: the derivative of the cell's mass, as of the last `measure`. */
  readonly slopes: Float64Array;
  private readonly samples: Int32Array;
  private readonly size: number[];
  /** A cell's corners, and the derivatives of its mass, in rows of three. A quadrilateral uses the first four. */
  private readonly corners = new Float64Array(24);
  private readonly cornerSlopes = new Float64Array(24);
  /** For each corner at one sample: its weight, and that weight's derivatives along the cell's axes. */
  private readonly shape = new Float64Array(32);
  private readonly position = new Float64Array(3);
  private readonly tangents = new Float64Array(9);
  private readonly cofactors = new Float64Array(9);
  private readonly gradient = new Float64Array(3);

  /** Each cell gets about `fineness` samples along each voxel that it covers in `points`. */
  constructor(
    private readonly cells: Cells,
    private readonly density: Image,
    points: Float64Array,
    fineness: number,
  ) {
    this.size = size3(density.grid);
    this.slopes = new Float64Array(cells.count * cells.corners.length * cells.dimensions);
    this.samples = new Int32Array(3 * cells.count).fill(1);
    for (let cell = 0; cell < cells.count; cell++) {
      this.load(points, cell);
      for (let edge = 0; edge < cells.dimensions; edge++) {
        this.samples[3 * cell + edge] = Math.ceil(fineness * this.longestEdge(edge)) + EXTRA_SAMPLES;
      }
    }
  }

  measure(points: Float64Array): { masses: Float64Array; meanMass: number } {
    const absolute = new Float64Array(this.cells.count).map((_, cell) => this.measureCell(points, cell));
    const meanMass = absolute.reduce((sum, mass) => sum + mass) / absolute.length;
    return { masses: absolute.map((mass) => mass / meanMass), meanMass };
  }

  private measureCell(points: Float64Array, cell: number): number {
    const [across, down, deep] = this.samples.subarray(3 * cell, 3 * cell + 3);
    const { dimensions, corners } = this.cells;
    this.load(points, cell);
    this.cornerSlopes.fill(0);
    let sum = 0;
    for (let k = 0; k < deep; k++) {
      for (let j = 0; j < down; j++) {
        for (let i = 0; i < across; i++) {
          this.locate((i + 0.5) / across, (j + 0.5) / down, dimensions === 3 ? (k + 0.5) / deep : 0);
          sum += this.addSample();
        }
      }
    }
    const count = across * down * deep;
    for (let corner = 0, at = cell * corners.length * dimensions; corner < corners.length; corner++) {
      for (let axis = 0; axis < dimensions; axis++) this.slopes[at++] = this.cornerSlopes[3 * corner + axis] / count;
    }
    return sum / count;
  }

  private load(points: Float64Array, cell: number): void {
    const { cells } = this;
    for (let corner = 0; corner < cells.corners.length; corner++) {
      for (let axis = 0; axis < cells.dimensions; axis++) {
        this.corners[3 * corner + axis] = points[cells.slot(cell, corner, axis)];
      }
    }
  }

  private longestEdge(edge: number): number {
    const lengths = this.cells.corners.map((_, corner) => {
      const along = (axis: number): number =>
        this.corners[3 * (corner | (1 << edge)) + axis] - this.corners[3 * corner + axis];
      return Math.hypot(along(0), along(1), along(2));
    });
    return Math.max(...lengths);
  }

  /** Sets the shape functions, the position and the tangents at a point of the unit cell. */
  private locate(r: number, s: number, t: number): void {
    const { shape, corners, position, tangents } = this;
    const { length } = this.cells.corners;
    for (let corner = 0; corner < length; corner++) {
      const a = corner & 1 ? r : 1 - r;
      const b = corner & 2 ? s : 1 - s;
      const c = corner & 4 ? t : 1 - t;
      shape[4 * corner] = corner & 1 ? b * c : -b * c;
      shape[4 * corner + 1] = corner & 2 ? a * c : -a * c;
      shape[4 * corner + 2] = corner & 4 ? a * b : -a * b;
      shape[4 * corner + 3] = a * b * c;
    }
    for (let axis = 0; axis < this.cells.dimensions; axis++) {
      let [alongR, alongS, alongT, here] = [0, 0, 0, 0];
      for (let corner = 0; corner < length; corner++) {
        const coordinate = corners[3 * corner + axis];
        alongR += shape[4 * corner] * coordinate;
        alongS += shape[4 * corner + 1] * coordinate;
        alongT += shape[4 * corner + 2] * coordinate;
        here += shape[4 * corner + 3] * coordinate;
      }
      tangents[axis] = alongR;
      tangents[3 + axis] = alongS;
      tangents[6 + axis] = alongT;
      position[axis] = here;
    }
  }

  /** ρ det J at the located point. Adds its derivatives to the corners'. */
  private addSample(): number {
    const { shape, cofactors, gradient, cornerSlopes } = this;
    const { dimensions, corners } = this.cells;
    const volume = determinantOf(this.tangents, dimensions, cofactors);
    const density = this.densityHere();
    for (let axis = 0; axis < dimensions; axis++) {
      for (let corner = 0, at = 0; corner < corners.length; corner++, at += 4) {
        const growth =
          cofactors[axis] * shape[at] + cofactors[3 + axis] * shape[at + 1] + cofactors[6 + axis] * shape[at + 2];
        cornerSlopes[3 * corner + axis] += density * growth + volume * gradient[axis] * shape[at + 3];
      }
    }
    return density * volume;
  }

  /** Also sets the gradient. */
  private densityHere(): number {
    const { position, size, gradient } = this;
    const { data } = this.density;
    const x = Math.floor(position[0] - 0.5);
    const y = Math.floor(position[1] - 0.5);
    const z = Math.floor(position[2] - 0.5);
    const r = position[0] - 0.5 - x;
    const s = position[1] - 0.5 - y;
    const t = this.cells.dimensions === 3 ? position[2] - 0.5 - z : 0;
    let sum = (gradient[0] = gradient[1] = gradient[2] = 0);
    for (let corner = 0; corner < this.cells.corners.length; corner++) {
      const row = inside(z + (corner >> 2), size[2]) * size[1] + inside(y + ((corner >> 1) & 1), size[1]);
      const value = data[row * size[0] + inside(x + (corner & 1), size[0])];
      const a = corner & 1 ? r : 1 - r;
      const b = corner & 2 ? s : 1 - s;
      const c = corner & 4 ? t : 1 - t;
      sum += value * a * b * c;
      gradient[0] += (corner & 1 ? value : -value) * b * c;
      gradient[1] += (corner & 2 ? value : -value) * a * c;
      gradient[2] += (corner & 4 ? value : -value) * a * b;
    }
    return sum;
  }
}

function inside(index: number, length: number): number {
  return index < 0 ? 0 : index < length ? index : length - 1;
}
