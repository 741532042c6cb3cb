import { expect, it } from 'vitest';
import { cohortReference, cohortSubjects } from '../../../../bench/cohort-files.js';
import { analyseGroup, tissueVoxels } from '../../../../src-solver/workflows/statistics/group-analysis.js';
import { DEFAULT_GROUP_SETTINGS } from '../../../../src-solver/workflows/statistics/group-settings.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { emptyStore } from './support.js';

const SIZE = 24;
const COHORTS = 40;
const reference = cohortReference(SIZE);

async function* registered(seed) {
  for (const { image, group } of cohortSubjects({ subjects: 10, size: SIZE, seed })) {
    const { transform } = await register({ template: image, reference }, resolveOptions({ check: false }));
    yield {
      forward: transform.field(),
      global: transform.global,
      jacobian: transform.jacobian(),
      side: Number(group === 'patient'),
    };
  }
}

it('keeps its false-positive rate from the images on, over cohorts whose groups do not differ', async () => {
  const settings = { ...DEFAULT_GROUP_SETTINGS, modes: 0 };
  const design = { mass: reference, tested: tissueVoxels(reference), settings, createStore: emptyStore };
  const smallest = [];
  for (let seed = 1; seed <= COHORTS; seed++) {
    const { comparison } = await analyseGroup(registered(seed), design);
    smallest.push(Math.min(...comparison.p));
  }
  // The smallest corrected p is uniform. These are its 99% limits.
  expect(smallest.filter((p) => p <= 0.05).length).toBeLessThanOrEqual(6);
  expect(Math.abs(smallest.reduce((a, b) => a + b) / COHORTS - 0.5)).toBeLessThan(0.12);
});
