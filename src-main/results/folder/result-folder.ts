// Where a result of any command may go, and how it gets there whole.
import { accessSync, constants, existsSync, mkdirSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { makeFolders, withPartial, writeNew } from '../../io/files/atomic.js';
import { flushFile, flushFolder, renameWithRetries } from '../../io/files/durable.js';
import { fileError } from '../../io/files/file-errors.js';
import { packageVersion } from '../../version.js';
import { SUMMARY_FILE } from '../result-files.js';
import { FORMAT_VERSION, type FolderRecord, formatJson } from '../summary.js';
import { exchangeFiles, settleExchange } from './exchange.js';
import { replaceableFiles } from './occupants.js';

export interface Destination {
  out: string;
  /** Replace an earlier result. */
  force?: boolean;
  /** The command line's arguments, for result.json. */
  command?: readonly string[];
}

function nearestExisting(path: string): string {
  return statSync(path, { throwIfNoEntry: false }) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** Refuses a folder that cannot take the named files, and leaves nothing behind. Call it before the solve. */
export async function checkResultFolder({ out, force = false }: Destination, files: readonly string[]): Promise<void> {
  try {
    const existing = nearestExisting(resolve(out));
    if (existing === resolve(out)) {
      if (force) settleExchange(out);
      await replaceableFiles(out, files, force);
    }
    // Only an attempt tells: permission bits say nothing about read-only mounts, network shares or root.
    await withPartial(existing, async (probe) => mkdirSync(probe));
  } catch (error) {
    throw fileError('write', out, error);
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

async function moveIntoPlace(staged: string, { out, force = false }: Destination): Promise<void> {
  const [target, names] = [resolve(out), readdirSync(staged)];
  await Promise.all([...names.map((name) => flushFile(join(staged, name))), flushFolder(staged)]);
  if (existsSync(target)) {
    // Another run may have finished here in the meantime.
    exchangeFiles(staged, target, await replaceableFiles(out, names, force));
    await flushFolder(target);
  } else {
    renameWithRetries(staged, target);
    await flushFolder(dirname(target));
  }
}

/**
 * Has `fill` write files into a hidden folder, and writes what it returns there as result.json. The files move into
 * place only once all of them are on the disk.
 */
export async function fillResultFolder<Summary extends Pick<FolderRecord, 'method' | 'files'>>(
  destination: Destination,
  fill: (staged: string) => Promise<Summary>,
): Promise<Summary & FolderRecord> {
  const { out, command } = destination;
  await checkResultFolder(destination, []);
  try {
    makeFolders(dirname(resolve(out)));
    return await withPartial(stagingPlace(resolve(out)), async (staged) => {
      mkdirSync(staged);
      const own = await fill(staged);
      const bytes = Object.fromEntries(own.files.map((name) => [name, statSync(join(staged, name)).size]));
      const summary = {
        formatVersion: FORMAT_VERSION,
        software: `MongeReg ${packageVersion()}`,
        command,
        ...own,
        bytes,
      };
      await writeNew(join(staged, SUMMARY_FILE), formatJson(summary));
      await moveIntoPlace(staged, destination);
      return summary;
    });
  } catch (error) {
    throw fileError('write', out, error);
  }
}

/** Whether every file of a result is still there, at the size at which it was written. A table may have been reviewed. */
export function isWhole(folder: string, { files, bytes }: FolderRecord): boolean {
  return files.every((name) => {
    const size = statSync(join(folder, name), { throwIfNoEntry: false })?.size;
    return !!size && (size === bytes?.[name] || name.endsWith('.csv'));
  });
}
