// Compression in independent blocks on Node's thread pool, joined into one ordinary stream as pigz does it.
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, deflateRawSync } from 'node:zlib';
import { SIGNATURE } from '../files/signature.js';
import type { Encoded } from './stored-image.js';

const BLOCK_BYTES = 1 << 20;
const PROBES = 8;
const PROBE_BYTES = 1024;
/**
 * By what share of a block deflate would leave. The low bits of computed floats are noise, in which its search for
 * repeats is at its slowest and finds least. So from the first share up it looks only for runs, and from the second it rests.
 */
const RATIOS = { runs: 0.65, stored: 0.8 };
const LONGEST_STORED_BLOCK = 65_535;
const STORED_HEADER_BYTES = 5;
const HAS_COMMENT = 16;
export const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, HAS_COMMENT, 0, 0, 0, 0, 0, 0xff, ...Buffer.from(SIGNATURE), 0]);
const LAST_BLOCK = Buffer.from([3, 0]);

const deflateOnPool = promisify(deflateRaw);

function pieces(bytes: Uint8Array, length: number): Uint8Array[] {
  const count = Math.ceil(bytes.length / length);
  return Array.from({ length: count }, (_, index) => bytes.subarray(index * length, (index + 1) * length));
}

function expectedRatio(block: Uint8Array): number {
  const probes = pieces(block, Math.ceil(block.length / PROBES)).map((piece) => piece.subarray(0, PROBE_BYTES));
  const sample = Buffer.concat(probes);
  return deflateRawSync(sample, { level: 1 }).length / sample.length;
}

/** The bytes as they are, in deflate's stored blocks. */
export function stored(bytes: Uint8Array): Encoded {
  return pieces(bytes, LONGEST_STORED_BLOCK).flatMap((piece) => {
    const header = Buffer.alloc(STORED_HEADER_BYTES);
    header.writeUInt16LE(piece.length, 1);
    header.writeUInt16LE(LONGEST_STORED_BLOCK - piece.length, 3);
    return [header, piece];
  });
}

/** The length of `stored` for so many bytes. */
export function storedLength(bytes: number): number {
  return bytes + STORED_HEADER_BYTES * Math.ceil(bytes / LONGEST_STORED_BLOCK);
}

export function gzipTrailer(checksum: number, length: number): Encoded {
  return [LAST_BLOCK, new Uint8Array(Uint32Array.of(checksum, length).buffer)];
}

async function packed(block: Uint8Array): Promise<Encoded> {
  const ratio = expectedRatio(block);
  if (ratio >= RATIOS.stored) return stored(block);
  const strategy = ratio >= RATIOS.runs ? constants.Z_RLE : constants.Z_DEFAULT_STRATEGY;
  return [
    await deflateOnPool(block, { level: 1, strategy, chunkSize: BLOCK_BYTES, finishFlush: constants.Z_SYNC_FLUSH }),
  ];
}

/** The checksum and length of all that has been packed. */
class Trailer {
  private checksum = 0;
  private length = 0;

  async pack(parts: Encoded): Promise<Encoded> {
    const blocks = parts.flatMap((part) => pieces(part, BLOCK_BYTES));
    const body = Promise.all(blocks.map(packed));
    this.checksum = blocks.reduce((sum, block) => crc32(block, sum), this.checksum);
    this.length = blocks.reduce((sum, block) => sum + block.length, this.length);
    return (await body).flat();
  }

  bytes(): Encoded {
    return gzipTrailer(this.checksum, this.length);
  }
}

export async function gzip(parts: Encoded): Promise<Encoded> {
  const trailer = new Trailer();
  return [GZIP_HEADER, ...(await trailer.pack(parts)), ...trailer.bytes()];
}

/** The next part is made while the one before it is compressed. So a part's buffer may serve again only for the next but one. */
export async function* gzipStream(parts: AsyncIterable<Uint8Array>): AsyncGenerator<Encoded> {
  const trailer = new Trailer();
  let ahead = Promise.resolve<Encoded>([GZIP_HEADER]);
  for await (const part of parts) {
    const before = ahead;
    ahead = trailer.pack([part]);
    yield await before;
  }
  yield [...(await ahead), ...trailer.bytes()];
}
