// Principal components under a weighted inner product, by the method of snapshots: the eigenvectors of the subjects'
// Gram matrix say how to combine the subjects into modes.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { kernels } from '../../kernels/generated/cohort.js';
import { withScopeAsync } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import type { Monitor } from '../../contract/registration.js';
import { type SubjectStore, centreColumns, loadTiles, tileWidth } from './subject-store.js';

export interface Mode {
  /** How a subject one standard deviation along the mode differs from the mean. */
  shape: Float32Array;
  /** The standard deviation of the scores, which is also the weighted norm of `shape`. */
  deviation: number;
  varianceShare: number;
  /** One for each subject, in the units of the data. */
  scores: number[];
}

type Component = Omit<Mode, 'shape'>;

/** A mode with less of the variance than this is the rounding error of f32 products. */
const LEAST_SHARE = 1e-6;
const STAGE = 'Finding the modes of variation';

/** The weighted inner products of the store's rows, once their mean is taken off. */
export function gramMatrix(store: SubjectStore, weights: Float32Array, monitor: Monitor): Promise<Matrix> {
  return withScopeAsync(async (scope) => {
    const { subjects } = store;
    const width = tileWidth(store);
    const [tile, lower] = [scope.f32(width * subjects), scope.f64(subjects * subjects)];
    const roots = new Float32Array(width);
    for (const { from, count } of loadTiles(store, tile)) {
      centreColumns(tile, width);
      for (let column = 0; column < count; column++)
        roots[column] = Math.sqrt(weights[(from + column) % weights.length]);
      for (let row = 0; row < tile.length; row += width) {
        for (let column = 0; column < count; column++) tile[row + column] *= roots[column];
      }
      kernels.addGram(overRows(subjects, tile.length / 16), { tile, subjects, width, gram: lower });
      monitor.onProgress?.({ stage: STAGE, fraction: (0.7 * (from + count)) / store.length });
      await monitor.checkpoint?.();
    }
    const gram = new Matrix(subjects, subjects);
    return gram.apply((i, j) => gram.set(i, j, lower[Math.max(i, j) * subjects + Math.min(i, j)]));
  });
}

function leadingComponents(gram: Matrix, most: number): Component[] {
  const total = gram.trace();
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(gram, { assumeSymmetric: true });
  return realEigenvalues
    .map((value, column) => ({ value, column }))
    .filter(({ value }) => value > LEAST_SHARE * total)
    .toSorted((a, b) => b.value - a.value)
    .slice(0, Math.min(most, gram.rows - 1))
    .map(({ value, column }) => {
      const vector = eigenvectorMatrix.getColumn(column);
      // An eigenvector's sign is arbitrary, so the most extreme subject is put on the positive side.
      const sign = Math.sign(vector.reduce((far, entry) => (Math.abs(entry) > Math.abs(far) ? entry : far)));
      return {
        deviation: Math.sqrt(value / (gram.rows - 1)),
        varianceShare: value / total,
        scores: vector.map((entry) => sign * entry * Math.sqrt(value)),
      };
    });
}

function shapesOf(store: SubjectStore, components: readonly Component[], monitor: Monitor): Promise<Float32Array[]> {
  return withScopeAsync(async (scope) => {
    const { subjects } = store;
    const width = tileWidth(store);
    const [tile, sums] = [scope.f32(width * subjects), scope.f32(width * components.length)];
    const shares = scope.f32From(
      components.flatMap(({ scores, deviation }) => scores.map((score) => score / (deviation * (subjects - 1)))),
    );
    const shapes = components.map(() => new Float32Array(store.length));
    for (const { from, count } of loadTiles(store, tile)) {
      centreColumns(tile, width);
      kernels.combineRows(overRows(components.length, tile.length / 4), {
        tile,
        subjects,
        width,
        weights: shares,
        out: sums,
      });
      shapes.forEach((shape, mode) => shape.set(sums.subarray(mode * width, mode * width + count), from));
      monitor.onProgress?.({ stage: STAGE, fraction: 0.7 + (0.3 * (from + count)) / store.length });
      await monitor.checkpoint?.();
    }
    return shapes;
  });
}

/**
 * At most `most` modes, the largest first.
 * @param weights One for each voxel, summing to 1. A row of the store holds one or more components, end to end.
 */
export async function findModes(
  store: SubjectStore,
  weights: Float32Array,
  most: number,
  monitor: Monitor = {},
): Promise<Mode[]> {
  const components = leadingComponents(await gramMatrix(store, weights, monitor), most);
  const shapes = await shapesOf(store, components, monitor);
  return components.map((component, mode) => ({ ...component, shape: shapes[mode] }));
}
