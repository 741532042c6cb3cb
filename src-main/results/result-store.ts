// Where the files of a result lie: in a folder, or in the zip file that the app in a browser downloads.
import { existsSync } from 'node:fs';
import { mkdtemp, rm, stat, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { isZip } from '../io/dicom/signature.js';
import { REMOVE_ALL } from '../io/files/atomic.js';
import { openFile } from '../io/files/byte-source.js';
import { reading } from '../io/files/file-errors.js';
import { LIMITS } from '../io/files/limits.js';
import { SUMMARY_FILE } from './result-files.js';

export interface ResultStore {
  /** The folder or the zip file. */
  path: string;
  isZip: boolean;
  has(file: string): boolean;
  /** The file is on disk for as long as `read` takes. */
  read<Value>(file: string, read: (path: string) => Promise<Value>): Promise<Value>;
}

function folderStore(path: string): ResultStore {
  return {
    path,
    isZip: false,
    has: (file) => existsSync(join(path, file)),
    read: (file, read) => read(join(path, file)),
  };
}

async function zipStore(path: string): Promise<ResultStore | undefined> {
  const { listZip, readZipEntry } = await import('../io/dicom/zip.js');
  const entries = await listZip(path, LIMITS.files);
  const summaries = entries.filter(({ name }) => name.split('/').at(-1) === SUMMARY_FILE);
  if (summaries.length === 0) return undefined;
  if (summaries.length > 1) throw new InputError(`${path} holds ${summaries.length} results. Unpack it, and give one.`);
  const inside = summaries[0].name.slice(0, -SUMMARY_FILE.length);
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  async function read<Value>(file: string, reader: (path: string) => Promise<Value>): Promise<Value> {
    const entry = byName.get(inside + file);
    if (!entry) throw new InputError(`${path} has no ${file}.`);
    const folder = await mkdtemp(join(tmpdir(), 'mongereg-unpacked-'));
    try {
      await writeFile(join(folder, file), await reading(path, () => readZipEntry(path, entry)));
      return await reader(join(folder, file));
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message.replaceAll(folder, path)) : error;
    } finally {
      await rm(folder, REMOVE_ALL);
    }
  }
  return { path, isZip: true, has: (file) => byName.has(inside + file), read };
}

/** For a folder, its result.json, or a zip file that holds one. None for any other file. */
export function findResultStore(path: string, name: string = path): Promise<ResultStore | undefined> {
  return reading(name, async () => {
    if ((await stat(path)).isDirectory()) return folderStore(path);
    if (basename(path) === SUMMARY_FILE) return folderStore(dirname(path));
    return isZip((await openFile(path)).head) ? zipStore(path) : undefined;
  });
}

/** Anything else is taken for a folder, whose result.json is then missed. */
export async function resultStoreAt(path: string): Promise<ResultStore> {
  return (existsSync(path) && (await findResultStore(path))) || folderStore(path);
}
