// What lies in an output folder already, and which of it is ours to replace.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../src-solver/support/errors.js';
import { isSigned } from '../../io/files/signature.js';
import { SUMMARY_FILE, isResultFile } from '../result-files.js';
import { findSummary } from '../summary.js';

/** Hidden files, those of file managers, and the logs that shells, Slurm and workflow managers open before a run. */
const BYSTANDER = /^\.|^(Thumbs\.db|desktop\.ini)$|(^|[._-])(logs?|out|err|stdout|stderr)(\.txt)?$/i;

function contentsOf(folder: string): string[] {
  return readdirSync(folder).filter((name) => !BYSTANDER.test(name));
}

/** A workflow manager deletes result.json before a rerun. A table cannot be signed, so it goes by its company. */
async function remainsIn(folder: string, candidates: string[]): Promise<string[]> {
  const signed = await Promise.all(candidates.map((name) => isSigned(join(folder, name))));
  return signed.includes(true) ? candidates.filter((name, at) => signed[at] || name.endsWith('.csv')) : [];
}

/**
 * The files of an earlier result. Refuses a folder that holds anything else under one of the `arriving` names, that
 * holds other things and no result, or that holds a result and is not to be forced.
 */
export async function replaceableFiles(folder: string, arriving: readonly string[], force: boolean): Promise<string[]> {
  if (!statSync(folder).isDirectory())
    throw new InputError(`Cannot write a result to ${folder}: it is a file, not a folder.`);
  const names = contentsOf(folder);
  if (names.length === 0) return [];
  const isArriving = (name: string): boolean => name === SUMMARY_FILE || arriving.includes(name);
  const summary = await findSummary(folder);
  const ours = summary
    ? names.filter((name) => name === SUMMARY_FILE || summary.files?.includes(name))
    : await remainsIn(
        folder,
        names.filter((name) => isArriving(name) || isResultFile(name)),
      );
  if (ours.length === 0) {
    throw new InputError(
      `${folder} is not empty, and holds no earlier result. Choose a new or empty folder: --force replaces only results.`,
    );
  }
  if (!force)
    throw new InputError(`${folder} already holds a result. Choose another folder, or add --force to replace it.`);
  const isFolder = (name: string): boolean => !!statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory();
  const blocker = names.find((name) => (ours.includes(name) ? isFolder(name) : isArriving(name)));
  if (!blocker) return ours;
  const cause = isFolder(blocker) ? 'is a folder' : 'is no part of that result';
  throw new InputError(`Cannot replace the result in ${folder}: ${blocker} in it ${cause}. Move it away first.`);
}

/** What a folder holds besides a result's files, such as exports of an earlier result. */
export function otherFilesIn(folder: string, files: readonly string[]): string[] {
  return contentsOf(folder).filter((name) => name !== SUMMARY_FILE && !files.includes(name));
}
