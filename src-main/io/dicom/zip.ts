// Reads the members of a zip file where they lie. Nothing is unpacked to disk.
import { promisify } from 'node:util';
import { constants, crc32, gunzipSync, inflateRaw, inflateRawSync } from 'node:zlib';
import { readRange } from '../files/byte-source.js';
import { Unreadable, decoding } from '../files/file-errors.js';
import { hasPreamble } from './signature.js';

export const LARGEST_INFLATED = 2 ** 31 - 1;

/** Compressed bytes that hold most DICOM headers. */
const START_BYTES = 1 << 14;
/** Larger than a slice, and quick to inflate. */
const LARGEST_CHECKED = 1 << 23;
const STORED = 0;
const DEFLATED = 8;
const OTHER_METHODS: Record<number, string> = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 93: 'Zstandard', 95: 'XZ' };

export interface ZipEntry {
  name: string;
  start: number;
  storedLength: number;
  length: number;
  isDeflated: boolean;
  checksum: number;
}

/** As much as the first bytes of a stream give, or nothing if they are not valid. */
export function inflateStart(bytes: Buffer, wrapper: 'gzip' | 'none'): Buffer {
  const inflate = wrapper === 'gzip' ? gunzipSync : inflateRawSync;
  try {
    return inflate(bytes.subarray(0, START_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}

/** The files in order of name, and at most `most` of them. */
export async function listZip(path: string, most: number): Promise<ZipEntry[]> {
  const { default: yauzl } = await import('yauzl');
  return decoding('list of files', async () => {
    // Names are only shown, so one that would be unsafe to unpack does no harm.
    const zip = await yauzl.openPromise(path, { decodeStrings: false, autoClose: false });
    const entries: ZipEntry[] = [];
    try {
      for await (const entry of zip.eachEntry()) {
        const { compressionMethod: method, generalPurposeBitFlag, fileNameRaw, extraFields } = entry;
        const name = yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);
        if (name.endsWith('/')) continue;
        if (entry.isEncrypted()) throw new Unreadable('is protected by a password. Unpack it first.');
        if (method !== STORED && method !== DEFLATED) {
          const title = OTHER_METHODS[method] ?? `method ${method}`;
          throw new Unreadable(`is compressed with ${title}, which MongeReg does not read. Unpack it first.`);
        }
        const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
        const { compressedSize: storedLength, uncompressedSize: length, crc32: checksum } = entry;
        if (entries.push({ name, start, storedLength, length, checksum, isDeflated: method === DEFLATED }) >= most)
          break;
      }
    } finally {
      zip.close();
    }
    return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  });
}

export async function readZipEntry(path: string, entry: ZipEntry): Promise<Buffer> {
  if (Math.max(entry.length, entry.storedLength) > LARGEST_INFLATED)
    throw new Unreadable('is too large: the limit for a DICOM file is 2 GiB.');
  const stored = await readRange(path, entry.start, entry.storedLength);
  return decoding('compressed data', async () => {
    const bytes = entry.isDeflated
      ? await promisify(inflateRaw)(stored, { maxOutputLength: entry.length + 1 })
      : stored;
    if (crc32(bytes) !== entry.checksum) throw new Error('The checksum differs.');
    return bytes;
  });
}

/** The first bytes. If they are not DICOM's, the checksum is tested, lest a damaged slice pass for another kind of file. */
export async function readZipStart(path: string, entry: ZipEntry): Promise<Buffer> {
  const stored = await readRange(path, entry.start, Math.min(entry.storedLength, START_BYTES));
  const start = entry.isDeflated ? inflateStart(stored, 'none') : stored;
  return hasPreamble(start) || entry.length > LARGEST_CHECKED ? start : readZipEntry(path, entry);
}
