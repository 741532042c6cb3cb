// Stops the exchange of a result's files dead at each of its calls to the file system, as a kill would.
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { exchangeFiles, settleExchange } from '../../../src-main/results/folder/exchange.js';
import { scratchFolder } from '../../support/data.js';

const disk = vi.hoisted(() => ({ callsLeft: Infinity, hasLinks: true }));

vi.mock('node:fs', async (original) => {
  const fs = await original();
  const mortal =
    (name) =>
    (...args) => {
      if (disk.callsLeft-- <= 0) throw new Error('Killed.');
      if (!disk.hasLinks && /link/.test(name)) throw new Error('Not supported.');
      return fs[name](...args);
    };
  const changing = ['renameSync', 'linkSync', 'symlinkSync', 'rmSync'];
  return { ...fs, ...Object.fromEntries(changing.map((name) => [name, mortal(name)])) };
});

const scratch = scratchFolder();
const OLD = { 'result.json': 'old', both: 'old', leaves: 'old', notes: 'mine' };
const NEW = { 'result.json': 'new', both: 'new', arrives: 'new', notes: 'mine' };

function exchange(name, state) {
  const [folder, staged] = [join(scratch, name), join(scratch, `${name}-staged`)];
  for (const path of [folder, staged]) mkdirSync(path);
  for (const [file, text] of Object.entries(OLD)) writeFileSync(join(folder, file), text);
  for (const file of ['result.json', 'both', 'arrives']) writeFileSync(join(staged, file), 'new');
  Object.assign(disk, state);
  try {
    exchangeFiles(staged, folder, ['result.json', 'both', 'leaves']);
    return { folder, ended: true };
  } catch {
    return { folder, ended: false };
  } finally {
    Object.assign(disk, { callsLeft: Infinity, hasLinks: true });
  }
}

function visibleIn(folder) {
  const names = readdirSync(folder).filter((name) => !name.startsWith('.') && existsSync(join(folder, name)));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), 'utf8')]));
}

test('a kill at any moment leaves the old result or the new one, whole', () => {
  const seen = new Set();
  for (let callsLeft = 0, ended = false; !ended; callsLeft++) {
    const run = exchange(`killed-${callsLeft}`, { callsLeft });
    const visible = visibleIn(run.folder);
    expect([OLD, NEW]).toContainEqual(visible);
    settleExchange(run.folder);
    expect(visibleIn(run.folder)).toEqual(visible);
    const plain = readdirSync(run.folder, { withFileTypes: true }).map((entry) => entry.isFile());
    expect(plain).toEqual([true, true, true, true]);
    if (!run.ended) seen.add(visible.both);
    ended = run.ended;
  }
  expect([...seen]).toEqual(['old', 'new']);
});

test('a disk without links gets the new result too', () => {
  const { folder } = exchange('plain', { hasLinks: false });
  expect([visibleIn(folder), readdirSync(folder).length]).toEqual([NEW, 4]);
});
