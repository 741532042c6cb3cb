import { mkdirSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readResult } from '../../../src-main/results/read-result.js';
import { resolveSaveNames } from '../../../src-main/results/result-files.js';
import { type PairResult, writeResult } from '../../../src-main/results/write-result.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { scratchFolder } from '../../support/data.js';
import { exactStudy } from '../../support/exact-study.js';
import { rotation } from '../../support/geometry.js';
import { expectClose, expectRefused } from '../io/peers.js';

const scratch = scratchFolder();
const { registration, ...pair } = exactStudy({
  grid: createGrid([24, 20], { spacing: [0.7, 1.1], origin: [-8.123_456_789, -9], direction: rotation([0.4]) }),
  templateGrid: createGrid([30, 28], { origin: [-15, -14] }),
  density: ([x, y]) => 100 * Math.exp(-(x * x + y * y) / 30),
  map: ([x, y]) => [x + 1 + 0.3 * Math.sin(y / 4), y - 2],
});
const inputs = { template: { name: 'a.nii', sha256: 'aa' }, reference: { name: 'b.nii', sha256: 'bb' } };
const result: PairResult = { registration, pair, inputs, seconds: { read: 1, solve: 2 } };
const FEW = { save: ['displacement'] };

function contentsOf(folder: string): Record<string, string> {
  return Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'base64')]));
}

function folderWith(name: string, files: Record<string, string>): string {
  mkdirSync(join(scratch, name), { recursive: true });
  for (const [file, text] of Object.entries(files)) writeFileSync(join(scratch, name, file), text);
  return join(scratch, name);
}

test('a result reads back as it was written, in folders that did not exist', async () => {
  const folder = join(scratch, 'new', 'deep');
  const summary = await writeResult(folder, result);
  expect(readdirSync(folder).sort()).toEqual([...summary.files, 'result.json'].sort());
  const stored = await readResult(folder);
  expect(stored.summary).toEqual(summary);
  expect((await stored.transform()).field()).toEqual(registration.transform.field());
  expect(await stored.inverse()).toEqual(registration.transform.inverse());
  expect((await stored.pair()).template).toEqual({ ...pair.template, name: 'a.nii' });
  expect((await stored.registration()).transported?.().data).toEqual(registration.transported?.().data);
});

test('what was not saved is computed again, or refused by name', async () => {
  await writeResult(join(scratch, 'few'), result, FEW);
  const few = await readResult(join(scratch, 'few'));
  expect(await few.inverse()).toEqual(registration.transform.inverse());
  expectClose((await few.registration()).transform.jacobian().data, registration.transform.jacobian().data, 0.02);
  await expectRefused(few.pair(), 'input-template.nii.gz', '--save');
  await writeResult(join(scratch, 'none'), result, { save: [] });
  await expectRefused((await readResult(join(scratch, 'none'))).transform(), 'displacement.nii.gz');
});

test('a result is replaced only by force, whole, and beside the files of its owner', async () => {
  const folder = folderWith('earlier', {});
  await writeResult(folder, result, { save: ['warped', 'jacobian'] });
  writeFileSync(join(folder, 'notes.txt'), 'mine');
  const before = contentsOf(folder);
  await expectRefused(writeResult(folder, result, FEW), folder, '--force');
  expect(contentsOf(folder)).toEqual(before);
  symlinkSync(folder, join(scratch, 'link'));
  await writeResult(join(scratch, 'link'), result, { ...FEW, force: true });
  expect(readdirSync(folder).sort()).toEqual(['displacement.nii.gz', 'notes.txt', 'result.json']);
});

test.each([{ 'thesis.tex': 'years of work' }, { 'result.json': '{"score": 1}', 'warped.nii.gz': "another tool's" }])(
  'force never touches a folder that holds no result: %o',
  async (files) => {
    const folder = folderWith(`foreign-${Object.keys(files).length}`, files);
    const before = contentsOf(folder);
    await expectRefused(writeResult(folder, result, { force: true }), folder, 'no earlier result');
    await expectRefused(writeResult(join(folder, Object.keys(files)[0]), result, { force: true }), 'is a file');
    expect(contentsOf(folder)).toEqual(before);
  },
);

test('a result that has lost its result.json is known by the signatures of its files', async () => {
  const folder = folderWith('lost', { 'run.log': 'Starting', 'slurm-7.out': '', '.snakemake_timestamp': '' });
  await writeResult(folder, result, { save: ['displacement', 'jacobian', 'overview'] });
  rmSync(join(folder, 'result.json'));
  writeFileSync(join(folder, 'warped.nii.gz'), "another tool's");
  await expectRefused(writeResult(folder, result, FEW), '--force');
  await expectRefused(writeResult(folder, result, { force: true }), 'warped.nii.gz', 'no part of that result');
  await writeResult(folder, result, { ...FEW, force: true });
  expect(readdirSync(folder).sort().join(' ')).toBe(
    '.snakemake_timestamp displacement.nii.gz result.json run.log slurm-7.out warped.nii.gz',
  );
});

test("a file with a result's name that result.json does not list is its owner's", async () => {
  const folder = folderWith('unlisted', {});
  await writeResult(folder, result, FEW);
  writeFileSync(join(folder, 'matrix.tfm'), 'mine');
  await writeResult(folder, result, { force: true });
  expect(readFileSync(join(folder, 'matrix.tfm'), 'utf8')).toBe('mine');
});

test('a failure half-way leaves the earlier result, and nothing else', async () => {
  const folder = join(scratch, 'failing', 'result');
  await writeResult(folder, result, FEW);
  const before = contentsOf(folder);
  const warped = () => {
    throw new Error('Out of memory.');
  };
  await expect(
    writeResult(folder, { ...result, registration: { ...registration, warped } }, { force: true }),
  ).rejects.toThrow('memory');
  expect(contentsOf(folder)).toEqual(before);
  expect(readdirSync(join(scratch, 'failing'))).toEqual(['result']);
});

test('of two runs that race for one folder, one is refused', async () => {
  const runs = await Promise.allSettled([1, 2].map(() => writeResult(join(scratch, 'race'), result, FEW)));
  expect(runs.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
});

test.each([
  ['{"formatVersion": 1, "meth', 'not a result folder'],
  ['{"formatVersion": 2, "method": "transport"}', 'version 2'],
  ['{"formatVersion": 1, "method": "transport"}', 'damaged'],
])('a result.json of %s is refused', (text, cause) =>
  expectRefused(readResult(folderWith('damaged', { 'result.json': text })), cause),
);

test('names to save may carry their extensions', () => {
  expect(resolveSaveNames(['overview.png', ' warped.nii.gz', 'result.json'])).toEqual(['warped', 'overview']);
  expect(() => resolveSaveNames(['wraped'])).toThrow(/"wraped".*warped/);
});
