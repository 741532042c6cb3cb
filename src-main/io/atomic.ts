// Files that appear whole or not at all.
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { open, realpath, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../src-solver/errors.js';
import { errorCode, fileError } from './file-errors.js';

export type Contents = string | Uint8Array | Uint8Array[];

export const PARTIAL_PREFIX = '.mongereg-partial-';

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, { recursive: true, force: true });
}

/** Lends an unused path in a folder. Whatever is left there is removed afterwards, even if the process exits first. */
export async function withPartial<Value>(folder: string, work: (path: string) => Promise<Value>): Promise<Value> {
  const path = join(folder, `${PARTIAL_PREFIX}${process.pid}-${Math.random().toString(36).slice(2)}`);
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(path);
  try {
    return await work(path);
  } finally {
    unfinished.delete(path);
    if (unfinished.size === 0) process.off('exit', removeUnfinished);
    rmSync(path, { recursive: true, force: true });
  }
}

/** Node's own recursive mkdir never returns where the system answers "no such file", as under /proc. */
export function makeFolders(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })) return;
  if (dirname(folder) !== folder) makeFolders(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

/** Writes a file that must not exist yet. */
export async function writeNew(path: string, contents: Contents): Promise<void> {
  if (!Array.isArray(contents)) return writeFile(path, contents, { flag: 'wx' });
  const handle = await open(path, 'wx');
  try {
    const { bytesWritten } = await handle.writev(contents);
    // A short write carries no error. Writing the rest brings it out.
    const length = contents.reduce((sum, part) => sum + part.length, 0);
    if (bytesWritten < length) await handle.writeFile(Buffer.concat(contents).subarray(bytesWritten));
  } finally {
    await handle.close();
  }
}

/** Makes any missing folders, and replaces an existing file only once the new one is complete. */
export async function writeAtomically(path: string, contents: Contents): Promise<void> {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      throw new InputError(
        `Cannot write ${path}: it is ${existing.isDirectory() ? 'a folder' : 'not an ordinary file'}.`,
      );
    }
    const target = existing ? await realpath(path) : path;
    makeFolders(dirname(target));
    await withPartial(dirname(target), async (partial) => {
      await writeNew(partial, contents);
      await rename(partial, target);
    });
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** Refuses an output that is one of the inputs, or that exists when `force` is not set. */
export function checkOutputFile(path: string, force: boolean, inputs: readonly string[] = []): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false, bigint: true });
    if (!existing) return;
    const isInput = inputs.some((input) => {
      const stats = statSync(input, { throwIfNoEntry: false, bigint: true });
      return stats?.ino === existing.ino && stats.dev === existing.dev;
    });
    if (isInput) throw new InputError(`Cannot write ${path}: it is an input. Choose another name.`);
    if (!force) throw new InputError(`${path} already exists. Choose another name, or add --force to replace it.`);
  } catch (error) {
    throw fileError('write', path, error);
  }
}
