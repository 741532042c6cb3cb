// PNG with a palette. As labels its pixels are the indices, which libvips neither gives nor takes.
import { crc32, deflateSync } from 'node:zlib';
import type { Label } from '../../../src-solver/image/labels.js';
import type { Encoded, StoredLabel } from '../stored/stored-image.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const INDEXED_COLOUR = 3;
const COLOUR_TYPE_AT = 25;
/** A chunk's length, name and checksum. */
const FRAME_BYTES = 12;

function chunk(name: string, data: Uint8Array): Buffer {
  const bytes = Buffer.alloc(FRAME_BYTES + data.length);
  bytes.writeUInt32BE(data.length);
  bytes.write(name, 4, 'latin1');
  bytes.set(data, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** The palette, and the same picture with index i drawn in the grey i. Nothing for a PNG of another kind. */
export function splitPalette(png: Buffer): { palette: StoredLabel[]; indices: Buffer } | undefined {
  if (png[COLOUR_TYPE_AT] !== INDEXED_COLOUR) return undefined;
  const parts: Buffer[] = [SIGNATURE];
  let palette: StoredLabel[] = [];
  for (let at = SIGNATURE.length; at + FRAME_BYTES <= png.length;) {
    const whole = png.subarray(at, at + FRAME_BYTES + png.readUInt32BE(at));
    const [name, data] = [whole.toString('latin1', 4, 8), whole.subarray(8, -4)];
    at += whole.length;
    if (name === 'PLTE') {
      const length = Math.min(256, Math.floor(data.length / 3));
      palette = Array.from({ length }, (_, id) => ({ id, colour: [...data.subarray(3 * id, 3 * id + 3)] }));
      parts.push(chunk(name, Uint8Array.from(palette.flatMap(({ id }) => [id, id, id]))));
    } else if (name !== 'tRNS') parts.push(whole);
  }
  return { palette, indices: Buffer.concat(parts) };
}

/** The values are whole numbers from 0 to 255. An index without a colour is drawn in its own grey. */
export function encodeIndexedPng(width: number, values: Float32Array, labels: readonly Label[]): Encoded {
  const height = values.length / width;
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, INDEXED_COLOUR, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const colours = new Map(labels.filter(({ id }) => id >= 0 && id < 256).map(({ id, colour }) => [id, colour]));
  const last = values.reduce((max, value) => Math.max(max, value), Math.max(0, ...colours.keys()));
  const palette = Array.from({ length: last + 1 }, (_, id) => colours.get(id) ?? [id, id, id]);
  // Each row starts with its filter, which is 0 for none.
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++) rows.set(values.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  return [
    SIGNATURE,
    chunk('IHDR', header),
    chunk('PLTE', Uint8Array.from(palette.flat())),
    chunk('IDAT', deflateSync(rows)),
    chunk('IEND', new Uint8Array()),
  ];
}
