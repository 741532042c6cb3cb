// Keeps two batches out of one folder. The holder touches the lock every second, which shows that it is alive even
// to another machine; a lock that a kill left behind is taken over.
import { readFile, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { InputError } from '../../src-solver/support/errors.js';
import { hasEnded } from '../runtime/processes.js';
import { statePath } from './batch.js';

const BEAT_MS = 1000;
const MISSED_BEATS = 8;

function isKnownDead(holder: string): boolean {
  const [pid, host] = holder.split(' on ');
  return host === hostname() && hasEnded(Number(pid));
}

async function isBeating(file: string): Promise<boolean> {
  const touchedAt = async (): Promise<number | undefined> => (await stat(file).catch(() => undefined))?.mtimeMs;
  const first = await touchedAt();
  for (let beat = 0; beat < MISSED_BEATS; beat++) {
    await setTimeout(BEAT_MS);
    const now = await touchedAt();
    if (now === undefined) return false;
    if (now !== first) return true;
  }
  return false;
}

async function acquire(file: string, folder: string): Promise<void> {
  try {
    await writeFile(file, `${process.pid} on ${hostname()}`, { flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    const holder = await readFile(file, 'utf8').catch(() => '');
    if (!isKnownDead(holder) && (await isBeating(file))) {
      throw new InputError(`Another batch (process ${holder}) is writing to ${folder}. Wait for it, or stop it.`);
    }
    await rm(file, { force: true });
    await acquire(file, folder);
  }
}

export async function withLock<Result>(folder: string, work: () => Promise<Result>): Promise<Result> {
  const file = statePath(folder, 'lock');
  await acquire(file, folder);
  const heart = setInterval(() => void utimes(file, new Date(), new Date()).catch(() => {}), BEAT_MS);
  try {
    return await work();
  } finally {
    clearInterval(heart);
    await rm(file, { force: true });
  }
}
