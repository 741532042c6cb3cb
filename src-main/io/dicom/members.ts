// The files of a study: loose, in a folder or in a zip file, and each of them perhaps gzipped.
import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { isGzip, openFile, readWhole } from '../files/byte-source.js';
import { Unreadable, decoding } from '../files/file-errors.js';
import { DEFLATE_RATIO, LIMITS } from '../files/limits.js';
import { isZip } from './signature.js';
import { LARGEST_INFLATED, type ZipEntry, inflateStart, listZip, readZipEntry, readZipStart } from './zip.js';

/** Hidden files, among them the resource forks that macOS adds to archives, and the index of a disc. */
const NO_IMAGE = /(^|[/\\])(\.[^/\\]*|DICOMDIR[^/\\]*)$/i;

export interface Content {
  /** The first bytes, enough for most headers. */
  head: Buffer;
  /** For gzipped data, the most that it can be. */
  length: number;
  whole(): Promise<Buffer>;
}

export interface Member {
  /** Without any folder. */
  name: string;
  /** The file on disk, which is the zip file for each of its members. */
  path: string;
  isPacked: boolean;
  open(): Promise<Content>;
}

function gunzipped(content: Content): Content {
  if (!isGzip(content.head)) return content;
  const whole = async (): Promise<Buffer> => {
    const bytes = await content.whole();
    return decoding('compressed data', () => promisify(gunzip)(bytes, { maxOutputLength: LARGEST_INFLATED }));
  };
  return { head: inflateStart(content.head, 'gzip'), length: DEFLATE_RATIO * content.length, whole };
}

export function fileMember(path: string): Member {
  const open = async (): Promise<Content> => {
    const file = await openFile(path);
    return gunzipped({ ...file, whole: () => readWhole(file) });
  };
  return { name: basename(path), path, isPacked: /\.gz$/i.test(path), open };
}

function zipMember(path: string, entry: ZipEntry): Member {
  const open = async (): Promise<Content> =>
    gunzipped({ head: await readZipStart(path, entry), length: entry.length, whole: () => readZipEntry(path, entry) });
  return { name: entry.name.split(/[/\\]/).at(-1) ?? '', path, isPacked: true, open };
}

function checkCount({ length }: readonly unknown[]): void {
  if (length <= LIMITS.files) return;
  throw new Unreadable(`holds more than ${LIMITS.files.toLocaleString('en')} files. Choose the folder of one series.`);
}

/** Links to files are followed; links to folders, which can form a circle, are not. */
async function listFolder(folder: string, found: Member[]): Promise<void> {
  const entries = await readdir(folder, { withFileTypes: true });
  for (const entry of entries.filter(({ name }) => !NO_IMAGE.test(name)).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) await listFolder(path, found);
    else if (entry.isFile() || (entry.isSymbolicLink() && (await stat(path)).isFile())) found.push(fileMember(path));
    checkCount(found);
  }
}

/** A zip file is opened only if it is named itself: one inside a folder is usually a copy of what lies beside it. */
export async function listMembers(paths: readonly string[]): Promise<Member[]> {
  const found: Member[] = [];
  for (const path of paths) {
    if ((await stat(path)).isDirectory()) {
      await listFolder(path, found);
    } else if (isZip((await openFile(path)).head)) {
      const entries = (await listZip(path, LIMITS.files + 1)).filter(({ name }) => !NO_IMAGE.test(name));
      for (const entry of entries) found.push(zipMember(path, entry));
    } else {
      found.push(fileMember(path));
    }
    checkCount(found);
  }
  return found;
}

/** Runs a step on one file of a study, so that a refusal names that file. */
export async function inMember<Value>({ name }: Member, step: () => Promise<Value>): Promise<Value> {
  try {
    return await step();
  } catch (error) {
    throw error instanceof Unreadable ? new Unreadable(`holds ${name}, which ${error.message}`) : error;
  }
}
