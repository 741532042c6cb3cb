// Reads images and maps at single world points, without allocating. A 2D grid is treated as the plane z = 0.
import { type Grid, type WorldPoint, indexToWorld, size3, worldToIndex } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type Affine, type Matrix, identity } from '../../src-solver/image/matrix.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';

export type Sampler = (x: number, y: number, z: number) => number;
/** The three numbers that it returns are overwritten by its next call. */
export type PointMap = (x: number, y: number, z: number) => Float64Array;

export function affineMap({ matrix, offset }: Affine): PointMap {
  const [[a, b, c], [d, e, f], [g, h, i]] = embedIn3d(matrix);
  const [p, q, r = 0] = offset;
  const out = new Float64Array(3);
  return (x, y, z) => {
    out[0] = a * x + b * y + c * z + p;
    out[1] = d * x + e * y + f * z + q;
    out[2] = g * x + h * y + i * z + r;
    return out;
  };
}

export function embedIn3d(matrix: Matrix): number[][] {
  return identity(3).map((row, i) => row.map((value, j) => matrix[i]?.[j] ?? value));
}

/** The cell of a grid that holds a point, or the nearest one. */
class Cell {
  /** Whether the point lies within the grid's outer edges. */
  inside = false;
  /** How far it lies beyond the outermost voxel centres, in voxels. */
  readonly beyond = new Float64Array(3);
  private readonly weights = new Float64Array(3);
  private readonly size: Int32Array;
  private readonly strides: Int32Array;
  private readonly toIndex: PointMap;
  private first = 0;

  constructor(grid: Grid) {
    const [width, height, depth] = size3(grid);
    this.size = Int32Array.of(width, height, depth);
    this.strides = Int32Array.of(width > 1 ? 1 : 0, height > 1 ? width : 0, depth > 1 ? width * height : 0);
    this.toIndex = affineMap(worldToIndex(grid));
  }

  moveTo(x: number, y: number, z: number): void {
    const index = this.toIndex(x, y, z);
    let first = 0;
    let inside = true;
    for (let axis = 0; axis < 3; axis++) {
      const last = this.size[axis] - 1;
      const clamped = index[axis] > 0 ? (index[axis] < last ? index[axis] : last) : 0;
      const lower = clamped === last && last > 0 ? last - 1 : clamped | 0;
      this.beyond[axis] = index[axis] - clamped;
      this.weights[axis] = clamped - lower;
      inside &&= Math.abs(this.beyond[axis]) <= 0.5;
      first += lower * this.strides[axis];
    }
    this.first = first;
    this.inside = inside;
  }

  nearest(data: Float32Array): number {
    let at = this.first;
    for (let axis = 0; axis < 3; axis++) if (this.weights[axis] >= 0.5) at += this.strides[axis];
    return data[at];
  }

  linear(data: Float32Array): number {
    const near = this.bilinear(data, this.first);
    const weight = this.weights[2];
    return weight === 0 ? near : near + weight * (this.bilinear(data, this.first + this.strides[2]) - near);
  }

  private bilinear(data: Float32Array, at: number): number {
    const right = this.strides[0];
    const below = at + this.strides[1];
    const upper = data[at] + this.weights[0] * (data[at + right] - data[at]);
    const lower = data[below] + this.weights[0] * (data[below + right] - data[below]);
    return upper + this.weights[1] * (lower - upper);
  }
}

/** Without a value for `outside`, the edge continues for ever. */
export function linearSampler({ grid, data }: Image, outside?: number): Sampler {
  const cell = new Cell(grid);
  return (x, y, z) => {
    cell.moveTo(x, y, z);
    return cell.inside || outside === undefined ? cell.linear(data) : outside;
  };
}

export function nearestSampler({ grid, data }: Image, outside: number): Sampler {
  const cell = new Cell(grid);
  return (x, y, z) => {
    cell.moveTo(x, y, z);
    return cell.inside ? cell.nearest(data) : outside;
  };
}

/** x ↦ x + d(x). Beyond the grid it continues with the slope `global`. */
export function fieldMap({ grid, components }: DisplacementField, global: Matrix = identity(3)): PointMap {
  const cell = new Cell(grid);
  const slope = embedIn3d(global).map((row, i) => row.map((value, j) => (i === j ? value - 1 : value)));
  const toWorldStep = affineMap({ matrix: indexToWorld(grid).matrix, offset: [0, 0, 0] });
  const continued = affineMap({ matrix: slope, offset: [0, 0, 0] });
  const out = new Float64Array(3);
  return (x, y, z) => {
    cell.moveTo(x, y, z);
    out[0] = x + cell.linear(components[0]);
    out[1] = y + cell.linear(components[1]);
    out[2] = components.length === 3 ? z + cell.linear(components[2]) : z;
    const { beyond } = cell;
    if (beyond[0] === 0 && beyond[1] === 0 && beyond[2] === 0) return out;
    const step = toWorldStep(beyond[0], beyond[1], beyond[2]);
    const extra = continued(step[0], step[1], step[2]);
    for (let axis = 0; axis < 3; axis++) out[axis] += extra[axis];
    return out;
  };
}

/** x ↦ sampler(map(x)). */
export function pullBack(sampler: Sampler, map: PointMap): Sampler {
  return (x, y, z) => {
    const point = map(x, y, z);
    return sampler(point[0], point[1], point[2]);
  };
}

export function valueAt(sampler: Sampler, [x, y, z = 0]: WorldPoint): number {
  return sampler(x, y, z);
}

export function pointAt(map: PointMap, point: WorldPoint): number[] {
  return Array.from(map(point[0], point[1], point[2] ?? 0).subarray(0, point.length));
}

/** Visits the centre of every voxel in memory order. */
export function forEachVoxel(grid: Grid, visit: (at: number, x: number, y: number, z: number) => void): void {
  const [width, height, depth] = size3(grid);
  const toWorld = affineMap(indexToWorld(grid));
  for (let k = 0, at = 0; k < depth; k++)
    for (let j = 0; j < height; j++)
      for (let i = 0; i < width; i++, at++) {
        const point = toWorld(i, j, k);
        visit(at, point[0], point[1], point[2]);
      }
}
