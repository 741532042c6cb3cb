// A project file is one line of text, `MongeReg project VERSION`, and then one gzip stream of records. Each record is
// its length in four little-endian bytes, and a message as src-shared/protocol/wire.ts encodes it.
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, createGzip } from 'node:zlib';
import { decode, encode } from '../../src-shared/protocol/wire.js';
import { CancelledError, InputError } from '../../src-solver/errors.js';
import { writeAtomically } from '../io/atomic.js';
import { fileError } from '../io/file-errors.js';

export const PROJECT_VERSION = 1;

const SIGNATURE = 'MongeReg project ';
const LENGTH_BYTES = 4;
const CHUNK_BYTES = 1 << 20;

export function damagedProject(path: string): InputError {
  return new InputError(`${basename(path)} is damaged or incomplete, so none of it was opened. Use another copy.`);
}

function* framed(records: Iterable<unknown>): Generator<Uint8Array> {
  for (const record of records) {
    const bytes = encode(record);
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(bytes.length);
    yield length;
    yield bytes;
  }
}

export async function writeRecords(path: string, records: Iterable<unknown>, signal?: AbortSignal): Promise<void> {
  const parts: Uint8Array[] = [Buffer.from(`${SIGNATURE}${PROJECT_VERSION}\n`)];
  await pipeline(
    framed(records),
    createGzip({ level: constants.Z_BEST_SPEED, chunkSize: CHUNK_BYTES }),
    async (chunks) => {
      for await (const chunk of chunks) {
        if (signal?.aborted) throw new CancelledError();
        parts.push(chunk as Buffer);
      }
    },
  );
  await writeAtomically(path, parts);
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

/** Takes memory only for bytes that have arrived, whatever a length claims. */
async function unframed(chunks: AsyncIterable<Buffer>): Promise<Buffer[]> {
  const records: Buffer[] = [];
  let parts: Buffer[] = [];
  let [missing, isLength] = [LENGTH_BYTES, true];
  for await (let chunk of chunks) {
    while (chunk.length >= missing) {
      const whole = Buffer.concat([...parts, chunk.subarray(0, missing)]);
      [chunk, parts] = [chunk.subarray(missing), []];
      if (!isLength) records.push(whole);
      missing = isLength ? whole.readUInt32LE() : LENGTH_BYTES;
      isLength = !isLength;
    }
    parts.push(chunk);
    missing -= chunk.length;
  }
  if (!isLength || missing !== LENGTH_BYTES) throw new RangeError('The last record is cut short.');
  return records;
}

/** Gives nothing until gzip's checksum has vouched for all of it. */
export async function readRecords(path: string): Promise<unknown[]> {
  const start = await checkFirstLine(path);
  try {
    const records = await pipeline(
      createReadStream(path, { start }),
      createGunzip({ chunkSize: CHUNK_BYTES }),
      unframed,
    );
    return records.map((bytes) => decode(bytes));
  } catch {
    throw damagedProject(path);
  }
}
