// A gzip file of several long runs of bytes that are made side by side, as the components of a field are. They are stored
// without compression, so each run's place in the file is known beforehand and none has to wait for the one before it.
import { open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import { total } from '../../../src-solver/numerics/vectors.js';
import { writeAt } from '../files/write-at.js';
import { GZIP_HEADER, gzipTrailer, stored, storedLength } from './gzip.js';

/** CRC-32's polynomial. In its bit order the highest bit is the constant term. */
const POLYNOMIAL = 0xedb88320;

function timesModulo(a: number, b: number): number {
  let product = 0;
  for (let bit = 31; bit >= 0; bit--) {
    if ((a >>> bit) & 1) product ^= b;
    b = (b >>> 1) ^ (b & 1 ? POLYNOMIAL : 0);
  }
  return product >>> 0;
}

/** The checksum of two runs in a row: the first's times x to the second's number of bits, plus the second's. */
function joinChecksums(first: number, second: number, secondBytes: number): number {
  for (let left = secondBytes, power = 1 << 23; left > 0; left = Math.floor(left / 2)) {
    if (left % 2) first = timesModulo(first, power);
    power = timesModulo(power, power);
  }
  return (first ^ second) >>> 0;
}

export interface Runs {
  header: Uint8Array;
  count: number;
  /** The bytes in each piece of a run. */
  lengths: readonly number[];
  /** The next piece of every run. They are written while the next are made, so a buffer may serve the next but one. */
  pieces: AsyncIterable<readonly Uint8Array[]>;
}

/** The file must not exist yet. */
export async function writeRuns(path: string, { header, count, lengths, pieces }: Runs): Promise<void> {
  const [runBytes, runSpan] = [total(lengths), total(lengths.map(storedLength))];
  const checksums = Array.from({ length: count }, () => 0);
  const handle = await open(path, 'wx');
  try {
    const first = GZIP_HEADER.length + storedLength(header.length);
    let [position, writing]: [number, Promise<unknown>] = [first, Promise.resolve()];
    await writeAt(handle, [GZIP_HEADER, ...stored(header)], 0);
    for await (const batch of pieces) {
      await writing;
      writing = Promise.all(batch.map((piece, run) => writeAt(handle, stored(piece), position + run * runSpan)));
      // A failure is thrown where the write is awaited.
      writing.catch(() => undefined);
      batch.forEach((piece, run) => (checksums[run] = crc32(piece, checksums[run])));
      position += storedLength(batch[0].length);
    }
    await writing;
    const checksum = checksums.reduce((before, own) => joinChecksums(before, own, runBytes), crc32(header));
    await writeAt(handle, gzipTrailer(checksum, header.length + count * runBytes), first + count * runSpan);
  } finally {
    await handle.close();
  }
}
