import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { PLANTED, writeCohort } from '../../../bench/cohort-files.js';
import { stats } from '../../../src-main/library/stats.js';
import { python } from '../../solver/workflows/statistics/support.js';
import { expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { readCsv } from '../batch/support.js';

const [SIZE, SUBJECTS] = [40, 14];
const folder = scratchFolder();
const [maps, table, out] = ['maps', 'people.csv', 'out'].map((name) => join(folder, name));
const ages = Array.from({ length: SUBJECTS }, (_, at) => 60 + ((5 * at) % 14));
const command = ['stats', maps, '--table', table, '--test', 'group', '--adjust', 'age'];
let run;

beforeAll(async () => {
  const { manifest } = await writeCohort(folder, { subjects: SUBJECTS, size: SIZE, shrinkage: 0.5 });
  const rows = ages.map(
    (age, at) => `subject-${String(at + 1).padStart(3, '0')},${at % 2 ? 'patient' : 'control'},${age}`,
  );
  writeFileSync(table, ['id,group,age', ...rows, 'stranger,control,50'].join('\n'));
  mongeregOk(
    'batch',
    manifest,
    '--out',
    maps,
    '--save',
    'displacement,jacobian,inputs',
    '--no-check',
    '--no-group-results',
    '--jobs',
    1,
  );
  run = mongeregOk(...command, '--predict', '--json', '--strict', '--out', out);
});

it('finds the planted shrinkage, in per cent, and names who is left out', () => {
  const { x, y, percent } = readCsv(join(out, 'regions.csv')).find((region) => region.percent < 0);
  expect(Math.hypot(x / SIZE - PLANTED.x, y / SIZE - PLANTED.y)).toBeLessThan(PLANTED.radius);
  expect(Number(percent)).toSatisfy((value) => value > -50 && value < -10);
  expect(run.stderr).toMatch(/Warning: Left out, with a row but no scan: stranger/);
  expect(run.stdout).toBe(readFileSync(join(out, 'result.json'), 'utf8'));
  expect(JSON.parse(run.stdout)).toMatchObject(JSON.parse(readFileSync(join(out, 'stats.json'), 'utf8')));
});

it('writes the maps that NumPy fits to the result folders, and the score that its predictions have', () => {
  const [effect, t, frames, area] = python(
    `import glob, nibabel as nib
from scipy import stats
load = lambda path: nib.load(path).get_fdata()
mu = np.log10([load(path).ravel() for path in sorted(glob.glob(given['maps'] + '/subject-*/jacobian.nii.gz'))])
X = np.c_[np.arange(len(mu)) % 2, given['ages'], np.ones(len(mu))]
beta, squares = np.linalg.lstsq(X, mu, rcond=None)[:2]
gap = lambda name, expected: float(np.abs(load(f"{given['out']}/{name}.nii.gz").ravel() - expected).max())
rows = np.genfromtxt(given['out'] + '/predictions.csv', delimiter=',', names=True)
high, low = (rows['predicted'][rows['true'] == side] for side in (1, 0))
result = [gap('effect', beta[0]), gap('t', beta[0] / np.sqrt(squares / (len(mu) - 3) * np.linalg.inv(X.T @ X)[0, 0])),
          nib.load(given['out'] + '/along.nii.gz').shape, stats.mannwhitneyu(high, low).statistic / len(high) / len(low)]`,
    { maps, out, ages },
  );
  expect(effect).toBeLessThan(1e-6);
  expect(t).toBeLessThan(1e-3);
  expect(frames).toEqual([SIZE, SIZE, 1, 5]);
  expect(JSON.parse(run.stdout).prediction.maps.value).toBeCloseTo(area, 9);
});

it('gives the same in the library, and refuses an option that it does not have', async () => {
  const { report, predictions, along } = await stats(maps, { table, test: 'group', adjust: ['age'], predict: true });
  expect(report).toEqual(JSON.parse(readFileSync(join(out, 'stats.json'), 'utf8')));
  expect([predictions.length, along.length]).toEqual([SUBJECTS, 5]);
  await expect(stats(maps, { table, test: 'group', covariates: ['age'] })).rejects.toThrow(/option covariates/);
});

it('fails under --strict if a map that counts folds, and still writes the result', () => {
  const path = join(maps, 'subject-003', 'result.json');
  writeFileSync(path, JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), foldedShare: 0.01 }));
  const strict = mongereg(...command, '--permutations', 50, '--strict', '--force', '--out', out);
  expect([strict.status, strict.stderr]).toEqual([4, expect.stringMatching(/fold.*subject-003/)]);
  expect(['t.nii.gz', 'along.nii.gz'].map((name) => existsSync(join(out, name)))).toEqual([true, false]);
});

it('refuses a folder that is no batch, and leaves nothing behind', () => {
  expectRefusal(
    mongereg(...command.with(1, folder), '--out', join(folder, 'none')),
    /not the folder of a finished batch/,
  );
  expect(existsSync(join(folder, 'none'))).toBe(false);
});
