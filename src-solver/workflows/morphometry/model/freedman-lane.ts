// Tests the variable by rearranging the residuals of the model without it (Freedman and Lane, 1983; Winkler and others,
// 2014). Only whole subjects are ever rearranged, so a subject's scans may depend on each other in any way.
import type { Monitor } from '../../../contract/registration.js';
import { kernels } from '../../../kernels/generated/cohort.js';
import type { GroupSettings } from '../../statistics/group-settings.js';
import { type Statistic, correctedP } from '../../statistics/largest-statistic.js';
import { pick, seededRandom, shuffled } from '../../statistics/random.js';
import { type SubjectRows, meanRows } from '../../statistics/subject-store.js';
import { nullResiduals } from './fit.js';
import type { LinearModel } from './linear-model.js';

/** Subjects either change places, or each keeps its place and has its residuals negated at random. */
export type Scheme = 'permutation' | 'sign-flip';
export type Draws = Pick<GroupSettings, 'permutations' | 'seed'>;

export interface ModelTest {
  /** One for each column of the store. */
  corrected: Float32Array;
  uncorrected: Float32Array;
  scheme: Scheme;
  /** The share of the rearrangements that leave the variable as it is, or only negate it. */
  smallestPossibleP: number;
}

/** Sums of float32 products that are this close are equal. */
const TIE = 1 - 2e-5;

/** A mean of more scans is less noisy, so subjects with different numbers of scans cannot change places. */
function schemeOf({ contrast, rows }: LinearModel): Scheme {
  return contrast === 'between' && rows.every(({ length }) => length === rows[0].length) ? 'permutation' : 'sign-flip';
}

/** For each rearrangement and row, the row of the design that it gets; plus the number of rows for the negative. */
function drawEntries(model: LinearModel, { permutations, seed }: Draws, entries: Int32Array): void {
  const [random, scheme] = [seededRandom(seed), schemeOf(model)];
  const order = model.rows.map((_, row) => row);
  const subjects = model.contrast === 'within' ? model.blocks : order.map((row) => [row]);
  entries.set(order);
  for (let start = order.length; start < permutations * order.length; start += order.length) {
    if (scheme === 'permutation') {
      entries.set(shuffled(order, random), start);
      continue;
    }
    for (const rows of subjects) {
      const offset = pick([0, order.length], random);
      for (const row of rows) entries[start + row] = row + offset;
    }
  }
}

function shareUnchanged({ tested }: LinearModel, entries: Int32Array): number {
  const signed = [...tested, ...tested.map((value) => -value)];
  let unchanged = 0;
  for (let start = 0; start < entries.length; start += tested.length) {
    const likeness = tested.reduce((sum, value, row) => sum + value * signed[entries[start + row]], 0);
    if (likeness ** 2 >= TIE) unchanged++;
  }
  return (unchanged * tested.length) / entries.length;
}

/** @param scans A row for each scan. */
export async function testModel(
  scans: SubjectRows,
  model: LinearModel,
  draws: Draws,
  monitor: Monitor = {},
): Promise<ModelTest> {
  const store = meanRows(scans, model.rows);
  const [{ subjects }, { permutations }, scheme] = [store, draws, schemeOf(model)];
  // Negating single rows is the one rearrangement that changes a block's sum.
  const intercept =
    scheme === 'sign-flip' && model.contrast === 'between' ? [Array(subjects).fill(subjects ** -0.5)] : [];
  const design: (readonly number[])[] = [...intercept, ...model.covariates, model.tested];
  const uncorrected = new Float32Array(store.length);
  let smallestPossibleP = 1;
  const statistic: Statistic = {
    stage: 'Testing by permutation',
    rearrangements: permutations,
    cost: 2 * permutations * subjects * design.length,
    toResiduals: (tile, width) => tile.set(nullResiduals(tile, width, model)),
    lowestTie: (value) => TIE * value,
    open(scope, width) {
      const basis = scope.f32From(design.flatMap((column) => [...column, ...column.map((value) => -value)]));
      const [entries, counts] = [scope.i32(permutations * subjects), scope.i32(width)];
      drawEntries(model, draws, entries);
      smallestPossibleP = shareUnchanged(model, entries);
      return ({ range, columns, packed, blocks, maxima, observed }) => {
        const tile = { rows: range.rows, packed, blocks, subjects };
        const rearranged = { basis, columns: design.length, entries, rearrangements: permutations };
        kernels.largestCorrelation(range, {
          ...tile,
          ...rearranged,
          tie: TIE,
          maxima,
          observed,
          counts: counts.fill(0),
        });
        for (let at = 0; at < columns.count; at++) uncorrected[columns.from + at] = counts[at] / permutations;
      };
    },
  };
  const corrected = await correctedP(store, statistic, monitor);
  return { corrected, uncorrected, scheme, smallestPossibleP };
}
