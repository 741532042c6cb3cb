// Welch's t between two groups at every voxel, against relabellings of the subjects.
import { kernels } from '../../kernels/generated/cohort.js';
import type { Monitor } from '../../contract/registration.js';
import type { GroupSettings } from './group-settings.js';
import { type Labellings, drawLabellings } from './labellings.js';
import { type Statistic, correctedP } from './largest-statistic.js';
import { type SubjectStore, centreColumns } from './subject-store.js';

export interface PermutationTest {
  /** Corrected, one for each column of the store. */
  p: Float32Array;
  labellings: number;
  exhaustive: boolean;
  /** The lowest p that groups of these sizes could have reached. */
  smallestPossibleP: number;
}

/**
 * A labelling that ties with the true one must count against it, although rounding tells them apart. The relative
 * error of t² grows as the variance within the groups cancels.
 */
function tieTolerance(tSquared: number, subjects: number): number {
  return 4e-6 * (1 + tSquared / subjects);
}

function welchSquared({ count, groupSize, members }: Labellings, subjects: number): Statistic {
  return {
    stage: 'Comparing the groups',
    rearrangements: count,
    cost: members.length,
    toResiduals: centreColumns,
    lowestTie: (value) => value * (1 - tieTolerance(value, subjects)),
    open(scope) {
      const chosen = scope.i32(members.length);
      chosen.set(members);
      return ({ range, packed, blocks, maxima, observed }) =>
        kernels.largestWelch(range, {
          rows: range.rows,
          packed,
          blocks,
          subjects,
          members: chosen,
          inFirst: groupSize,
          labellings: count,
          maxima,
          observed,
        });
    },
  };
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
  const { count, exhaustive } = labellings;
  // Between equal groups, swapping the two gives the same |t|.
  const ties = exhaustive && smaller.length === larger.length ? 2 : 1;
  return {
    p: await correctedP(store, welchSquared(labellings, store.subjects), monitor),
    labellings: count,
    exhaustive,
    smallestPossibleP: ties / count,
  };
}
