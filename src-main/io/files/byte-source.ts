import { open, readFile, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { Unreadable, errorCode } from './file-errors.js';
import { Inflater, damagedStream } from './inflater.js';
import { DEFLATE_RATIO, truncated } from './limits.js';

const HEAD_BYTES = 1 << 16;
const CHUNK_BYTES = 1 << 20;
const LARGEST_CHUNK = 1 << 30;
const LARGEST_WHOLE_FILE = 2 ** 31 - 1;
/** How far a compressed stream may run on past the image before we stop waiting for its checksum. */
const MOST_SURPLUS_BYTES = 1 << 26;

export interface ImageFile {
  path: string;
  length: number;
  /** Its first bytes, enough for most headers. */
  head: Buffer;
}

export async function readRange(path: string, start: number, length: number): Promise<Buffer> {
  const handle = await open(path);
  try {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let filled = 0; filled < length;) {
      const { bytesRead } = await handle.read(bytes, filled, Math.min(length - filled, 2 ** 30), start + filled);
      if (bytesRead === 0) throw truncated(length, filled);
      filled += bytesRead;
    }
    return bytes;
  } finally {
    await handle.close();
  }
}

export async function openFile(path: string): Promise<ImageFile> {
  const stats = await stat(path);
  if (!stats.isFile()) throw new Unreadable('is not an ordinary file.');
  return { path, length: stats.size, head: await readRange(path, 0, Math.min(stats.size, HEAD_BYTES)) };
}

export async function readWhole({ path, length, head }: ImageFile): Promise<Buffer> {
  if (length > LARGEST_WHOLE_FILE) throw new Unreadable('is too large: the limit for a file in this format is 2 GiB.');
  return length === head.length ? head : readFile(path);
}

/** A detached header may name a list or a pattern of files, one for each slice. */
export function refuseSliceFiles(name: string, ending: string): void {
  if (!/^LIST\b|%\d*d/.test(name)) return;
  throw new Unreadable(`keeps each slice in a file of its own. Save it as one ${ending} file.`);
}

/** The file that a detached header names. A header from elsewhere must not be able to show us any file it likes. */
export async function openDataFile(header: ImageFile, name: string, ifMissing?: string): Promise<ImageFile> {
  if (/\p{Cc}/u.test(name)) throw new Unreadable('is corrupt: the name of its data file is not text.');
  const folder = await realpath(dirname(header.path));
  const path = resolve(folder, name);
  const route = relative(folder, path);
  if (route.split(sep)[0] === '..' || isAbsolute(route)) {
    throw new Unreadable(`keeps its data in ${name}, outside its own folder. Put the two files together.`);
  }
  try {
    return await openFile(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw error;
    throw new Unreadable(
      ifMissing ?? `is only a header, and its data file ${basename(name)} is missing. Keep the two together.`,
    );
  }
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The first bytes of what a file holds, whether or not it is gzipped. */
export function plainHead({ head }: ImageFile): Buffer {
  try {
    return isGzip(head) ? gunzipSync(head.subarray(0, 4096), { finishFlush: constants.Z_SYNC_FLUSH }) : head;
  } catch {
    throw damagedStream();
  }
}

/** Where the samples of all frames lie. */
export interface DataBlock {
  file: ImageFile;
  /** In the file. */
  start: number;
  /** By gzip or zlib, from `start` on. */
  compressed: boolean;
  /** Bytes to pass over after decompression. */
  skip: number;
  length: number;
  /** See `readInOrder`. */
  pass?: { inflater?: Inflater };
}

/**
 * Lets the reads of a compressed block share one pass over it, until the returned function is called. The checksum is
 * then tested only with the last part, so nothing may be made public before that has been read.
 */
export function readInOrder(block: DataBlock): () => void {
  block.pass = {};
  return () => {
    block.pass?.inflater?.close();
    block.pass = undefined;
  };
}

async function inflateRange(block: DataBlock, from: number, length: number): Promise<Buffer> {
  const { file, start, pass } = block;
  const needed = block.skip + block.length;
  const chunkSize = CHUNK_BYTES + (length === block.length && needed < LARGEST_CHUNK ? needed : 0);
  const goesOn = pass?.inflater && pass.inflater.position <= from;
  if (!goesOn) pass?.inflater?.close();
  const inflater = goesOn ? pass.inflater! : new Inflater(file.path, start, chunkSize);
  if (pass) pass.inflater = inflater;
  try {
    const bytes = await inflater.read(from, from + length);
    if (pass && bytes.length === length && from + length < needed) return bytes;
    // Read to the end, where the checksum is.
    await inflater.read(Infinity, needed + MOST_SURPLUS_BYTES);
    if (inflater.position < needed) throw truncated(block.length, inflater.position - block.skip);
    if (inflater.position < needed + MOST_SURPLUS_BYTES) return bytes;
    throw new Unreadable('is corrupt: it holds far more than its header says.');
  } finally {
    if (!pass) inflater.close();
  }
}

/** A part of a block, once the whole block is known to be there. */
export async function readBlock(block: DataBlock, from: number = 0, length: number = block.length): Promise<Buffer> {
  const held = block.file.length - block.start;
  if (held * (block.compressed ? DEFLATE_RATIO : 1) < block.skip + block.length) {
    throw truncated(block.length, block.compressed ? held : held - block.skip);
  }
  if (block.compressed) return inflateRange(block, block.skip + from, length);
  return readRange(block.file.path, block.start + block.skip + from, length);
}
