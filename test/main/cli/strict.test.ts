import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { headPair } from '../../../src-shared/samples/head.js';
import { mongereg } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';

const scratch = scratchFolder();
const at = (name) => join(scratch, name);
const FLAGS = ['--method', 'rigid', '--save', 'matrix', '--json'];

beforeAll(async () => {
  const { template, reference } = headPair(64);
  const random = normalSource(1);
  await writeImage(at('head.nii'), template);
  await writeImage(at('reference.nii'), reference);
  await writeImage(at('noise.nii'), { ...template, data: template.data.map(() => random()) });
});

test('--strict fails a wrong map alone, and its result is still written', () => {
  const run = (name, ...flags) =>
    mongereg('register', at(name), at('reference.nii'), '--out', at('one'), '--force', ...FLAGS, ...flags);
  expect([run('head.nii', '--strict').status, run('noise.nii').status]).toEqual([0, 0]);
  const { status, stdout } = run('noise.nii', '--strict');
  expect([status, existsSync(at('one/matrix.tfm'))]).toEqual([4, true]);
  expect(JSON.parse(stdout).warnings.map(({ code }) => code)).toContain('poor-match');
});

test('--strict fails a batch with one wrong map, even when that pair needs no work', () => {
  writeFileSync(at('rows.csv'), 'template\nhead.nii\nnoise.nii\n');
  const run = (...flags) =>
    mongereg(
      'batch',
      at('rows.csv'),
      '--reference',
      at('reference.nii'),
      '--out',
      at('many'),
      '--jobs',
      1,
      ...FLAGS,
      ...flags,
    );
  const [lenient, strict] = [run(), run('--strict')];
  expect([lenient.status, strict.status]).toEqual([0, 4]);
  expect(JSON.parse(strict.stdout).rows.map(({ id }) => id)).toEqual(['head', 'noise']);
});
