// A project file is one line of text, `MongeReg project VERSION`, and then one gzip stream of records. Each record is
// its length in four little-endian bytes, and a message as src-shared/protocol/wire.ts encodes it.
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { decode, encodeParts } from '../../src-shared/protocol/wire.js';
import { CancelledError, InputError } from '../../src-solver/support/errors.js';
import { type ByteStream, writeAtomically } from '../io/files/atomic.js';
import { errorCode, fileError } from '../io/files/file-errors.js';
import { gzipStream } from '../io/stored/gzip.js';
import { isFilePiece, unpackPiece } from './attachments.js';

/** 2 adds runs on reduced images, and 3 attached files and matrices without a field. */
export const PROJECT_VERSION = 3;

const SIGNATURE = 'MongeReg project ';
const LENGTH_BYTES = 4;
const CHUNK_BYTES = 1 << 20;
const PIECE_BYTES = 8 * CHUNK_BYTES;

export function damagedProject(path: string): InputError {
  return new InputError(`${basename(path)} is damaged or incomplete, so none of it was opened. Use another copy.`);
}

/** In pieces, so that compression never has a whole image in hand, and a cancellation is soon noticed. */
async function* framed(records: AsyncIterable<unknown>, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  for await (const record of records) {
    const parts = encodeParts(record);
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(parts.reduce((sum, part) => sum + part.length, 0));
    for (const part of [length, ...parts]) {
      for (let at = 0; at < part.length; at += PIECE_BYTES) {
        if (signal?.aborted) throw new CancelledError();
        yield part.subarray(at, at + PIECE_BYTES);
      }
    }
  }
}

export function writeRecords(
  path: string,
  version: number,
  records: AsyncIterable<unknown>,
  signal?: AbortSignal,
): Promise<void> {
  async function* bytes(): ByteStream {
    yield Buffer.from(`${SIGNATURE}${version}\n`);
    yield* gzipStream(framed(records, signal));
  }
  return writeAtomically(path, bytes());
}

async function firstBytes(path: string): Promise<string> {
  try {
    const file = await open(path);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(64)).finally(() => file.close());
    return buffer.toString('latin1', 0, bytesRead);
  } catch (error) {
    throw fileError('read', path, error);
  }
}

/** Returns where the records start. */
async function checkFirstLine(path: string): Promise<number> {
  const start = await firstBytes(path);
  if (!start.startsWith(SIGNATURE)) throw new InputError(`${basename(path)} is not a MongeReg project.`);
  const version = /^([1-9]\d*)\n/.exec(start.slice(SIGNATURE.length));
  if (!version) throw damagedProject(path);
  if (Number(version[1]) > PROJECT_VERSION) {
    throw new InputError(
      `${basename(path)} was saved by a newer MongeReg (format ${version[1]}). Update MongeReg to open it.`,
    );
  }
  return SIGNATURE.length + version[0].length;
}

/** The system backs a buffer with memory only where it is written, whatever a damaged length claims. */
async function* unframed(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let [filling, filled, isLength] = [Buffer.alloc(LENGTH_BYTES), 0, true];
  for await (let chunk of chunks) {
    while (chunk.length >= filling.length - filled) {
      chunk = chunk.subarray(chunk.copy(filling, filled));
      if (!isLength) yield filling;
      [filling, filled] = [Buffer.alloc(isLength ? filling.readUInt32LE() : LENGTH_BYTES), 0];
      isLength = !isLength;
    }
    filled += chunk.copy(filling, filled);
  }
  if (!isLength || filled > 0) throw new RangeError('The last record is cut short.');
}

/** Gives nothing until gzip's checksum has vouched for all of it. Attached files are unpacked into `copies` meanwhile. */
export async function readRecords(path: string, copies?: string): Promise<unknown[]> {
  const start = await checkFirstLine(path);
  const records: unknown[] = [];
  try {
    await pipeline(createReadStream(path, { start }), createGunzip({ chunkSize: CHUNK_BYTES }), async (chunks) => {
      for await (const bytes of unframed(chunks)) {
        const record = decode(bytes);
        if (!isFilePiece(record)) records.push(record);
        else if (copies) await unpackPiece(copies, record);
      }
    });
    return records;
  } catch (error) {
    throw errorCode(error) === 'ENOSPC' ? fileError('write', 'the temporary folder', error) : damagedProject(path);
  }
}
