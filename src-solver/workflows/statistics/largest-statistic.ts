// A two-sided test at every voxel, with the family-wise error controlled by the distribution of the largest statistic
// over rearrangements of the subjects (Nichols and Holmes, 2002).
import { type Scope, withScopeAsync } from '../../kernels/memory.js';
import { type RowRange, overRows } from '../../kernels/runtime.js';
import type { Monitor } from '../../contract/registration.js';
import { BLOCK, type Columns, type SubjectRows, loadTiles, tileWidth } from './subject-store.js';

/** What a kernel gets for one tile. */
export interface PackedTile {
  range: RowRange;
  columns: Columns;
  /** Residuals whose squares sum to 1 at each voxel, block by block. */
  packed: Float32Array;
  blocks: number;
  /** To be raised: for each of the kernel's rows, the largest value under each rearrangement. */
  maxima: Float32Array;
  /** To be filled: each voxel's value under the first rearrangement, which is the true one. */
  observed: Float32Array;
}

export interface Statistic {
  stage: string;
  rearrangements: number;
  /** About how many nanoseconds a block takes. */
  cost: number;
  /** Takes from each column what it would hold without any effect. */
  toResiduals(tile: Float32Array, width: number): void;
  /** The least value that differs from this one by rounding alone. A tie must count against the true arrangement. */
  lowestTie(value: number): number;
  open(scope: Scope, width: number): (tile: PackedTile) => void;
}

const KERNEL_ROWS = 16;

function pack(tile: Float32Array, width: number, packed: Float32Array): void {
  const subjects = tile.length / width;
  const squares = new Float64Array(width);
  for (let row = 0; row < tile.length; row += width) {
    for (let column = 0; column < width; column++) squares[column] += tile[row + column] ** 2;
  }
  const scales = squares.map((sum) => (sum > 0 ? 1 / Math.sqrt(sum) : 0));
  for (let column = 0, at = 0; column < width; column += BLOCK) {
    for (let subject = 0; subject < subjects; subject++) {
      for (let lane = column; lane < column + BLOCK; lane++) packed[at++] = tile[subject * width + lane] * scales[lane];
    }
  }
}

function countAtLeast(sorted: Float32Array, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return sorted.length - low;
}

/** For each column, the share of rearrangements whose largest value anywhere is at least its own. */
export function correctedP(store: SubjectRows, statistic: Statistic, monitor: Monitor): Promise<Float32Array> {
  return withScopeAsync(async (scope) => {
    const { stage, rearrangements, cost } = statistic;
    const width = tileWidth(store);
    const tile = new Float32Array(width * store.subjects);
    const [packed, inTile, byRow] = [scope.f32(tile.length), scope.f32(width), scope.f32(KERNEL_ROWS * rearrangements)];
    const scan = statistic.open(scope, width);
    const observed = new Float32Array(store.length);
    for (const columns of loadTiles(store, tile)) {
      statistic.toResiduals(tile, width);
      pack(tile, width, packed);
      const blocks = Math.ceil(columns.count / BLOCK);
      const range = overRows(KERNEL_ROWS, (blocks * cost) / KERNEL_ROWS);
      scan({ range, columns, packed, blocks, maxima: byRow, observed: inTile });
      observed.set(inTile.subarray(0, columns.count), columns.from);
      monitor.onProgress?.({ stage, fraction: (columns.from + columns.count) / store.length });
      await monitor.checkpoint?.();
    }
    const maxima = new Float32Array(rearrangements);
    byRow.forEach((value, at) => (maxima[at % rearrangements] = Math.max(maxima[at % rearrangements], value)));
    maxima.sort();
    return observed.map((value) => countAtLeast(maxima, statistic.lowestTie(value)) / rearrangements);
  });
}
