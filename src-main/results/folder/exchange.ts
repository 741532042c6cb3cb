// Replaces the files of a result in a folder that must itself stay, since it may be someone's working directory.
//
// No system renames several files at once. So each name first becomes a symbolic link to its old file, by way of one
// shared link. Turning that link switches all names to the new files in one step, and then they become plain files
// again. A kill at any moment leaves the old result or the new one, whole.
import { existsSync, linkSync, mkdirSync, readdirSync, readlinkSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { REMOVE_ALL } from '../../io/files/atomic.js';
import { renameWithRetries } from '../../io/files/durable.js';
import { SUMMARY_FILE } from '../result-files.js';

const EXCHANGE = '.mongereg-exchange';
const SHARED_LINK = join(EXCHANGE, 'current');

/** Ends an exchange, even one that was killed, on whichever result the shared link names. */
export function settleExchange(folder: string): void {
  if (!existsSync(join(folder, EXCHANGE))) return;
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!entry.isSymbolicLink() || readlinkSync(path) !== join(SHARED_LINK, entry.name)) continue;
    if (existsSync(path)) renameWithRetries(realpathSync(path), path);
    else rmSync(path);
  }
  rmSync(join(folder, EXCHANGE), REMOVE_ALL);
}

/** False where links cannot be made: on FAT, on many network shares, and for most users of Windows. */
function linkOldFiles(folder: string, leaving: readonly string[]): boolean {
  try {
    mkdirSync(join(folder, EXCHANGE, 'old'), { recursive: true });
    for (const name of leaving) linkSync(join(folder, name), join(folder, EXCHANGE, 'old', name));
    symlinkSync('old', join(folder, SHARED_LINK));
    return process.platform !== 'win32';
  } catch {
    return false;
  }
}

function exchangeByLinks(staged: string, folder: string, names: ReadonlySet<string>): void {
  const point = (name: string, target: string): void => {
    const fresh = join(folder, EXCHANGE, 'link');
    symlinkSync(target, fresh);
    renameWithRetries(fresh, join(folder, name));
  };
  renameWithRetries(staged, join(folder, EXCHANGE, 'new'));
  for (const name of names) point(name, join(SHARED_LINK, name));
  point(SHARED_LINK, 'new');
}

/** result.json leaves first and arrives last, so that it never describes other files than its own. */
function exchangeInTurn(staged: string, folder: string, leaving: readonly string[], arriving: readonly string[]): void {
  const summaryLast = (a: string, b: string): number => Number(a === SUMMARY_FILE) - Number(b === SUMMARY_FILE);
  const moves = [
    ...leaving
      .toSorted(summaryLast)
      .reverse()
      .map((name) => [join(folder, name), join(staged, `earlier-${name}`)]),
    ...arriving.toSorted(summaryLast).map((name) => [join(staged, name), join(folder, name)]),
  ];
  let done = 0;
  try {
    for (; done < moves.length; done++) renameWithRetries(moves[done][0], moves[done][1]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) renameWithRetries(to, from);
    throw error;
  }
}

/** Puts the files of `staged` in the place of those `leaving`. Synchronous, so that no signal's handler interrupts it. */
export function exchangeFiles(staged: string, folder: string, leaving: readonly string[]): void {
  const arriving = readdirSync(staged);
  settleExchange(folder);
  try {
    if (linkOldFiles(folder, leaving)) exchangeByLinks(staged, folder, new Set([...leaving, ...arriving]));
    else exchangeInTurn(staged, folder, leaving, arriving);
  } finally {
    settleExchange(folder);
  }
}
