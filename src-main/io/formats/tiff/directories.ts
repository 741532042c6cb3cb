// The directories of a TIFF or BigTIFF. They are read piece by piece, so the file may be larger than memory.
import { closeSync, openSync, readSync } from 'node:fs';
import type { ImageFile } from '../../files/byte-source.js';
import { Unreadable } from '../../files/file-errors.js';

const TAGS = {
  254: 'NewSubfileType',
  256: 'ImageWidth',
  257: 'ImageLength',
  258: 'BitsPerSample',
  259: 'Compression',
  262: 'Photometric',
  266: 'FillOrder',
  270: 'ImageDescription',
  273: 'StripOffsets',
  274: 'Orientation',
  277: 'SamplesPerPixel',
  278: 'RowsPerStrip',
  279: 'StripByteCounts',
  282: 'XResolution',
  283: 'YResolution',
  296: 'ResolutionUnit',
  284: 'PlanarConfiguration',
  317: 'Predictor',
  320: 'ColorMap',
  322: 'TileWidth',
  323: 'TileLength',
  324: 'TileOffsets',
  325: 'TileByteCounts',
  330: 'SubIFDs',
  338: 'ExtraSamples',
  339: 'SampleFormat',
  32_997: 'ImageDepth',
  50_674: 'LercParameters',
} as const;

/** Microscopes that describe their stacks in tags of their own. */
const MAKERS: Record<number, string> = { 33_629: 'MetaMorph STK', 34_361: 'FluoView', 34_412: 'Zeiss LSM' };

/** By field type: bytes, text, short, long, rational, undefined, signed short and long, double, offset, and 64-bit. */
const VALUE_BYTES: Record<number, number> = {
  1: 1,
  2: 1,
  3: 2,
  4: 4,
  5: 8,
  7: 1,
  8: 2,
  9: 4,
  12: 8,
  13: 4,
  16: 8,
  18: 8,
};
const RATIONAL = 5;
const DOUBLE = 12;
const BIG_TIFF = 43;
const MOST_ENTRIES = 4096;
const MOST_VALUES = 2 ** 26;

type Tag = Exclude<(typeof TAGS)[keyof typeof TAGS], 'ImageDescription'>;

export interface Directory {
  file: ImageFile;
  bigEndian: boolean;
  /** Its place in the file's chain, or that of its parent. */
  index: number;
  /** Its place among its parent's `children`. */
  childIndex?: number;
  fields: Partial<Record<Tag, Float64Array>>;
  descriptions: string[];
  maker?: string;
  /** Its SubIFDs, which hold it at lower resolutions. */
  children: Directory[];
}

export type ReadAt = (start: number, length: number) => Buffer;

/** Lends a reader of byte ranges, which refuses any that lies outside the file. */
export async function withRanges<Value>(
  file: ImageFile,
  work: (readAt: ReadAt) => Value | Promise<Value>,
): Promise<Value> {
  const descriptor = openSync(file.path, 'r');
  const cutShort = (): Unreadable => new Unreadable('is truncated or corrupt: it refers to bytes beyond its end.');
  try {
    return await work((start, length) => {
      if (!Number.isInteger(start + length) || start < 0 || length < 0 || start + length > file.length)
        throw cutShort();
      const bytes = Buffer.allocUnsafe(length);
      for (let filled = 0; filled < length;) {
        const count = readSync(descriptor, bytes, filled, Math.min(length - filled, 2 ** 30), start + filled);
        if (count === 0) throw cutShort();
        filled += count;
      }
      return bytes;
    });
  } finally {
    closeSync(descriptor);
  }
}

/** ImageJ writes Latin-1, and others UTF-8. */
function textOf(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  return (text.includes('\uFFFD') ? bytes.toString('latin1') : text).replaceAll('\0', '');
}

function parseChain(file: ImageFile, readAt: ReadAt): Directory[] {
  const bigEndian = file.head[0] === 0x4d;
  const whole = (bytes: Buffer, at: number, width: number): number =>
    width === 8
      ? Number(bytes[bigEndian ? 'readBigUInt64BE' : 'readBigUInt64LE'](at))
      : bytes[bigEndian ? 'readUIntBE' : 'readUIntLE'](at, width);
  const offsetBytes = whole(readAt(2, 2), 0, 2) === BIG_TIFF ? 8 : 4;
  const [countBytes, entryBytes] = [offsetBytes === 8 ? 8 : 2, 4 + 2 * offsetBytes];
  const visited = new Set<number>();
  // Pages may share one long value, such as a colour table.
  const known = new Map<string, Float64Array | string>();

  function valueOf(entry: Buffer, isText: boolean): Float64Array | string | undefined {
    const [type, count] = [whole(entry, 2, 2), whole(entry, 4, offsetBytes)];
    const width = VALUE_BYTES[type];
    if (!width || count === 0) return undefined;
    if (count > MOST_VALUES) throw new Unreadable('is corrupt: a field of its header is implausibly long.');
    const key = entry.toString('latin1');
    if (known.has(key)) return known.get(key);
    const inline = entry.subarray(4 + offsetBytes);
    const length = width * count;
    const bytes = length <= offsetBytes ? inline.subarray(0, length) : readAt(whole(inline, 0, offsetBytes), length);
    const numberAt = (at: number): number => {
      if (type === DOUBLE) return bytes[bigEndian ? 'readDoubleBE' : 'readDoubleLE'](at);
      return type === RATIONAL ? whole(bytes, at, 4) / whole(bytes, at + 4, 4) : whole(bytes, at, width);
    };
    const value = isText ? textOf(bytes) : new Float64Array(count).map((_, index) => numberAt(index * width));
    known.set(key, value);
    return value;
  }

  function parse(offset: number, index: number, childIndex?: number): { directory: Directory; next: number } {
    if (visited.has(offset)) throw new Unreadable('is corrupt: its pages form a circle.');
    visited.add(offset);
    const count = whole(readAt(offset, countBytes), 0, countBytes);
    if (count > MOST_ENTRIES) throw new Unreadable('is corrupt: a page has implausibly many fields.');
    const table = readAt(offset + countBytes, count * entryBytes + offsetBytes);
    const directory: Directory = { file, bigEndian, index, childIndex, fields: {}, descriptions: [], children: [] };
    for (let at = 0; at < count * entryBytes; at += entryBytes) {
      const code = whole(table, at, 2);
      const tag = TAGS[code as keyof typeof TAGS];
      const value = tag && valueOf(table.subarray(at, at + entryBytes), tag === 'ImageDescription');
      if (typeof value === 'string') directory.descriptions.push(value);
      else if (value) directory.fields[tag as Tag] ??= value;
      directory.maker ??= MAKERS[code];
    }
    const children = childIndex === undefined ? [...(directory.fields.SubIFDs ?? [])].filter(Boolean) : [];
    directory.children = children.map((child, place) => parse(child, index, place).directory);
    return { directory, next: whole(table, count * entryBytes, offsetBytes) };
  }

  const chain: Directory[] = [];
  for (let offset = whole(readAt(offsetBytes, offsetBytes), 0, offsetBytes); offset !== 0;) {
    const { directory, next } = parse(offset, chain.length);
    chain.push(directory);
    offset = next;
  }
  if (chain.length === 0) throw new Unreadable('is a TIFF without any page.');
  return chain;
}

export function readDirectories(file: ImageFile): Promise<Directory[]> {
  return withRanges(file, (readAt) => parseChain(file, readAt));
}
