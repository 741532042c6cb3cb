import { spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { readField } from '../../../src-main/io/field.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { registerFiles } from '../../../src-main/jobs/register-files.js';
import { readSummary } from '../../../src-main/results/summary.js';
import { type Grid, createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { mapPoint } from '../../../src-solver/transform/map-point.js';
import { cliScript, expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { expectClose, expectRefused } from '../io/peers.js';

const CT_FILE = '/usr/lib/python3/dist-packages/pydicom/data/test_files/CT_small.dcm';
const folder = scratchFolder();
const at = (...names: string[]): string => join(folder, ...names);
const PAIR = [at('template.png'), at('reference.nii.gz')];
const PLAIN = createGrid([48, 48]);

function blob(grid: Grid, [x0, y0]: number[], width: number = 40) {
  return imageFromFunction(grid, ([x, y]) => Math.round(250 * Math.exp(-((x - x0) ** 2 + (y - y0) ** 2) / width)));
}

function job(template: string, reference: string, out: string) {
  return { template: { path: at(template) }, reference: { path: at(reference) }, out: at(out), save: ['displacement'] };
}

function hashesIn(result: string): string[] {
  return readdirSync(result).map((name) =>
    createHash('sha256')
      .update(readFileSync(join(result, name)))
      .digest('hex'),
  );
}

beforeAll(async () => {
  const [template, reference] = [blob(PLAIN, [27, 22]), blob(PLAIN, [23, 24])];
  await writeImage(PAIR[0], template);
  await writeImage(PAIR[1], reference);
  await writeImage(at('wide.png'), blob(PLAIN, [20, 26], 70));
  for (const [name, { data }] of Object.entries({ template, reference })) {
    await writeImage(at(`${name}-labels.png`), { grid: PLAIN, data: data.map((value) => Number(value > 100)) });
  }
  writeFileSync(at('template.csv'), 'x,y\n27,22\n30,20\n');
  writeFileSync(at('reference.csv'), 'x,y\n23,24\n26,22\n');
  writeFileSync(at('short.csv'), 'x,y\n23,24\n');
});

test('register writes the whole folder, with landmark error and Dice', async () => {
  const checks = ['template', 'reference'].flatMap((role) => [
    `--${role}-landmarks`,
    at(`${role}.csv`),
    `--${role}-labels`,
    at(`${role}-labels.png`),
  ]);
  const run = mongeregOk('register', ...PAIR, '--out', at('whole'), ...checks);
  expect(run.stdout).toBe('');
  expect(run.stderr).toMatch(/Converged[^]*landmark error +4.47 → 0/);
  const images = ['displacement', 'inverse-displacement', 'warped', 'transported', 'jacobian'].map(
    (name) => `${name}.nii.gz`,
  );
  expect(readdirSync(at('whole'))).toEqual(expect.arrayContaining([...images, 'overview.png', 'result.json']));
  const summary = await readSummary(at('whole'));
  expectClose(summary.translation, [4, -2], 0.05);
  expect(summary.landmarkError?.after?.largest).toBeLessThan(0.05);
  expect(summary.dice?.meanAfter).toBe(1);
  expect(summary.dice?.meanBefore).toBeLessThan(0.7);
  expect(summary.inputs.template).toMatchObject({
    name: 'template.png',
    sha256: createHash('sha256').update(readFileSync(PAIR[0])).digest('hex'),
  });
});

test('a solve that does not converge is written, marked, and exits with 3, even with --quiet', async () => {
  const run = mongereg(
    'register',
    at('wide.png'),
    PAIR[1],
    '--out',
    at('stalled'),
    '--max-steps',
    1,
    '--tolerance',
    1e-12,
    '--quiet',
    '--save',
    'warped',
  );
  expect(run.status).toBe(3);
  expect(run.stderr).toMatch(/^Warning: .*converge/);
  expect(await readSummary(at('stalled'))).toMatchObject({ converged: false, files: ['warped.nii.gz'] });
});

test.each([
  [[at('absent.png'), PAIR[1]], /absent.png: there is no such file/],
  [[...PAIR, '--save', 'everything'], /--save has no file "everything"/],
  [[...PAIR, '--template-labels', PAIR[0]], /go together/],
  [[...PAIR, '--slice', 'q:1'], /--slice must be/],
])('register refuses %j and writes nothing', (args, cause) => {
  expectRefusal(mongereg('register', ...args, '--out', at('refused', 'result')), cause);
  expect(existsSync(at('refused'))).toBe(false);
});

test('what cannot succeed is refused before the solve', async () => {
  await writeImage(
    at('black.png'),
    imageFromFunction(PLAIN, () => 0),
  );
  await writeImage(at('tiny.png'), blob(createGrid([2, 2]), [1, 1]));
  await writeImage(at('volume.nii'), blob(createGrid([9, 9, 9]), [4, 4]));
  await writeImage(
    at('fractions.nii'),
    imageFromFunction(PLAIN, ([x]) => x / 7),
  );
  const good = job('template.png', 'reference.nii.gz', 'early');
  const monitor = { onProgress: ({ iteration }) => expect(iteration).toBeUndefined() };
  for (const [change, cause] of [
    [{ template: { path: at('black.png') } }, /black.png.*mass/],
    [{ reference: { path: at('tiny.png') } }, /tiny.png/],
    [{ templateMask: { path: at('black.png') } }, /mass|mask/],
    [{ templateMask: { path: at('volume.nii') } }, /volume.nii is 3D/],
    [
      { labels: { template: { path: at('fractions.nii') }, reference: { path: PAIR[0] } } },
      /fractions.nii is not a label image/,
    ],
    [{ landmarks: { template: at('template.csv'), reference: at('short.csv') } }, /2 points/],
    [{ out: folder, force: true }, /not empty/],
    [{ out: join(PAIR[0], 'result') }, /is a file/],
  ]) {
    await expectRefused(registerFiles({ ...good, ...change }, monitor), cause);
  }
  expect(readdirSync(folder).filter((name) => name === 'early' || name.startsWith('.'))).toEqual([]);
});

test('an image stored flipped, transposed or far away gives the same physical map', async () => {
  const turned = createGrid([48, 48], {
    origin: [47, 0],
    direction: [
      [0, -1],
      [1, 0],
    ],
  });
  await writeImage(at('turned.nrrd'), blob(turned, [20, 26], 70));
  await writeImage(at('far.mha'), { ...blob(PLAIN, [20, 26], 70), grid: createGrid([48, 48], { origin: [500, 0] }) });
  const matches = [];
  for (const name of ['wide.png', 'turned.nrrd', 'far.mha']) {
    await registerFiles(job(name, 'reference.nii.gz', `from-${name}`));
    matches.push(mapPoint(await readField(at(`from-${name}`, 'displacement.nii.gz')), [27, 21]));
  }
  expectClose(matches[1], matches[0], 0.02);
  expectClose(matches[2], [matches[0][0] + 500, matches[0][1]], 0.02);
});

test('no name, ID, date or UID from a DICOM header reaches a result, a report or a converted file', async () => {
  await registerFiles({ template: { path: CT_FILE }, reference: { path: CT_FILE }, out: at('private') });
  mongeregOk('export', at('private'), '--format', 'report', '--out', at('private', 'report.html'));
  mongeregOk('convert', CT_FILE, at('private', 'converted.nrrd'));
  const secrets = ['CompressedSamples', '1CT1', '20040119', '19970430', 'JFK IMAGING', '1.3.6.1.4.1.5962'];
  for (const secret of secrets) expect(readFileSync(CT_FILE).includes(secret)).toBe(true);
  for (const name of readdirSync(at('private'))) {
    const stored = readFileSync(at('private', name));
    const text = (name.endsWith('.gz') ? gunzipSync(stored) : stored)
      .toString('latin1')
      .replaceAll(/;base64,[\w+/]+/g, '');
    expect(
      [...secrets, 'pydicom/data'].filter((secret) => text.includes(secret)),
      name,
    ).toEqual([]);
  }
});

describe('an earlier result survives', () => {
  async function earlier(name: string): Promise<{ args: string[]; out: string; hashes: string[] }> {
    mkdirSync(at(name));
    const out = at(name, 'result');
    await registerFiles(job('wide.png', 'reference.nii.gz', join(name, 'result')));
    return { args: [cliScript, 'register', ...PAIR, '--out', out, '--force'], out, hashes: hashesIn(out) };
  }

  test('a disk that takes no more', async () => {
    const { args, out, hashes } = await earlier('full');
    const run = spawnSync('bash', ['-c', 'ulimit -f 12; exec "$@"', 'bash', process.execPath, ...args], {
      encoding: 'utf8',
    });
    expect([run.status, run.stderr.split('\n').at(-2)]).toEqual([
      1,
      expect.stringMatching(/Cannot write .*result: .*disk/),
    ]);
    expect(hashesIn(out)).toEqual(hashes);
    expect(readdirSync(at('full'))).toEqual(['result']);
  });

  test.each(['SIGINT', 'SIGKILL'] as const)('%s during the write', async (signal) => {
    const { args, out, hashes } = await earlier(signal);
    const child = spawn(process.execPath, args);
    child.stderr.on('data', (text) => String(text).includes('Writing') && child.kill(signal));
    expect(await once(child, 'exit')).toEqual([null, signal]);
    expect(hashesIn(out)).toEqual(hashes);
    expect(signal === 'SIGKILL' || readdirSync(at(signal)).length === 1).toBe(true);
  });
});
