import { kernels } from '../kernels/generated/values.js';
import { isInKernelMemory } from '../kernels/heap.js';
import { withScope } from '../kernels/memory.js';
import { BLOCK, overBlocks } from './values.js';

export interface Statistics {
  min: number;
  max: number;
  sum: number;
  squares: number;
  mean: number;
  /** How many values are NaN or infinite. The other figures leave them out. */
  missing: number;
  whole: boolean;
}

const FIGURES = 6;
/** An array from outside the kernels' memory passes through a window of this many values, which stays in the cache. */
const WINDOW = 16 * BLOCK;

/** The figures of each block, as the kernel `describe` lays them out. */
function blockFigures(values: Float32Array): Float64Array {
  return withScope((scope) => {
    const figures = scope.f64(FIGURES * Math.ceil(values.length / BLOCK));
    const window = isInKernelMemory(values) ? values : scope.f32(Math.min(WINDOW, values.length));
    for (let first = 0; first < values.length; first += window.length) {
      const part = values.subarray(first, first + window.length);
      if (window !== values) window.set(part);
      kernels.describe(overBlocks(part, 0.3), {
        values: window,
        length: part.length,
        block: BLOCK,
        out: figures.subarray((FIGURES * first) / BLOCK),
      });
    }
    return figures.slice();
  });
}

export function statisticsOf(...planes: Float32Array[]): Statistics {
  const all = { min: Infinity, max: -Infinity, sum: 0, squares: 0, whole: true };
  let [finite, count] = [0, 0];
  for (const plane of planes) {
    const figures = blockFigures(plane);
    for (let at = 0; at < figures.length; at += FIGURES) {
      all.min = Math.min(all.min, figures[at]);
      all.max = Math.max(all.max, figures[at + 1]);
      all.sum += figures[at + 2];
      all.squares += figures[at + 3];
      finite += figures[at + 4];
      all.whole &&= figures[at + 5] === 1;
    }
    count += plane.length;
  }
  return { ...all, mean: all.sum / finite, missing: count - finite };
}

/** Where the finite values exceed a bound that few of them reach, in order. */
export function indicesAbove(values: Float32Array, bound: number): number[] {
  const figures = blockFigures(values);
  const indices: number[] = [];
  for (let first = 0; first < values.length; first += BLOCK) {
    if (figures[(FIGURES * first) / BLOCK + 1] <= bound) continue;
    const end = Math.min(values.length, first + BLOCK);
    for (let index = first; index < end; index++) if (values[index] > bound) indices.push(index);
  }
  return indices;
}
