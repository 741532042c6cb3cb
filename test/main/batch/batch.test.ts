import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  rmSync,
  truncateSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { writeCohort } from '../../../bench/cohort-files.js';
import { expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { childrenOf } from '../../support/serve.js';
import { resultTimes, rewrittenBy, startBatch, statusesIn, summaryIn } from './support.js';

const scratch = scratchFolder();
const LEAN = ['--save', 'displacement', '--no-check'];

async function study(name, subjects, size = 32) {
  const folder = join(scratch, name);
  return { folder, out: join(folder, 'out'), ...(await writeCohort(folder, { subjects, size })) };
}

function untilResults(out, count) {
  return vi.waitUntil(() => Object.keys(resultTimes(out)).length >= count, { timeout: 60_000, interval: 5 });
}

async function workersOf({ pid }, count) {
  await vi.waitUntil(() => childrenOf(pid).length === count, { timeout: 60_000, interval: 10 });
  return childrenOf(pid);
}

it('gives the results of register, from a folder of templates', async () => {
  const { folder, out, reference, templates } = await study('folder', 3);
  mongeregOk('batch', join(folder, 'subjects'), '--reference', reference, '--out', out, '--floor', 0.1);
  mongeregOk('register', templates[2], reference, '--out', join(folder, 'one'), '--floor', 0.1);
  const [single, batched] = [join(folder, 'one'), join(out, 'subject-003')];
  expect(readdirSync(batched)).toEqual(readdirSync(single));
  expect(readFileSync(join(batched, 'displacement.nii.gz'))).toEqual(readFileSync(join(single, 'displacement.nii.gz')));
  const { wasserstein, massRatio } = JSON.parse(readFileSync(join(single, 'result.json'), 'utf8'));
  expect(summaryIn(out)[2]).toMatchObject({
    id: 'subject-003',
    status: 'done',
    wasserstein: String(wasserstein),
    mass_ratio: String(massRatio),
  });
});

it('records each failure with its cause, stops nothing else, and writes no formula', async () => {
  const { folder, out, manifest } = await study('faults', 1);
  writeFileSync(join(folder, 'cut.nii.gz'), readFileSync(join(folder, 'reference.nii.gz')).subarray(0, 400));
  mkdirSync(join(out, 'taken'), { recursive: true });
  writeFileSync(join(out, 'taken', 'warped.nii.gz'), 'mine');
  const good = 'subjects/subject-001.nii.gz';
  const rows = ['lost,=gone.png', 'cut,cut.nii.gz', 'blank,', `taken,${good}`, `=1+1,${good}`];
  writeFileSync(manifest, `id,template,reference,group\n${rows.map((row) => `${row},reference.nii.gz,@x\n`).join('')}`);
  for (const run of [1, 2].map(() => mongereg('batch', manifest, '--out', out, '--quiet', ...LEAN))) {
    expect(run.status).toBe(1);
    expect(run.stderr).toMatch(/lost failed.*gone\.png/);
  }
  const summary = summaryIn(out);
  const causes = [/gone\.png.*no such file/, /cut\.nii\.gz.*(truncated|corrupt)/, /no template/, /not empty/, /^$/];
  expect(summary.map(({ error }) => error)).toEqual(causes.map((cause) => expect.stringMatching(cause)));
  expect(statusesIn(out)).toEqual(['failed', 'failed', 'failed', 'failed', 'done']);
  expect(summary.flatMap(Object.values).filter((cell) => /^[=@+]/.test(cell))).toEqual([]);
  expect(readFileSync(join(out, 'taken', 'warped.nii.gz'), 'utf8')).toBe('mine');
});

it('marks pairs that do not converge, and keeps them out of the group results', async () => {
  const { out, manifest } = await study('unconverged', 2);
  const run = mongereg('batch', manifest, '--out', out, '--max-steps', 1, '--tolerance', 1e-30, ...LEAN);
  expect(run.status, run.stderr).toBe(3);
  expect(statusesIn(out)).toEqual(['unconverged', 'unconverged']);
  expect(summaryIn(out)[0].warnings).toMatch(/converge/);
  expect(existsSync(join(out, 'group-results'))).toBe(false);
});

it('refuses bad requests before any work', async () => {
  const { folder, out, manifest } = await study('refusals', 1);
  expectRefusal(mongereg('batch', folder, '--out', out), /--reference/);
  expectRefusal(mongereg('batch', manifest, '--out', out, '--partition', 'x'), /--executor slurm/);
  expectRefusal(mongereg('batch', manifest, '--out', out, '--executor', 'slurm', '--time', '1\nhostname'), /--time/);
  writeFileSync(join(folder, 'summary.csv'), 'mine');
  expectRefusal(mongereg('batch', manifest, '--out', folder), /summary\.csv/);
  writeFileSync(manifest, `${readFileSync(manifest, 'utf8')}../x,reference.nii.gz,reference.nii.gz\n`);
  expectRefusal(mongereg('batch', manifest, '--out', out), /row 3/);
  expect(existsSync(out)).toBe(false);
});

it('does again only what is missing or has changed', async () => {
  const { out, manifest, templates } = await study('resume', 5);
  const redone = (...flags) => rewrittenBy(out, () => mongeregOk('batch', manifest, '--out', out, ...LEAN, ...flags));
  const groupTime = () => statSync(join(out, 'group-results', 'mean-mu.nii.gz')).mtimeMs;
  expect(redone()).toHaveLength(5);
  const [summary, grouped] = [summaryIn(out), groupTime()];
  utimesSync(templates[4], 1, 1);
  expect(redone('--jobs', 1)).toEqual([]);
  expect([summaryIn(out), groupTime()]).toEqual([summary, grouped]);

  copyFileSync(templates[4], templates[0]);
  rmSync(join(out, 'subject-002'), { recursive: true });
  truncateSync(join(out, 'subject-003', 'displacement.nii.gz'), 100);
  rmSync(join(out, 'subject-004', 'result.json'));
  expect(redone()).toEqual(['subject-001', 'subject-002', 'subject-003', 'subject-004']);
  expect(groupTime()).not.toBe(grouped);
  expect(redone('--floor', 0.2)).toHaveLength(5);
  expect(redone('--floor', 0.2, '--force')).toHaveLength(5);
});

it.each(['SIGKILL', 'SIGINT'])('loses only the pairs in flight to %s', async (signal) => {
  const { out, manifest } = await study(signal, 12, 160);
  const args = [manifest, '--out', out, '--jobs', 2, ...LEAN];
  const { child, ended } = startBatch(args);
  const workers = await workersOf(child, 2);
  await untilResults(out, 1);
  child.kill(signal);
  if (signal === 'SIGKILL') for (const worker of workers) process.kill(worker, signal);
  expect((await ended).signal).toBe(signal);
  const kept = resultTimes(out);
  expect(Object.keys(kept).length).toBeLessThan(12);
  mongeregOk('batch', ...args);
  expect(resultTimes(out)).toMatchObject(kept);
  expect(statusesIn(out)).toEqual(Array(12).fill('done'));
  expect(readdirSync(out).filter((name) => name.startsWith('.'))).toEqual(['.batch']);
});

it('keeps a second batch out, and outlives a worker that is killed', async () => {
  const { out, manifest } = await study('crash', 4, 160);
  const args = [manifest, '--out', out, '--jobs', 1, ...LEAN];
  const { child, ended } = startBatch(args);
  const [worker] = await workersOf(child, 1);
  process.kill(worker, 'SIGSTOP');
  const second = mongereg('batch', ...args);
  process.kill(worker, 'SIGKILL');
  expectRefusal(second, /Another batch/);
  expect((await ended).status).toBe(1);
  expect(summaryIn(out).filter(({ status }) => status !== 'done')).toMatchObject([
    { error: expect.stringMatching(/killed/) },
  ]);
});
