// Where a result may go, and how it gets there whole.
import { accessSync, constants, existsSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { PARTIAL_PREFIX, makeFolders, withPartial } from '../io/files/atomic.js';
import { flushFile, flushFolder, renameWithRetries } from '../io/files/durable.js';
import { fileError } from '../io/files/file-errors.js';
import { SUMMARY_FILE, isResultFile } from './result-files.js';
import { findSummary } from './summary.js';

const CLUTTER = ['.DS_Store', 'Thumbs.db', 'desktop.ini'];

function contentsOf(folder: string): string[] {
  return readdirSync(folder).filter((name) => !CLUTTER.includes(name) && !name.startsWith(PARTIAL_PREFIX));
}

function nearestExisting(path: string): string {
  return statSync(path, { throwIfNoEntry: false }) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

async function checkOccupants(folder: string, force: boolean): Promise<void> {
  if (!statSync(folder).isDirectory())
    throw new InputError(`Cannot write a result to ${folder}: it is a file, not a folder.`);
  const names = contentsOf(folder);
  if (names.length === 0) return;
  if (!(await findSummary(folder))) {
    throw new InputError(
      `${folder} is not empty, and holds no earlier result. Choose a new or empty folder: --force replaces only results.`,
    );
  }
  if (!force)
    throw new InputError(`${folder} already holds a result. Choose another folder, or add --force to replace it.`);
  const blocker = names.find(
    (name) => isResultFile(name) && statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory(),
  );
  if (blocker) throw new InputError(`Cannot replace the result in ${folder}: ${blocker} in it is a folder.`);
}

/** Refuses a folder that is occupied or cannot be written, and leaves nothing behind. Call it before the solve. */
export async function checkResultFolder(folder: string, force: boolean = false): Promise<void> {
  try {
    const existing = nearestExisting(resolve(folder));
    if (existing === resolve(folder)) await checkOccupants(folder, force);
    // Only an attempt tells: permission bits say nothing about read-only mounts, network shares or root.
    await withPartial(existing, async (probe) => mkdirSync(probe));
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

/** Beside the folder where possible, so that a kill leaves nothing in it. */
function stagingPlace(folder: string): string {
  if (!existsSync(folder)) return dirname(folder);
  const parent = dirname(realpathSync(folder));
  try {
    accessSync(parent, constants.W_OK);
    return statSync(parent).dev === statSync(folder).dev ? parent : folder;
  } catch {
    return folder;
  }
}

/**
 * Changes the files in a folder that exists, since it may be someone's working directory or hold files of theirs.
 * result.json leaves first and arrives last, so that it never describes other files than its own.
 */
function exchangeFiles(staged: string, folder: string): void {
  const summaryLast = (a: string, b: string): number => Number(a === SUMMARY_FILE) - Number(b === SUMMARY_FILE);
  const leaving = readdirSync(folder).filter(isResultFile).sort(summaryLast).reverse();
  const arriving = readdirSync(staged).sort(summaryLast);
  const moves = [
    ...leaving.map((name) => [join(folder, name), join(staged, `earlier-${name}`)]),
    ...arriving.map((name) => [join(staged, name), join(folder, name)]),
  ];
  let done = 0;
  try {
    for (; done < moves.length; done++) renameWithRetries(moves[done][0], moves[done][1]);
  } catch (error) {
    for (const [from, to] of moves.slice(0, done).reverse()) renameWithRetries(to, from);
    throw error;
  }
}

/** Has `fill` write into a hidden folder, and moves the files into place only once all of them are on the disk. */
export async function fillResultFolder<Value>(
  folder: string,
  force: boolean,
  fill: (staged: string) => Promise<Value>,
): Promise<Value> {
  await checkResultFolder(folder, force);
  const target = resolve(folder);
  try {
    makeFolders(dirname(target));
    return await withPartial(stagingPlace(target), async (staged) => {
      mkdirSync(staged);
      const value = await fill(staged);
      await Promise.all([...readdirSync(staged).map((name) => flushFile(join(staged, name))), flushFolder(staged)]);
      if (existsSync(target)) {
        // Another run may have finished here in the meantime.
        await checkOccupants(folder, force);
        exchangeFiles(staged, target);
        await flushFolder(target);
      } else {
        renameWithRetries(staged, target);
        await flushFolder(dirname(target));
      }
      return value;
    });
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

/** Files in a result folder that are not ours, such as exports of an earlier result. */
export function otherFilesIn(folder: string): string[] {
  return contentsOf(folder).filter((name) => !isResultFile(name));
}
