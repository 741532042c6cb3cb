// Reads images and maps at single world points, without allocating. A 2D grid is treated as the plane z = 0.
import { type Grid, type WorldPoint, indexToWorld, size3 } from '../../../src-solver/image/grid.js';
import type { Image } from '../../../src-solver/image/image.js';
import { type Affine, type Matrix, identity, timesMatrix } from '../../../src-solver/image/matrix.js';
import type { DisplacementField } from '../../../src-solver/transform/transform.js';
import { type PointMap, type Sampler, pullBack, withBatches } from './batches.js';
import { Cells } from './cells.js';

export { type PointMap, type Sampler, pullBack };

export function affineMap({ matrix, offset }: Affine): PointMap {
  const [[a, b, c], [d, e, f], [g, h, i]] = embedIn3d(matrix);
  const [p, q, r = 0] = offset;
  const [point, moved] = [new Float64Array(3), new Float64Array(3)];
  const move = (points: Float64Array, count: number, out: Float64Array): Float64Array => {
    for (let at = 0; at < 3 * count; at += 3) {
      const x = points[at];
      const y = points[at + 1];
      const z = points[at + 2];
      out[at] = a * x + b * y + c * z + p;
      out[at + 1] = d * x + e * y + f * z + q;
      out[at + 2] = g * x + h * y + i * z + r;
    }
    return out;
  };
  return withBatches<PointMap>((x, y, z) => move(placed(point, x, y, z), 1, moved), move);
}

function placed(point: Float64Array, x: number, y: number, z: number): Float64Array {
  point[0] = x;
  point[1] = y;
  point[2] = z;
  return point;
}

export function embedIn3d(matrix: Matrix): number[][] {
  return identity(3).map((row, i) => row.map((value, j) => matrix[i]?.[j] ?? value));
}

function imageSampler({ grid, data }: Image, isNearest: boolean, outside?: number): Sampler {
  const [cells, point, value] = [new Cells(grid), new Float64Array(3), new Float64Array(1)];
  const read = (points: Float64Array, count: number, out: Float64Array): Float64Array => {
    cells.locate(points, count);
    if (isNearest) cells.nearest(data, count, out);
    else cells.linear(data, count, out, 0, 1);
    if (outside !== undefined) cells.fillOutside(outside, count, out);
    return out;
  };
  return withBatches<Sampler>((x, y, z) => read(placed(point, x, y, z), 1, value)[0], read);
}

/** Without a value for `outside`, the edge continues for ever. */
export function linearSampler(image: Image, outside?: number): Sampler {
  return imageSampler(image, false, outside);
}

export function nearestSampler(image: Image, outside: number): Sampler {
  return imageSampler(image, true, outside);
}

/** x ↦ x + d(x). Beyond the grid it continues with the slope `global`. */
export function fieldMap(field: DisplacementField, global: Matrix = identity(3)): PointMap {
  const { grid, components } = field;
  const slope = embedIn3d(global).map((row, i) => row.map((value, j) => (i === j ? value - 1 : value)));
  const perVoxel = Float64Array.from(timesMatrix(slope, embedIn3d(indexToWorld(grid).matrix)).flat());
  const [cells, point, moved] = [new Cells(grid), new Float64Array(3), new Float64Array(3)];
  const move = (points: Float64Array, count: number, out: Float64Array): Float64Array => {
    cells.locate(points, count);
    for (let axis = 0; axis < components.length; axis++) cells.linear(components[axis], count, out, axis, 3);
    for (let at = 0; at < 3 * count; at += 3) {
      out[at] += points[at];
      out[at + 1] += points[at + 1];
      out[at + 2] = components.length === 3 ? out[at + 2] + points[at + 2] : points[at + 2];
    }
    cells.continueOutside(perVoxel, count, out);
    return out;
  };
  return withBatches<PointMap>((x, y, z) => move(placed(point, x, y, z), 1, moved), move);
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
