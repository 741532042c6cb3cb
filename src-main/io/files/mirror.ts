// Copies of files and folders that cost nothing on one disk, and little when they are brought up to date.
import { copyFile, link, readdir, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { PARTIAL_PREFIX, makeFolders, withPartial } from './atomic.js';
import { renameWithRetries } from './durable.js';
import { errorCode } from './file-errors.js';

/** What belongs to a process that is writing there now. */
const PASSING = new RegExp(`(^|[/\\\\])(${PARTIAL_PREFIX}|\\.batch[/\\\\]lock$)`);

/** For files that another process may remove at any moment. */
export async function unlessGone<Value>(work: Promise<Value>): Promise<Value | undefined> {
  return work.catch((error: unknown) => (errorCode(error) === 'ENOENT' ? undefined : Promise.reject(error)));
}

/** The files of a folder, by their paths within it. A file is its own only entry, with an empty path. */
export async function filesUnder(path: string): Promise<string[]> {
  const found = await unlessGone(stat(path));
  if (!found?.isDirectory()) return found?.isFile() ? [''] : [];
  const entries = ((await unlessGone(readdir(path, { withFileTypes: true }))) ?? []).filter(
    ({ name }) => !PASSING.test(join(path, name).slice(dirname(path).length)),
  );
  const files: string[] = [];
  for (const entry of entries) {
    const inner = entry.isDirectory() ? await filesUnder(join(path, entry.name)) : [''];
    for (const file of inner) files.push(join(entry.name, file));
  }
  return files;
}

async function mirrorFile(from: string, to: string): Promise<void> {
  const [original, copy] = [await stat(from), await unlessGone(stat(to))];
  if (copy?.size === original.size && copy.mtimeMs >= original.mtimeMs) return;
  makeFolders(dirname(to));
  await withPartial(dirname(to), async (partial) => {
    await link(from, partial).catch(() => copyFile(from, partial));
    renameWithRetries(partial, to);
  });
}

/** The copy may share its files with the original, so either must replace a file and never write into one. */
export async function mirror(from: string, to: string): Promise<void> {
  const files = new Set(await filesUnder(from));
  for (const file of files) await unlessGone(mirrorFile(join(from, file), join(to, file)));
  for (const file of await filesUnder(to)) if (!files.has(file)) await rm(join(to, file), { force: true });
}
