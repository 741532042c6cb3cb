// Compression in independent blocks on Node's thread pool, joined into one ordinary stream as pigz does it.
import { promisify } from 'node:util';
import { constants, crc32, deflateRaw, deflateRawSync } from 'node:zlib';
import { SIGNATURE } from '../files/signature.js';
import type { Encoded } from './stored-image.js';

const BLOCK_BYTES = 1 << 20;
const PROBES = 8;
const PROBE_BYTES = 1024;
const WORTHWHILE_RATIO = 0.8;
const LONGEST_STORED_BLOCK = 65_535;
const HAS_COMMENT = 16;
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, HAS_COMMENT, 0, 0, 0, 0, 0, 0xff, ...Buffer.from(SIGNATURE), 0]);
const LAST_BLOCK = Buffer.from([3, 0]);

const deflateOnPool = promisify(deflateRaw);

function pieces(bytes: Uint8Array, length: number): Uint8Array[] {
  const count = Math.ceil(bytes.length / length);
  return Array.from({ length: count }, (_, index) => bytes.subarray(index * length, (index + 1) * length));
}

/** The low bits of computed floats are noise, on which deflate is at its slowest and saves about a tenth. */
function isWorthDeflating(block: Uint8Array): boolean {
  const probes = pieces(block, Math.ceil(block.length / PROBES)).map((piece) => piece.subarray(0, PROBE_BYTES));
  const sample = Buffer.concat(probes);
  return deflateRawSync(sample, { level: 1 }).length < WORTHWHILE_RATIO * sample.length;
}

function stored(piece: Uint8Array): Encoded {
  const header = Buffer.alloc(5);
  header.writeUInt16LE(piece.length, 1);
  header.writeUInt16LE(LONGEST_STORED_BLOCK - piece.length, 3);
  return [header, piece];
}

async function packed(block: Uint8Array): Promise<Encoded> {
  if (!isWorthDeflating(block)) return pieces(block, LONGEST_STORED_BLOCK).flatMap(stored);
  return [await deflateOnPool(block, { level: 1, chunkSize: BLOCK_BYTES, finishFlush: constants.Z_SYNC_FLUSH })];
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
    return [LAST_BLOCK, new Uint8Array(Uint32Array.of(this.checksum, this.length).buffer)];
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
