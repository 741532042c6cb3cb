// A folder of unsaved work: a file for each image and run, and an index that is written after them.
import { existsSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type { AbandonedWork } from '../../src-shared/protocol/recovery.js';
import { InputError } from '../../src-solver/support/errors.js';
import { REMOVE_ALL, makeFolders } from '../io/files/atomic.js';
import { flushFolder } from '../io/files/durable.js';
import { mirror } from '../io/files/mirror.js';
import type { Attached } from '../project/attachments.js';
import { type Project, imageRecord, projectOf } from '../project/project-file.js';
import { PROJECT_VERSION } from '../project/records.js';
import { imageFile, keepRun, readRecord, removeFiles, runFile, writeRecord } from './record-files.js';
import { abandonedSessions } from './session.js';

const INDEX_FILE = 'index';
/** Holds the attached files, each at its place. */
export const FILES_FOLDER = 'files';

interface Index extends Pick<Project, 'roles' | 'workspace' | 'attachments'> {
  /** That of the project file, whose records these are. */
  version: number;
  name?: string;
  title: string;
  keptAt: number;
  imageFiles: string[];
  runFiles: string[];
}

function titleOf({ roles, images, workspace }: Project): string {
  const series = (workspace as { series?: { input?: { sources?: { name?: string }[] } } } | undefined)?.series?.input;
  const nameOf = (id?: string): string[] => images.filter(({ info }) => info.id === id).map(({ info }) => info.name);
  const pair = [roles.template, roles.reference].flatMap(nameOf).join(' and ');
  return [series?.sources?.[0]?.name, pair].filter(Boolean).join(', ') || 'a cohort';
}

/** Writes only what is new. A kill at any moment leaves the work as it was at this call or at the one before. */
export async function keepUnsaved(unsaved: string, project: Project, attached: Attached, name?: string): Promise<void> {
  const { attachments, copies } = attached;
  const { roles, workspace, images, runs } = project;
  if (!existsSync(unsaved)) {
    makeFolders(unsaved);
    await flushFolder(dirname(unsaved));
  }
  for (const image of images) {
    const path = join(unsaved, imageFile(image.info.id));
    if (!existsSync(path)) await writeRecord(path, imageRecord(image));
  }
  for (const run of runs) await keepRun(unsaved, run);
  for (const [place, path] of copies) await mirror(path, join(unsaved, FILES_FOLDER, place));
  await flushFolder(unsaved);
  const [imageFiles, runFiles] = [
    images.map(({ info }) => imageFile(info.id)),
    runs.map(({ info }) => runFile(info.id)),
  ];
  const about = { version: PROJECT_VERSION, name, title: name ?? titleOf(project), keptAt: Date.now() };
  await writeRecord(join(unsaved, INDEX_FILE), {
    ...about,
    roles,
    workspace,
    attachments,
    imageFiles,
    runFiles,
  } satisfies Index);
  const wanted = new Set([INDEX_FILE, ...(copies.size > 0 ? [FILES_FOLDER] : []), ...imageFiles, ...runFiles]);
  await removeFiles(unsaved, (file) => !wanted.has(file));
  const shelves = new Set([...copies.keys()].map(dirname));
  if (existsSync(join(unsaved, FILES_FOLDER)))
    await removeFiles(join(unsaved, FILES_FOLDER), (shelf) => !shelves.has(shelf));
}

/** The index goes first, so that work which is half removed is never offered. */
export async function removeUnsaved(folder: string): Promise<void> {
  if (!existsSync(folder)) return;
  await rm(join(folder, INDEX_FILE), REMOVE_ALL);
  await rm(folder, REMOVE_ALL);
}

/** Work with a damaged index is listed too, so that the user can discard it. A newer version's is left to that version. */
function describe(folder: string): AbandonedWork[] {
  const id = basename(folder);
  try {
    const { version, title, runFiles, keptAt } = readRecord<Index>(join(folder, INDEX_FILE));
    return version > PROJECT_VERSION ? [] : [{ id, title, runCount: runFiles.length, keptAt }];
  } catch {
    return [{ id, title: 'a damaged copy', runCount: 0, keptAt: 0 }];
  }
}

/** Newest first. Folders that were killed before their first index hold nothing to restore, and are removed. */
export async function listAbandoned(recovery: string): Promise<AbandonedWork[]> {
  const found: AbandonedWork[] = [];
  for (const folder of abandonedSessions(recovery).map((id) => join(recovery, id))) {
    if (existsSync(join(folder, INDEX_FILE))) found.push(...describe(folder));
    else await removeUnsaved(folder);
  }
  return found.toSorted((a, b) => b.keptAt - a.keptAt);
}

export function readUnsaved(folder: string): { project: Project; name?: string } {
  try {
    const { roles, workspace, attachments, imageFiles, runFiles, name } = readRecord<Index>(join(folder, INDEX_FILE));
    const contents = { roles, workspace, attachments, imageCount: imageFiles.length, runCount: runFiles.length };
    const records = [...imageFiles, ...runFiles].map((file) => readRecord(join(folder, basename(file))));
    return { project: projectOf([contents, ...records]), name };
  } catch (error) {
    throw new InputError(`The unsaved work in ${folder} is damaged or incomplete, so none of it was restored.`, {
      cause: error,
    });
  }
}
