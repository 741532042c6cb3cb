// Files that appear whole or not at all.
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { open, realpath, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../../src-solver/support/errors.js';
import { flushFile, flushFolder, renameWithRetries } from './durable.js';
import { errorCode, fileError } from './file-errors.js';
import { writeAt } from './write-at.js';

export type Contents = string | Uint8Array | Uint8Array[];

/** Each batch is written before the next is asked for. */
export type ByteStream = AsyncIterable<Uint8Array | Uint8Array[]>;

export const PARTIAL_PREFIX = '.mongereg-partial-';

/** On Windows a file cannot be removed while a virus scanner has it open. */
export const REMOVE_ALL = { recursive: true, force: true, maxRetries: 5 };

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) rmSync(path, REMOVE_ALL);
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
    rmSync(path, REMOVE_ALL);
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
export async function writeNew(path: string, contents: Contents | ByteStream): Promise<void> {
  if (typeof contents === 'string' || contents instanceof Uint8Array) return writeFile(path, contents, { flag: 'wx' });
  const handle = await open(path, 'wx');
  try {
    for await (const batch of Array.isArray(contents) ? [contents] : contents)
      await writeAt(handle, Array.isArray(batch) ? batch : [batch]);
  } finally {
    await handle.close();
  }
}

/** Makes any missing folders, and replaces an existing file only once the new one is complete and on the disk. */
export async function writeAtomically(path: string, contents: Contents | ByteStream): Promise<void> {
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
      await flushFile(partial);
      renameWithRetries(partial, target);
    });
    await flushFolder(dirname(target));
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
