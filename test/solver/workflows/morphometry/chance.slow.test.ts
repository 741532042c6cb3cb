import { Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { mean } from '../../../../src-solver/workflows/morphometry/model/variables.js';
import { crossValidate } from '../../../../src-solver/workflows/morphometry/prediction/cross-validation.js';
import { simulate, singles } from './support.js';

const [SUBJECTS, COHORTS] = [32, 30];

it.each([
  ['numbers', (normal) => normal(), 0, 0.25],
  ['groups', (_, subject) => subject % 2, 0.5, 0.14],
])('scores at chance on %s that have nothing to do with the features', async (_, valueOf, chance, deviation) => {
  const [subjects, scores] = [singles(SUBJECTS), []];
  for (let seed = 1; seed <= COHORTS; seed++) {
    // Each cohort gives two trials. The features' variance falls off as that of maps does.
    const [maps, pixels] = [seed, 500 + seed].map((own) => {
      const rows = simulate(own, subjects, 100, (noise, _own, _scan, voxel) => noise / Math.sqrt(1 + voxel));
      const features = new Matrix(rows.map((row) => [...row]));
      return features.mmul(features.transpose());
    });
    const normal = normalSource(1000 + seed);
    const tested = { name: 'x', values: subjects.map((_scans, subject) => valueOf(normal, subject)) };
    // p is exact over the draw of the shuffles, so each cohort draws its own.
    const found = (await crossValidate({ maps, pixels }, { tested, covariates: [], subjects }, 2000 + seed)).scores;
    scores.push(found.maps, found.pixels);
  }
  // Three standard errors, and the 99.7% limit of Binomial(60, 0.05).
  expect(Math.abs(mean(scores.map(({ value }) => value)) - chance)).toBeLessThan((3 * deviation) / Math.sqrt(60));
  expect(Math.abs(mean(scores.map(({ p }) => p)) - 0.5)).toBeLessThan((3 * 0.29) / Math.sqrt(60));
  expect(scores.filter(({ p }) => p <= 0.05).length).toBeLessThanOrEqual(8);
});
