// Least squares at every voxel, a tile at a time.
import type { Monitor } from '../../../contract/registration.js';
import type { Vector } from '../../../image/matrix.js';
import { type SubjectRows, loadTiles, meanRows, tileWidth } from '../../statistics/subject-store.js';
import type { LinearModel } from './linear-model.js';

export interface Fit {
  /** The change for each unit of the tested variable. */
  effect: Float32Array;
  /** 0 where nothing varies. */
  t: Float32Array;
}

/** Residuals with less than this share of the values' squares are the rounding error of float32. */
const ROUNDING = 1e-13;

function columnSquares(tile: Float64Array, width: number): Float64Array {
  const sums = new Float64Array(width);
  for (let row = 0; row < tile.length; row += width) {
    for (let column = 0; column < width; column++) sums[column] += tile[row + column] ** 2;
  }
  return sums;
}

/** Takes from each column its part along a unit vector that is 0 outside `rows`, and returns the parts. */
function takeOut(
  tile: Float64Array,
  width: number,
  unit: Vector,
  rows: readonly number[] = [...unit.keys()],
): Float64Array {
  const parts = new Float64Array(width);
  rows.forEach((row, at) => {
    const [weight, start] = [unit[at], row * width];
    for (let column = 0; column < width; column++) parts[column] += weight * tile[start + column];
  });
  rows.forEach((row, at) => {
    const [weight, start] = [unit[at], row * width];
    for (let column = 0; column < width; column++) tile[start + column] -= weight * parts[column];
  });
  return parts;
}

/** What the intercepts and the covariates leave of each column. Where they leave nothing, it is exactly 0. */
export function nullResiduals(values: Float32Array, width: number, { blocks, covariates }: LinearModel): Float64Array {
  const tile = new Float64Array(values);
  const before = columnSquares(tile, width);
  for (const block of blocks) takeOut(tile, width, Array(block.length).fill(block.length ** -0.5), block);
  for (const covariate of covariates) takeOut(tile, width, covariate);
  columnSquares(tile, width).forEach((left, column) => {
    if (left <= ROUNDING * before[column]) for (let at = column; at < tile.length; at += width) tile[at] = 0;
  });
  return tile;
}

/** @param scans A row for each scan. */
export async function fitColumns(scans: SubjectRows, model: LinearModel, monitor: Monitor = {}): Promise<Fit> {
  const store = meanRows(scans, model.rows);
  const width = tileWidth(store);
  const tile = new Float32Array(width * store.subjects);
  const [effect, t] = [new Float32Array(store.length), new Float32Array(store.length)];
  for (const { from, count } of loadTiles(store, tile)) {
    const residuals = nullResiduals(tile, width, model);
    const parts = takeOut(residuals, width, model.tested);
    const left = columnSquares(residuals, width);
    for (let column = 0; column < count; column++) {
      const part = parts[column];
      const error = Math.sqrt(Math.max(left[column], ROUNDING * part ** 2) / model.degreesOfFreedom);
      effect[from + column] = part / model.testedLength;
      t[from + column] = error > 0 ? part / error : 0;
    }
    monitor.onProgress?.({ stage: 'Fitting the model', fraction: (from + count) / store.length });
    await monitor.checkpoint?.();
  }
  return { effect, t };
}

/** The mean of the store's rows. */
export function columnMeans(store: SubjectRows): Float32Array {
  const means = new Float32Array(store.length);
  meanRows(store, [Array.from({ length: store.subjects }, (_, row) => row)]).read(0, 0, means);
  return means;
}
