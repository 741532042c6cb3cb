import { Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { crossValidate } from '../../../../src-solver/workflows/morphometry/prediction/cross-validation.js';
import { ridgePredictor } from '../../../../src-solver/workflows/morphometry/prediction/ridge.js';
import { areaUnderCurve } from '../../../../src-solver/workflows/morphometry/prediction/scores.js';
import { largestGap, python } from '../statistics/support.js';
import { simulate, singles, subjectsWith } from './support.js';

function gramOf(rows) {
  const features = new Matrix(rows.map((row) => [...row]));
  return features.mmul(features.transpose());
}

function validate(rows, values, subjects, covariates = []) {
  const gram = gramOf(rows);
  return crossValidate({ maps: gram, pixels: gram }, { tested: { name: 'x', values }, covariates, subjects }, 1);
}

const normal = normalSource(5);
const subjects = subjectsWith([1, 2, 1, 3, 1, 1, 2, 1, 1, 2, 1, 1, 2, 1]);
const values = subjects.flat().map(() => normal());
const covariate = values.map((value) => value + normal());
const rows = simulate(
  2,
  subjects,
  40,
  (noise, [own], scan, voxel) => noise + own + (voxel < 6 ? values[scan] : covariate[scan]),
);
const split = { training: subjects.slice(0, -2), leftOut: subjects.slice(-2).flat() };

it('predicts as ridge regression on the features does, with its penalty chosen by refitting', () => {
  const expected = python(
    `X, y = np.array(given['rows']), np.array(given['values']); Z = np.c_[np.ones(len(y)), given['covariate']]
own = given['split']['training']; train = sum(own, []); test = given['split']['leftOut']
clean = lambda rows: X - Z @ np.linalg.lstsq(Z[rows], X[rows], rcond=None)[0]
size = (clean(train)[train] ** 2).sum() / len(train)
def weights(rows, penalty):
    R = clean(rows)[rows]
    return np.linalg.solve(R.T @ R + penalty * size * np.eye(X.shape[1]), R.T @ y[rows])
def error(penalty, out):
    rows = [i for i in train if i not in out]
    fitted = clean(rows) @ weights(rows, penalty) + Z @ np.linalg.lstsq(Z[rows], y[rows], rcond=None)[0]
    return ((fitted - y)[out] ** 2).mean()
best = min([.01, .03, .1, .3, 1, 3, 10], key=lambda penalty: sum(error(penalty, out) for out in own))
result = (clean(train)[test] @ weights(train, best) + y[train].mean()).tolist()`,
    { rows: rows.map((row) => [...row]), values, covariate, split },
  );
  expect(largestGap(ridgePredictor(gramOf(rows), [covariate], split)(values), expected)).toBeLessThan(1e-8);
});

it('learns nothing from the values, covariates or features of others who are left out', () => {
  const [first, ...others] = split.leftOut;
  const spoil = (all, which, change) => all.map((value, scan) => (which.includes(scan) ? change(value) : value));
  const spoilt = ridgePredictor(
    gramOf(spoil(rows, others, (row) => row.map((value) => 9 * value + 4))),
    [spoil(covariate, others, () => 100)],
    split,
  )(spoil(values, [first, ...others], () => NaN));
  expect(spoilt[0]).toBeCloseTo(ridgePredictor(gramOf(rows), [covariate], split)(values)[0], 9);
});

it('keeps repeated scans together, so that knowing a subject again earns nothing', async () => {
  const repeated = subjectsWith(Array(20).fill(2));
  const ages = repeated.flatMap((scans) => Array(scans.length).fill(normal()));
  const alike = simulate(3, repeated, 200, (noise, [own]) => own + 0.1 * noise);
  const { foldOf, scores } = await validate(alike, ages, repeated);
  expect(repeated.every(([a, b]) => foldOf[a] === foldOf[b])).toBe(true);
  expect(scores.maps.p).toBeGreaterThan(0.05);
});

it('finds a signal, and earns nothing from one that is all covariate', async () => {
  const ages = Array.from({ length: 30 }, () => normal());
  const scores = ages.map((age) => age + 0.5 * normal());
  const aged = simulate(4, singles(30), 60, (noise, _, scan) => noise + ages[scan]);
  const plain = (await validate(aged, scores, singles(30))).scores.maps;
  expect(plain.interval[0]).toBeGreaterThan(0.6);
  expect(plain.p).toBe(0.005);
  const adjusted = (await validate(aged, scores, singles(30), [{ name: 'age', values: ages }])).scores.maps;
  expect(adjusted.p).toBeGreaterThan(0.05);
});

it('counts a tie as half a win', () => {
  expect(areaUnderCurve([0, 0, 1, 1], [1, 2, 2, 3])).toBe(0.875);
});
