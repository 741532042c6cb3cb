// The rate of false findings where the tested variable has no effect, but much else has.
import { expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { testModel } from '../../../../src-solver/workflows/morphometry/model/freedman-lane.js';
import { linearModel } from '../../../../src-solver/workflows/morphometry/model/linear-model.js';
import { rowsOf, simulate, singles, subjectsWith } from './support.js';

const COHORTS = 600;
/** The central 99.8% of Binomial(600, 0.05). */
const [FEWEST, MOST] = [15, 48];

async function alarms(design, cohorts = COHORTS) {
  const counts = { corrected: 0, voxels: 0 };
  for (let seed = 1; seed <= cohorts; seed++) {
    const { valueAt, scans, ...variables } = design(normalSource(1e6 + seed));
    const rows = rowsOf(simulate(seed, scans ?? variables.subjects, 32, valueAt));
    const test = await testModel(rows, linearModel({ covariates: [], ...variables }), { permutations: 200, seed });
    if (Math.min(...test.corrected) <= Math.fround(0.05)) counts.corrected++;
    counts.voxels += test.uncorrected.filter((p) => p <= Math.fround(0.05)).length / (32 * cohorts);
  }
  return counts;
}

const column = (name, values) => ({ name, values });
const perSubject = (subjects, valueOf) =>
  subjects.flatMap((scans, subject) => Array(scans.length).fill(valueOf(subject)));

function confounded(normal) {
  const subjects = singles(24);
  const group = perSubject(subjects, (subject) => subject % 2);
  const age = group.map((side) => 70 + 8 * side + 5 * normal());
  const valueAt = (noise, _, scan) => 0.3 * age[scan] + Math.exp(noise / 2);
  return { tested: column('group', group), covariates: [column('age', age)], subjects, valueAt };
}

function repeated(counts, ownSize) {
  return () => {
    const subjects = subjectsWith(counts);
    const tested = column(
      'group',
      perSubject(subjects, (subject) => Number(subject < 10)),
    );
    return { tested, subjects, valueAt: (noise, [own]) => ownSize * own + noise };
  };
}

/** Every subject changes at their own rate, and the rates average 0. */
function ownRates(normal) {
  const subjects = subjectsWith(Array.from({ length: 16 }, (_, subject) => 2 + (subject % 3)));
  const years = subjects.flatMap((scans) => scans.map((_, visit) => visit + 0.2 * normal()));
  const dose = years.map((year) => year + normal());
  const valueAt = (noise, [level, rate], scan) => 5 * level + 2 * rate * years[scan] + 3 * dose[scan] + noise;
  return { tested: column('years', years), covariates: [column('dose', dose)], subjects, valueAt };
}

function paired() {
  const subjects = subjectsWith(Array(12).fill(2));
  const valueAt = (noise, [level]) => 5 * level + Math.exp(noise);
  return {
    tested: column(
      'after',
      subjects.flatMap(() => [0, 1]),
    ),
    subjects,
    valueAt,
  };
}

const unequal = Array.from({ length: 30 }, (_, subject) => (subject < 10 ? 1 : 4));

it.each([
  ['a group that is confounded with age', confounded],
  ['groups of subjects with three scans each', repeated(Array(24).fill(3), 3)],
  ['a small group with one noisy scan each against a large one with four', repeated(unequal, 0.3)],
  ['time, in subjects who change at their own rates', ownRates],
  ['before and after', paired],
])('finds something in one cohort of twenty for %s', async (_, design) => {
  const { corrected, voxels } = await alarms(design);
  expect(corrected).toBeGreaterThanOrEqual(FEWEST);
  expect(corrected).toBeLessThanOrEqual(MOST);
  expect(voxels).toSatisfy((share) => share >= FEWEST / COHORTS && share <= MOST / COHORTS);
});

it.each([
  ['the covariate', (normal) => ({ ...confounded(normal), covariates: [] })],
  [
    'the repeats',
    () => {
      const design = repeated(Array(24).fill(3), 3)();
      return { ...design, scans: design.subjects, subjects: singles(72) };
    },
  ],
])('would find something in most of them without %s', async (_, design) => {
  expect((await alarms(design, 40)).corrected).toBeGreaterThan(20);
});
