import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { falseDiscoveryRates } from '../../../../src-solver/workflows/morphometry/model/false-discovery.js';
import { fitColumns } from '../../../../src-solver/workflows/morphometry/model/fit.js';
import { testModel } from '../../../../src-solver/workflows/morphometry/model/freedman-lane.js';
import { linearModel } from '../../../../src-solver/workflows/morphometry/model/linear-model.js';
import { voxelPlot } from '../../../../src-solver/workflows/morphometry/model/voxel-plot.js';
import { someColumns } from '../../../../src-solver/workflows/statistics/subject-store.js';
import { condaPeer, hasCondaPeers } from '../../../support/peers.js';
import { largestGap, python } from '../statistics/support.js';
import { rowsOf, simulate, singles, subjectsWith } from './support.js';

const normal = normalSource(9);
const subjects = subjectsWith([2, 3, 1, 2, 2, 3, 2, 1, 2, 3, 2, 2]);
const subjectOf = subjects.flatMap((scans, subject) => scans.map(() => subject));
const age = { name: 'age', values: subjectOf.map((subject) => 60 + 2 * subject + 3 * normal()) };
const dose = { name: 'dose', values: age.values.map((value) => 1e6 + value + 4 * normal()) };
const site = { name: 'site', groups: ['a', 'b', 'c'], values: subjectOf.map((subject) => subject % 3) };
const group = {
  name: 'group',
  groups: ['control', 'patient'],
  values: subjectOf.map((subject) => Number(subject > 6)),
};
const rows = simulate(1, subjects, 21, (noise, [own], scan, voxel) => noise + own + 0.02 * voxel * age.values[scan]);
const lists = rows.map((row) => [...row]);

describe.runIf(hasCondaPeers())('against statsmodels', () => {
  it('gives its effects, t, degrees of freedom and false discovery rates', async () => {
    const models = [
      linearModel({ tested: age, covariates: [dose, site], subjects: singles(rows.length) }),
      linearModel({ tested: age, covariates: [dose, site], subjects }),
      linearModel({ tested: group, covariates: [age, site], subjects }),
    ];
    expect(models.map(({ contrast }) => contrast)).toEqual(['between', 'within', 'between']);
    const p = Float32Array.from({ length: 50 }, (_, at) => Math.ceil(40 * Math.abs(Math.sin(at)) ** 3 + 0.1) / 41);
    const table = { age: age.values, dose: dose.values, site: site.values, group: group.values, subject: subjectOf };
    const program = `import json, sys, pandas as pd, statsmodels.formula.api as smf
from statsmodels.stats.multitest import multipletests
given = json.load(sys.stdin); table = pd.DataFrame(given['table']); table['dose'] -= 1e6
def fit(formula, term, shape=lambda data: data):
    fits = [smf.ols(formula, shape(table.assign(y=y))).fit() for y in zip(*given['rows'])]
    return dict(effect=[f.params[term] for f in fits], t=[f.tvalues[term] for f in fits], freedom=fits[0].df_resid)
fits = [fit('y ~ age + dose + C(site)', 'age'), fit('y ~ age + dose + C(subject)', 'age'),
        fit('y ~ group + age + C(site)', 'group', lambda data: data.groupby('subject').mean())]
print(json.dumps(dict(fits=fits, rates=multipletests(given['p'], method='fdr_bh')[1].tolist())))`;
    const input = JSON.stringify({ table, rows: lists, p: [...p] });
    const run = spawnSync(condaPeer('python'), ['-c', program], { input, encoding: 'utf8' });
    expect(run.status, run.stderr).toBe(0);
    const { fits, rates } = JSON.parse(run.stdout);
    for (const [at, model] of models.entries()) {
      const { effect, t } = await fitColumns(rowsOf(rows), model);
      expect(largestGap(effect, fits[at].effect)).toBeLessThan(1e-5);
      expect(largestGap(t, fits[at].t)).toBeLessThan(1e-4);
      expect(model.degreesOfFreedom).toBe(fits[at].freedom);
    }
    expect(largestGap(falseDiscoveryRates(p), rates)).toBeLessThan(1e-6);
  });
});

it.each([
  ['permutation', singles(7)],
  ['sign-flip', subjects.slice(0, 9)],
])("approaches the exact p of Freedman and Lane's test by %s", async (scheme, own) => {
  const count = own.flat().length;
  const [tested, covariate] = [age, dose].map(({ name, values }) => ({ name, values: values.slice(0, count) }));
  const exact = python(
    `import itertools
Y, x, z = np.array(given['rows']), np.array(given['x']), np.array(given['z']) - 1e6
owner = np.array([s for s, scans in enumerate(given['own']) for _ in scans]); n = len(x)
Z = np.c_[z, np.eye(n)[:, :1] * 0 + 1 if given['scheme'] == 'permutation' else np.eye(owner.max() + 1)[owner]]
M = np.c_[x, Z]; inverse = np.linalg.pinv(M); R = Y - Z @ np.linalg.pinv(Z) @ Y
t = lambda Y: np.abs((inverse @ Y)[0]) / np.linalg.norm(Y - M @ inverse @ Y, axis=0)
if given['scheme'] == 'permutation': null = np.array([t(R[list(order)]) for order in itertools.permutations(range(n))])
else: null = np.array([t(R * np.array(signs)[owner, None]) for signs in itertools.product([1, -1], repeat=owner.max() + 1)])
seen = t(Y) - 1e-9
result = [(null.max(1)[:, None] >= seen).mean(0).tolist(), (null >= seen).mean(0).tolist()]`,
    { rows: lists.slice(0, count), x: tested.values, z: covariate.values, own, scheme },
  );
  const model = linearModel({ tested, covariates: [covariate], subjects: own });
  const test = await testModel(rowsOf(rows.slice(0, count)), model, { permutations: 40_000, seed: 1 });
  expect(test.scheme).toBe(scheme);
  // Four standard errors of a share of 40 000 draws.
  expect(largestGap(test.corrected, exact[0])).toBeLessThan(0.01);
  expect(largestGap(test.uncorrected, exact[1])).toBeLessThan(0.01);
});

it('finds effects in every tile among chosen voxels, and none where only the covariate varies', async () => {
  const [tested, covariate] = [0, 1].map(() => ({ name: 'x', values: Array.from({ length: 60 }, () => normal()) }));
  const planted = { 4: 2, 18_000: -1e3, 39_998: 1e7 };
  const many = simulate(8, singles(60), 40_000, (noise, _, scan, at) =>
    at === 8 ? 3 + covariate.values[scan] : noise + (planted[at] ?? 0) * tested.values[scan],
  );
  const even = Int32Array.from({ length: 20_000 }, (_, at) => 2 * at);
  const model = linearModel({ tested, covariates: [covariate], subjects: singles(60) });
  const { corrected, uncorrected } = await testModel(someColumns(rowsOf(many), even), model, {
    permutations: 200,
    seed: 1,
  });
  expect([...even].filter((_, at) => corrected[at] < 0.01)).toEqual([4, 18_000, 39_998]);
  expect([corrected[4], uncorrected[4], uncorrected[19_999]]).toEqual([1, 1, Math.fround(1 / 200)]);
});

it('plots a voxel so that the line through its points has the slope of the model', async () => {
  const model = linearModel({ tested: age, covariates: [dose], subjects });
  const { points, effect } = voxelPlot(
    rows.map((row) => row[20]),
    age,
    model,
  );
  const fitted = python(
    `result = np.polyfit(*zip(*given), 1)[0]`,
    points.map(({ value, mu }) => [value, mu]),
  );
  expect(fitted).toBeCloseTo(effect, 9);
  expect(effect).toBeCloseTo((await fitColumns(rowsOf(rows), model)).effect[20], 6);
});

const twice = { name: 'months', values: age.values.map((value) => 12 * value + 1) };
const constant = { name: 'field', values: age.values.map(() => 0.1) };

it.each([
  [{ tested: constant, covariates: [] }, /field is the same for every subject/],
  [{ tested: group, covariates: [constant] }, /every subject has the same field/],
  [{ tested: age, covariates: [dose, twice] }, /within subjects, age follows from months, so/],
  [{ tested: group, covariates: [age, twice] }, /months follows from age\. Do not adjust/],
  [{ tested: group, covariates: [], contrast: 'within' }, /group changes within no subject/],
  [
    { tested: group, covariates: [{ name: 'name', groups: [...'abcdefghijkl'], values: subjectOf }] },
    /13 terms, and only 12 subjects\. name was read as 12 groups/,
  ],
])('names what cannot be estimated (%#)', (variables, message) => {
  expect(() => linearModel({ subjects, ...variables })).toThrow(message);
});
