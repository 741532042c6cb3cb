// Recovery as the tabs of `mongereg serve` meet it. The desktop's is tested in test/desktop.
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, statSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { abandonedSessions, removeRemainsOfDeadSessions } from '../../../src-main/recovery/session.js';
import { eventually } from '../../app/workspace.js';
import { scratchFolder } from '../../support/data.js';
import { keptFiles, keptRunCounts } from '../../support/recovery.js';
import { connectTo, startServer } from '../../support/serve.js';

const scratch = scratchFolder();
const newFolder = () => mkdtempSync(join(scratch, 'folder-'));
/** The code with which a browser closes the socket of a tab that is left or reloaded, or that has crashed. */
const GOING_AWAY = 1001;

async function serve(userData) {
  const server = await startServer({ env: { MONGEREG_USER_DATA: userData, TMPDIR: scratch } });
  onTestFinished(() => server.stop());
  return server;
}

async function tabWithRun(server, workspace = {}) {
  const tab = await connectTo(server);
  const { template, reference } = await tab.call('openSample', { name: 'shift' });
  const images = { template: template.id, reference: reference.id };
  const run = await tab.call('register', { inputs: images, options: {} });
  const keep = (changes) => tab.call('keepWork', { images, runs: [run.id], workspace, unsaved: true, ...changes });
  return { ...tab, run, keep, kept: await keep({}) };
}

const abandoned = (tab) => tab.call('listAbandonedWork', null);

test('a living tab’s work is offered to no other, and a lost tab’s is, however its socket closed', async () => {
  const userData = newFolder();
  const server = await serve(userData);
  const [lost, left] = await Promise.all([tabWithRun(server, { tab: 'lost' }), tabWithRun(server, { tab: 'left' })]);
  expect(keptRunCounts(userData)).toEqual([1, 1]);
  expect(statSync(join(userData, 'recovery')).mode & 0o777).toBe(0o700);
  expect(await abandoned(left)).toEqual([]);
  const livingIds = keptFiles(userData).map((path) => path.split('/').at(-1));
  for (const id of [...livingIds, '..']) await left.call('discardAbandonedWork', { id });
  expect(keptRunCounts(userData)).toEqual([1, 1]);

  const saved = await lost.save('work.mongereg', 'saveProject', { images: {}, runs: [lost.run.id], workspace: {} });
  lost.close(GOING_AWAY);
  await eventually(() => abandoned(left)).toMatchObject([{ runCount: 1 }]);
  const [{ id }] = await abandoned(left);
  expect(await left.call('openAbandonedWork', { id })).toMatchObject({ runs: [lost.run], workspace: { tab: 'lost' } });
  const restored = await left.save('work.mongereg', 'saveProject', { images: {}, runs: [lost.run.id], workspace: {} });
  expect(restored.equals(saved)).toBe(true);

  await left.call('discardAbandonedWork', { id });
  await expect(left.call('openAbandonedWork', { id })).rejects.toThrow(/in another window/);
  await left.keep({ unsaved: false });
  await eventually(() => keptFiles(userData)).toEqual([]);
});

test('a removed run and saved work leave the copy, and a new engine still has a saved run', async () => {
  const userData = newFolder();
  const server = await serve(userData);
  const tab = await tabWithRun(server);
  await tab.keep({ runs: [] });
  expect(keptFiles(userData).filter((path) => path.endsWith('.run'))).toEqual([]);
  await tab.keep({ unsaved: false });
  expect(keptFiles(userData)).toEqual([]);
  server.killEngines();
  await tab.nextNotice();
  expect(await tab.call('listRuns', null)).toEqual([tab.run]);
});

test('a run is kept again when its check has ended', async () => {
  const server = await serve(newFolder());
  const [tab, other] = [await tabWithRun(server), await connectTo(server)];
  const checked = await tab.call('checkRun', { run: tab.run.id });
  expect(checked.report).not.toEqual(tab.run.report);
  await tab.keep({});
  tab.close();
  await eventually(() => abandoned(other)).toHaveLength(1);
  const [{ id }] = await abandoned(other);
  expect((await other.call('openAbandonedWork', { id })).runs).toEqual([checked]);
});

test('work outlasts the server, and a damaged copy is refused but not removed', async () => {
  const userData = newFolder();
  const first = await serve(userData);
  await tabWithRun(first);
  await first.stop('SIGKILL');
  const tab = await connectTo(await serve(userData));
  const [{ id }] = await abandoned(tab);
  truncateSync(
    keptFiles(userData).find((path) => path.endsWith('.run')),
    20_000,
  );
  await expect(tab.call('openAbandonedWork', { id })).rejects.toThrow(/damaged or incomplete/);
  expect(await abandoned(tab)).toHaveLength(1);
});

test('a data folder that cannot be written is named, and the work goes on', async () => {
  const userData = join(newFolder(), 'a-file');
  writeFileSync(userData, '');
  const tab = await tabWithRun(await serve(userData));
  expect(tab.kept.failure).toBe(`Cannot write ${userData}/recovery: a part of the path is a file, not a folder.`);
  expect(await abandoned(tab)).toEqual([]);
});

const endedPid = spawnSync('true').pid;

test.each([
  ['a living process', { pid: process.pid }, 0, 'alive'],
  ['a process that ended', { pid: endedPid }, 0, 'dead'],
  ['a living process with the same id as before a power cut', { pid: process.pid }, uptime() + 60, 'dead'],
  ['another machine', { pid: endedPid, host: 'other' }, 0, 'alive'],
  ['another machine that has fallen silent', { pid: endedPid, host: 'other' }, 600, 'silent'],
])('the session of %s', (_name, owner, silentSeconds, state) => {
  const [recovery, id, temporary] = [newFolder(), randomUUID(), join(newFolder(), 'mongereg-session-abc')];
  const [ownerFile, touchedAt] = [join(recovery, `${id}.owner`), Date.now() / 1000 - silentSeconds];
  for (const folder of [join(recovery, id), temporary]) mkdirSync(folder);
  writeFileSync(ownerFile, JSON.stringify({ host: hostname(), temporary, ...owner }));
  utimesSync(ownerFile, touchedAt, touchedAt);
  removeRemainsOfDeadSessions(recovery);
  expect(abandonedSessions(recovery)).toEqual(state === 'alive' ? [] : [id]);
  expect(existsSync(temporary)).toBe(state !== 'dead');
});
