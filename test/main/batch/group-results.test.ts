import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { PLANTED, writeCohort } from '../../../bench/cohort-files.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { python } from '../../solver/workflows/statistics/support.js';
import { mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { readCsv, rewrittenBy } from './support.js';

const SIZE = 64;
const folder = scratchFolder();
const [manifest, out] = [join(folder, 'manifest.csv'), join(folder, 'out')];
const results = join(out, 'group-results');
const LEAN = ['--save', 'displacement,jacobian', '--no-check'];
const args = ['batch', manifest, '--out', out, ...LEAN];
let firstRun;

beforeAll(async () => {
  await writeCohort(folder, { subjects: 24, size: SIZE, shrinkage: 0.35, groups: true });
  firstRun = mongeregOk(...args);
});

it('finds the planted shrinkage, and no other', () => {
  expect(firstRun.stderr).toMatch(/Between patient \(12\) and control \(12\), μ differs/);
  const shrunken = readCsv(join(results, 'regions.csv')).filter((region) => region.mean_difference < 0);
  expect(shrunken).toHaveLength(1);
  const [{ x, y, p, voxels }] = shrunken;
  expect(Math.hypot(x / SIZE - PLANTED.x, y / SIZE - PLANTED.y)).toBeLessThan(PLANTED.radius / 2);
  expect(Number(p)).toBeLessThan(0.001);
  expect(voxels / (Math.PI * (PLANTED.radius * SIZE) ** 2)).toBeGreaterThan(0.3);
});

it('writes the maps that nibabel and SciPy compute from the result folders', () => {
  const gaps = python(
    `import glob, nibabel as nib
from scipy import stats
load = lambda path: nib.load(path).get_fdata().squeeze()
every = lambda name: np.array([load(path) for path in sorted(glob.glob(f"{given}/subject-*/{name}.nii.gz"))])
gap = lambda name, expected: float(np.abs(load(f"{given}/group-results/{name}.nii.gz") - expected).max())
mu = np.log10(every('jacobian'))
result = [gap('mean-mu', mu.mean(0)), gap('sd-mu', mu.std(0, ddof=1)), gap('mean-displacement', every('displacement').mean(0)),
          gap('difference-mu', mu[1::2].mean(0) - mu[::2].mean(0)),
          gap('t', stats.ttest_ind(mu[1::2], mu[::2], equal_var=False).statistic) / 100]`,
    out,
  );
  expect(Math.max(...gaps)).toBeLessThan(1e-5);
  expect(Object.keys(readCsv(join(results, 'scores.csv'))[23])).toEqual([
    'id',
    'group',
    ...[1, 2, 3, 4, 5].map((k) => `mode_${k}`),
  ]);
});

it('tests only within a reference mask, on smoothed μ', async () => {
  const [mask, masked] = [join(folder, 'mask.nii.gz'), join(folder, 'masked')];
  const isInside = ([x, y]) => Math.hypot(x - SIZE / 2, y - SIZE / 2) < 0.45 * SIZE;
  const image = imageFromFunction(createGrid([SIZE, SIZE]), (point) => Number(isInside(point)));
  await writeImage(mask, image);
  writeFileSync(join(folder, 'few.csv'), readFileSync(manifest, 'utf8').split('\n').slice(0, 5).join('\n'));
  mongeregOk('batch', join(folder, 'few.csv'), '--out', masked, '--reference-mask', mask, '--smooth', 4, ...LEAN);
  const { comparison } = JSON.parse(readFileSync(join(masked, 'group-results', 'group.json'), 'utf8'));
  expect(comparison.testedVoxels).toBe(image.data.filter(Boolean).length);
  const gap = python(
    `import glob, nibabel as nib
from scipy import ndimage
load = lambda path: nib.load(path).get_fdata().squeeze()
mu = np.log10([load(path) for path in sorted(glob.glob(f"{given}/subject-*/jacobian.nii.gz"))])
expected = ndimage.gaussian_filter(mu[1::2].mean(0) - mu[::2].mean(0), 4 / 2.35482, mode='reflect')
result = np.abs(load(f"{given}/group-results/difference-mu.nii.gz") - expected).max() / np.abs(expected).max()`,
    masked,
  );
  expect(gap).toBeLessThan(0.01);
});

it('follows changes of the groups without registering again, and says what it leaves out', () => {
  const original = readFileSync(manifest, 'utf8');
  const runWith = (text) => {
    writeFileSync(manifest, text);
    let run;
    expect(rewrittenBy(out, () => (run = mongereg(...args)))).toEqual([]);
    return run.stderr;
  };
  expect(runWith(original.replace(',control\n', ',other\n'))).toMatch(/not compared.*3 values/);
  expect(existsSync(join(results, 'p-corrected.nii.gz'))).toBe(false);
  const few = `${original.split('\n').slice(0, 6).join('\n')}\nlost,lost.png,reference.nii.gz,control`;
  const said = runWith(few.replace(/control\n(?=lost)/, '\n'));
  expect(said).toMatch(/too small.*0\.33/);
  expect(said).toMatch(/leave out 1 pair \(lost\)/);
  expect(said).toMatch(/leaves out 1 pair \(subject-005\) with no group/);
  expect(readdirSync(results).filter((name) => name.startsWith('mode'))).toHaveLength(4);

  writeFileSync(manifest, original.replace(',reference.nii.gz', ',subjects/subject-002.nii.gz'));
  expect(mongeregOk(...args).stderr).toMatch(/do not share one reference/);
  expect(readdirSync(results)).toEqual([]);
});
