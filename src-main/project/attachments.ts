// The files and folders that a document refers to by tickets, such as a cohort's subjects and its results.
// The user's own stay where they are, and the project links to them. Temporary copies go into the project.
import { createHash } from 'node:crypto';
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { appendFile, readFile, readdir } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { makeFolders } from '../io/files/atomic.js';
import { filesUnder, unlessGone } from '../io/files/mirror.js';

/** 8 MB, so that a large file is never in memory as a whole. */
const PIECE_BYTES = 1 << 23;
const NAMES_OTHER_FILES = /\.(mhd|nhdr|txt)$/i;

/** A file or folder, and what may be done with it. */
export interface Grant {
  path: string;
  access: 'read' | 'write';
  /** Whether it is a temporary copy, as in a browser, and not the user's own. */
  isCopy: boolean;
  /** For a copy: the folder of all that was uploaded with it, if not the one that it lies in. */
  root?: string;
}

export interface Attachment {
  ticket: string;
  access: Grant['access'];
  /** Where its copy lies, among the project's files. */
  place?: string;
  /** Where the user's own lies: from the project's folder, and then in full. */
  links?: string[];
}

/** A record of the project file. The pieces of one file follow one another. */
export interface FilePiece {
  place: string;
  bytes: Uint8Array;
}

export interface Attached {
  attachments: Attachment[];
  /** The paths of what is to be copied, by its place. */
  copies: Map<string, string>;
}

const withSlashes = (path: string): string => path.replaceAll(sep, '/');
const stemOf = (name: string): string => name.replace(/\.\w+(\.gz)?$/i, '');

/** Plain data with each `Source` and `Target` in it replaced. */
export function mapTickets(value: unknown, replace: (file: { ticket: string; name: string }) => unknown): unknown {
  if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => mapTickets(item, replace));
  if ('ticket' in value && 'name' in value) return replace({ ticket: String(value.ticket), name: String(value.name) });
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapTickets(item, replace)]));
}

/** A header's data file and an image's sidecar are found beside it, so they have to come along. */
async function withCompanions(path: string, neighbours: readonly string[]): Promise<string[]> {
  const name = basename(path);
  const text = NAMES_OTHER_FILES.test(name) ? await unlessGone(readFile(path, 'latin1')) : undefined;
  return [name, ...neighbours.filter((other) => stemOf(other) === stemOf(name) || text?.includes(other))];
}

/** @param folder Where the project is to lie, or nothing if it will leave this computer, so that links are of no use. */
export async function attach(grants: ReadonlyMap<string, Grant>, folder?: string): Promise<Attached> {
  const attached: Attached = { attachments: [], copies: new Map() };
  const listings = new Map<string, string[]>();
  for (const [ticket, { path, access, isCopy }] of grants) {
    if (folder && !isCopy) {
      attached.attachments.push({ ticket, access, links: [withSlashes(relative(folder, path)), path] });
      continue;
    }
    // Files that lay side by side do so again, in a folder whose name tells nothing.
    const parent = dirname(path);
    const shelf = createHash('sha256').update(parent).digest('hex').slice(0, 16);
    if (!listings.has(parent)) listings.set(parent, (await unlessGone(readdir(parent))) ?? []);
    for (const name of await withCompanions(path, listings.get(parent)!))
      attached.copies.set(`${shelf}/${name}`, join(parent, name));
    attached.attachments.push({ ticket, access, place: `${shelf}/${basename(path)}` });
  }
  return attached;
}

function* piecesOfFile(path: string, place: string): Generator<FilePiece> {
  if (!existsSync(path)) return;
  const file = openSync(path, 'r');
  try {
    for (let count = PIECE_BYTES; count === PIECE_BYTES;) {
      const bytes = Buffer.allocUnsafeSlow(PIECE_BYTES);
      count = readSync(file, bytes);
      yield { place, bytes: new Uint8Array(bytes.buffer, 0, count) };
    }
  } finally {
    closeSync(file);
  }
}

export async function* piecesOf({ copies }: Attached): AsyncGenerator<FilePiece> {
  for (const [place, path] of copies)
    for (const file of await filesUnder(path)) yield* piecesOfFile(join(path, file), withSlashes(join(place, file)));
}

export function isFilePiece(record: unknown): record is FilePiece {
  return typeof record === 'object' && record !== null && 'place' in record && 'bytes' in record;
}

/** A place comes from a file, so it must be kept from leading out of the folder. */
export function pathOfPlace(folder: string, place: string): string {
  const path = resolve(folder, place);
  if (!path.startsWith(resolve(folder) + sep)) throw new RangeError(`${place} lies outside its folder.`);
  return path;
}

export async function unpackPiece(folder: string, { place, bytes }: FilePiece): Promise<void> {
  const path = pathOfPlace(folder, place);
  makeFolders(dirname(path));
  await appendFile(path, bytes);
}

/** A project must not get leave to write anywhere but among results. */
function holdsResults(path: string): boolean {
  return ['.batch', 'result.json'].some((name) => existsSync(join(path, name)));
}

/**
 * Where an attachment is now. Nothing, if its link leads nowhere.
 * @param copies The folder that the copies were unpacked to.
 * @param linkedFrom The project's folder, or nothing if it was uploaded, and so may reach no file of this computer.
 */
export function locate(
  { access, place, links = [] }: Attachment,
  copies: string,
  linkedFrom?: string,
): Grant | undefined {
  if (place) return { path: pathOfPlace(copies, place), access, isCopy: true };
  const candidates = linkedFrom ? links.map((link) => resolve(linkedFrom, link)) : [];
  const path = candidates.find(access === 'read' ? existsSync : holdsResults);
  return path ? { path, access, isCopy: false } : undefined;
}
