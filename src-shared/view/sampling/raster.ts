import { type Affine, add, scale, transpose } from '../../../src-solver/image/matrix.js';
import { BATCH, type PointMap, mapBatch, sampleBatch } from './batches.js';
import { type Sampler, embedIn3d } from './sampling.js';
import type { Slice } from '../slice.js';

/** A slice divided into the pixels that will be drawn. */
export interface Raster {
  slice: Slice;
  width: number;
  height: number;
  /** See `ViewSpec.draft`. */
  draft?: boolean;
}

export function rasterOf(slice: Slice, maxPixels: number = Infinity, enlarge: boolean = false): Raster {
  const pixelMm = Math.max(slice.widthMm, slice.heightMm) / maxPixels;
  const along = (voxels: number, lengthMm: number): number =>
    Math.max(1, Math.min(enlarge && pixelMm > 0 ? Infinity : voxels, Math.round(lengthMm / pixelMm)));
  return { slice, width: along(slice.columns, slice.widthMm), height: along(slice.rows, slice.heightMm) };
}

/** Takes (column, row) to the world; whole numbers are pixel centres. */
export function pixelToWorld({ slice, width, height }: Raster): Affine {
  const steps = [scale(slice.right, slice.widthMm / width), scale(slice.down, slice.heightMm / height)];
  return { matrix: transpose(steps), offset: add(slice.corner, scale(add(steps[0], steps[1]), 0.5)) };
}

/** Visits the centres of the pixels in the world, row by row, a batch at a time. */
function forEachBatch(raster: Raster, visit: (points: Float64Array, first: number, count: number) => void): void {
  const { matrix, offset } = pixelToWorld(raster);
  const [[ax, ay, az], [dx, dy, dz]] = transpose(embedIn3d(matrix));
  const [x, y, z = 0] = offset;
  const { width, height } = raster;
  const points = new Float64Array(3 * BATCH);
  for (let first = 0, column = 0, row = 0; first < width * height; first += BATCH) {
    const count = Math.min(BATCH, width * height - first);
    for (let at = 0; at < 3 * count; at += 3) {
      points[at] = x + row * dx + column * ax;
      points[at + 1] = y + row * dy + column * ay;
      points[at + 2] = z + row * dz + column * az;
      if (++column < width) continue;
      column = 0;
      row++;
    }
    visit(points, first, count);
  }
}

export function sampleRaster(raster: Raster, sampler: Sampler): Float32Array {
  const values = new Float32Array(raster.width * raster.height);
  forEachBatch(raster, (points, first, count) =>
    values.set(sampleBatch(sampler, points, count).subarray(0, count), first),
  );
  return values;
}

/** Where a map takes each pixel, as x, y and z in turn. */
export function mapRaster(raster: Raster, map: PointMap): Float64Array {
  const mapped = new Float64Array(3 * raster.width * raster.height);
  forEachBatch(raster, (points, first, count) =>
    mapped.set(mapBatch(map, points, count).subarray(0, 3 * count), 3 * first),
  );
  return mapped;
}

/** The same, but four samples to a pixel where voxels are much smaller than pixels, which would otherwise alias. */
export function averageRaster(raster: Raster, sampler: Sampler): Float32Array {
  const { slice, width, height } = raster;
  if (raster.draft || (slice.columns < 2 * width && slice.rows < 2 * height)) return sampleRaster(raster, sampler);
  const fine = sampleRaster({ slice, width: 2 * width, height: 2 * height }, sampler);
  const values = new Float32Array(width * height);
  for (let row = 0; row < height; row++)
    for (let column = 0; column < width; column++) {
      const at = 4 * row * width + 2 * column;
      values[row * width + column] = (fine[at] + fine[at + 1] + fine[at + 2 * width] + fine[at + 2 * width + 1]) / 4;
    }
  return values;
}
