// The compression of TIFF's strips and tiles. No decoder takes more memory than the block is meant to fill.
import { constants, crc32, inflateSync } from 'node:zlib';
import { Unreadable } from '../../files/file-errors.js';
import { DEFLATE_RATIO } from '../../files/limits.js';
import type { Page } from './page.js';

export interface Codec {
  name: string;
  /** A bound on how many bytes one byte can stand for. */
  ratio: number;
  /** Gives up to `length` bytes. Without it, libvips decodes the whole page. */
  decode?(bytes: Buffer, length: number, page: Page): Uint8Array | Promise<Uint8Array>;
}

const LZW = { clear: 256, end: 257, firstFree: 258, codes: 4096, fewestBits: 9, mostBits: 12 };

const XZ = { checkAt: 7, blockAt: 12, delta: 3 };

/** Each string of the table has been written before, so it is kept as a place in the output and a length. */
function decodeLzw(bytes: Buffer, length: number): Uint8Array {
  if (bytes[0] === 0 && bytes[1] & 1) throw unsupported('the LZW of before TIFF 6');
  const out = new Uint8Array(length);
  const [starts, lengths] = [new Uint32Array(LZW.codes), new Uint16Array(LZW.codes)];
  let [filled, free, width, previous, held, heldBits] = [0, LZW.firstFree, LZW.fewestBits, 0, 0, 0];
  for (let at = 0; filled < length;) {
    for (; heldBits < width && at < bytes.length; heldBits += 8) held = (held << 8) | bytes[at++];
    if (heldBits < width) break;
    heldBits -= width;
    const code = (held >>> heldBits) & ((1 << width) - 1);
    if (code === LZW.end) break;
    if (code === LZW.clear) {
      [free, width, previous] = [LZW.firstFree, LZW.fewestBits, 0];
      continue;
    }
    if (previous > 0 && free < LZW.codes) {
      starts[free] = filled - previous;
      lengths[free++] = previous + 1;
      if (free + 1 >= 1 << width && width < LZW.mostBits) width++;
    }
    if (code >= free) throw new Error('An LZW code is not in the table.');
    previous = code < LZW.clear ? 1 : lengths[code];
    if (code < LZW.clear) out[filled++] = code;
    else for (let from = starts[code], end = from + previous; from < end;) out[filled++] = out[from++];
  }
  return out.subarray(0, filled);
}

function decodePackBits(bytes: Buffer, length: number): Uint8Array {
  const out = Buffer.alloc(length);
  let filled = 0;
  for (let at = 0; at < bytes.length && filled < length;) {
    const count = bytes.readInt8(at++);
    if (count >= 0) filled += bytes.copy(out, filled, at, (at += count + 1));
    else if (count > -128) out.fill(bytes[at++], filled, (filled = Math.min(length, filled + 1 - count)));
  }
  return out.subarray(0, filled);
}

function decodeDeflate(bytes: Buffer, length: number, { blockBytes }: Page): Uint8Array {
  // Some writers fill the last strip up to the height of the others.
  return inflateSync(bytes, { maxOutputLength: blockBytes, chunkSize: Math.max(length + 1, constants.Z_MIN_CHUNK) });
}

async function decodeZstandard(bytes: Buffer, _length: number, { blockBytes }: Page): Promise<Uint8Array> {
  const { ZSTDDecoder } = await import('zstddec');
  const decoder = new ZSTDDecoder();
  await decoder.init();
  return decoder.decode(bytes, blockBytes);
}

/**
 * libtiff puts xz's delta filter before LZMA2, and our decoder has no filters. This takes it out of the block's header,
 * in place, and returns how far back its differences reach, or 0 without it.
 */
function removeDeltaFilter(stream: Buffer): number {
  const header = stream.subarray(XZ.blockAt, XZ.blockAt + 4 * stream[XZ.blockAt]);
  const filters = (header[1] & 3) + 1;
  if (filters === 1) return 0;
  const isLibtiffs = header[1] === 1 && header[2] === XZ.delta && stream[XZ.checkAt] === 0;
  if (!isLibtiffs) throw unsupported('LZMA behind a filter');
  const distance = header[4] + 1;
  header.copyWithin(2, 5).fill(0, header.length - 3)[1] = 0;
  stream.writeUInt32LE(crc32(header), XZ.blockAt + header.length);
  return distance;
}

async function decodeXz(bytes: Buffer, length: number): Promise<Uint8Array> {
  const distance = removeDeltaFilter(bytes);
  const { XzReadableStream } = (await import('xz-decompress')).default;
  const parts: Uint8Array[] = [];
  let filled = 0;
  const reader = new XzReadableStream(new Blob([new Uint8Array(bytes)]).stream()).getReader();
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    if (filled < length) parts.push(part.value.slice());
    filled += part.value.length;
  }
  const out = Buffer.concat(parts);
  for (let i = distance; distance > 0 && i < out.length; i++) out[i] += out[i - distance];
  return out;
}

async function decodeLerc(bytes: Buffer, _length: number, { directory, isPlanar }: Page): Promise<Uint8Array> {
  const { getDecoder } = await import('geotiff');
  const parameters = { planarConfiguration: isPlanar ? 2 : 1, LercParameters: directory.fields.LercParameters };
  const decoder = await getDecoder(34_887, parameters as never);
  return new Uint8Array(await decoder.decodeBlock(new Uint8Array(bytes).buffer));
}

const DEFLATE: Codec = { name: 'deflate', ratio: DEFLATE_RATIO, decode: decodeDeflate };
const ZSTANDARD: Codec = { name: 'Zstandard', ratio: 2 ** 15, decode: decodeZstandard };
const FAX: Codec = { name: 'CCITT', ratio: 2 ** 15 };

/** By the value of the Compression field. */
const CODECS: Record<number, Codec> = {
  1: { name: 'raw', ratio: 1, decode: (bytes) => bytes },
  2: FAX,
  3: FAX,
  4: FAX,
  5: { name: 'LZW', ratio: 3000, decode: decodeLzw },
  7: { name: 'JPEG', ratio: 2048 },
  8: DEFLATE,
  32_773: { name: 'PackBits', ratio: 64, decode: decodePackBits },
  32_946: DEFLATE,
  34_887: { name: 'LERC', ratio: Infinity, decode: decodeLerc },
  34_925: { name: 'LZMA', ratio: 2 ** 13, decode: decodeXz },
  34_926: ZSTANDARD,
  50_000: ZSTANDARD,
  50_001: { name: 'WebP', ratio: Infinity },
};

const UNSUPPORTED: Record<number, string> = {
  6: 'the JPEG of before TIFF 6',
  22_610: 'JPEG XR',
  32_809: 'ThunderScan',
  32_909: 'PixarLog',
  33_003: 'JPEG 2000',
  33_004: 'JPEG 2000',
  33_005: 'JPEG 2000',
  34_661: 'JBIG',
  34_676: 'SGILog',
  34_677: 'SGILog',
  34_712: 'JPEG 2000',
  34_933: 'PNG',
  34_934: 'JPEG XR',
  50_002: 'JPEG XL',
  52_546: 'JPEG XL',
};

export function unsupported(name: string): Unreadable {
  return new Unreadable(
    `is compressed with ${name}, which MongeReg does not read from TIFF. Save it with deflate or LZW.`,
  );
}

export function codecOf(compression: number): Codec {
  if (CODECS[compression]) return CODECS[compression];
  throw unsupported(UNSUPPORTED[compression] ?? `the unknown method ${compression}`);
}
