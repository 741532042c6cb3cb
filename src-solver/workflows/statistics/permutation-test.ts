// A two-sided test at every voxel, with the family-wise error controlled by the distribution of the largest |t| over
// relabellings of the subjects (Nichols and Holmes, 2002).
import { kernels } from '../../kernels/generated/cohort.js';
import { withScopeAsync } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import type { Monitor } from '../../contract/registration.js';
import type { GroupSettings } from './group-settings.js';
import { type Labellings, drawLabellings } from './labellings.js';
import { BLOCK, type SubjectStore, centreColumns, loadTiles, tileWidth } from './subject-store.js';

export interface PermutationTest {
  /** Corrected, one for each column of the store. */
  p: Float32Array;
  labellings: number;
  exhaustive: boolean;
  /** The lowest p that groups of these sizes could have reached. */
  smallestPossibleP: number;
}

const KERNEL_ROWS = 16;

/**
 * A labelling that ties with the true one must count against it, although rounding tells them apart. The relative
 * error of t² grows as the variance within the groups cancels.
 */
function tieTolerance(tSquared: number, subjects: number): number {
  return 4e-6 * (1 + tSquared / subjects);
}

/** Gives each column a sum of 0 and a sum of squares of 1, and lays the tile out block by block. */
function standardise(tile: Float32Array, width: number, packed: Float32Array): void {
  const subjects = tile.length / width;
  centreColumns(tile, width);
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

/** t² of every column under the true labelling, and the largest t² under each labelling. */
function scanColumns(
  store: SubjectStore,
  { count, groupSize, members }: Labellings,
  monitor: Monitor,
): Promise<{ observed: Float32Array; maxima: Float32Array }> {
  return withScopeAsync(async (scope) => {
    const width = tileWidth(store);
    const tile = new Float32Array(width * store.subjects);
    const [packed, inTile, byRow] = [scope.f32(tile.length), scope.f32(width), scope.f32(KERNEL_ROWS * count)];
    const chosen = scope.i32(members.length);
    chosen.set(members);
    const observed = new Float32Array(store.length);
    for (const columns of loadTiles(store, tile)) {
      standardise(tile, width, packed);
      const blocks = Math.ceil(columns.count / BLOCK);
      const rows = overRows(KERNEL_ROWS, (blocks * members.length) / KERNEL_ROWS);
      kernels.largestWelch(rows, KERNEL_ROWS, packed, blocks, store.subjects, chosen, groupSize, count, byRow, inTile);
      observed.set(inTile.subarray(0, columns.count), columns.from);
      monitor.onProgress?.({ stage: 'Comparing the groups', fraction: (columns.from + columns.count) / store.length });
      await monitor.checkpoint?.();
    }
    const maxima = new Float32Array(count);
    byRow.forEach((value, at) => (maxima[at % count] = Math.max(maxima[at % count], value)));
    return { observed, maxima };
  });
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

/** @param inSecond For each subject, which group it is in. Each group has at least two subjects. */
export async function permutationTest(
  store: SubjectStore,
  inSecond: readonly boolean[],
  { permutations, seed }: Pick<GroupSettings, 'permutations' | 'seed'>,
  monitor: Monitor = {},
): Promise<PermutationTest> {
  const membersOf = (side: boolean): number[] => inSecond.flatMap((is, subject) => (is === side ? [subject] : []));
  const [smaller, larger] = [membersOf(inSecond[0]), membersOf(!inSecond[0])].toSorted((a, b) => a.length - b.length);
  const labellings = drawLabellings(smaller, store.subjects, permutations, seed);
  const { observed, maxima } = await scanColumns(store, labellings, monitor);
  maxima.sort();
  const { count, exhaustive } = labellings;
  // Between equal groups, swapping the two gives the same |t|.
  const ties = exhaustive && smaller.length === larger.length ? 2 : 1;
  return {
    p: observed.map((value) => countAtLeast(maxima, value * (1 - tieTolerance(value, store.subjects))) / count),
    labellings: count,
    exhaustive,
    smallestPossibleP: ties / count,
  };
}
