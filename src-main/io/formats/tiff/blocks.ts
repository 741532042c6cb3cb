// From a page's strips or tiles to its stored values, one array for each sample.
import { Unreadable, decoding } from '../../files/file-errors.js';
import type { LargeIds } from '../../stored/large-ids.js';
import { LIMITS, truncated } from '../../files/limits.js';
import { bytesPerSample, decodeSamples } from '../../stored/samples.js';
import { codecOf } from './codecs.js';
import { withRanges } from './directories.js';
import { type Page, sampleTypeOf } from './page.js';

const PREDICTOR = { none: 1, differences: 2, floatingPoint: 3 };
const LOWEST_BIT_FIRST = 2;

interface Block {
  offset: number;
  length: number;
  x: number;
  y: number;
  rows: number;
  /** Of a planar page. */
  sample: number;
}

/** The blocks that hold data, once all of them are known to be in the file. A tile that is left out is zero. */
export function blocksOf(page: Page): Block[] {
  const { width, height, blockWidth, blockHeight, offsets, lengths, directory } = page;
  const [across, down] = [Math.ceil(width / blockWidth), Math.ceil(height / blockHeight)];
  const count = across * down * (page.isPlanar ? page.samples : 1);
  const isWhole = [blockWidth, blockHeight].every(Number.isInteger) && page.blockBytes <= 4 * LIMITS.values;
  if (!isWhole || !(count > 0 && count <= offsets.length && count <= lengths.length)) {
    throw new Unreadable('is corrupt: its strips or tiles do not add up to its size.');
  }
  const { ratio } = codecOf(page.compression);
  return Array.from({ length: count }, (_, index): Block[] => {
    const y = (Math.floor(index / across) % down) * blockHeight;
    const rows = page.isTiled ? blockHeight : Math.min(blockHeight, height - y);
    const offset = offsets[index];
    if (page.isTiled && offset === 0 && lengths[index] === 0) return [];
    // A raw block's length follows from its size, unless its colours are subsampled.
    const needed = (rows * page.rowBytes) / (page.photometric > 3 ? page.samples : 1);
    const length = ratio === 1 ? needed : lengths[index];
    const held = Math.min(length, directory.file.length - offset);
    if (held < length || !(held * ratio >= needed)) throw truncated(Math.max(length, needed), held);
    return [{ offset, length, x: (index % across) * blockWidth, y, rows, sample: Math.floor(index / (across * down)) }];
  }).flat();
}

function reversedBits(byte: number): number {
  let reversed = 0;
  for (let bit = 0; bit < 8; bit++) reversed = (reversed << 1) | ((byte >> bit) & 1);
  return reversed;
}

/** Adds to each value the one `stride` before it in its row. Whole numbers wrap round. */
function accumulate(
  values: Uint8Array | Uint16Array | Uint32Array | BigUint64Array,
  row: number,
  stride: number,
): void {
  // The sum is the same expression for numbers and big integers.
  const numbers = values as Uint32Array;
  for (let start = 0; start < values.length; start += row) {
    for (let i = start + stride; i < start + row; i++) numbers[i] += numbers[i - stride];
  }
}

/** Little-endian samples. The floating-point predictor stores a row's most significant bytes first, then the next. */
function withoutPredictor(stored: Uint8Array, { directory, bits, rowBytes, isPlanar, samples }: Page): Uint8Array {
  const predictor = directory.fields.Predictor?.[0] || PREDICTOR.none;
  const [width, stride] = [bits / 8, isPlanar ? 1 : samples];
  const swaps = directory.bigEndian && width > 1;
  if (predictor === PREDICTOR.none && !swaps) return stored;
  if (predictor > PREDICTOR.floatingPoint)
    throw new Unreadable(`uses the predictor ${predictor}, which MongeReg does not read from TIFF.`);
  const bytes = Buffer.from(new Uint8Array(stored).buffer);
  const row = rowBytes / width;
  if (predictor === PREDICTOR.floatingPoint) {
    accumulate(bytes, rowBytes, stride);
    return bytes.map((_, at) => {
      const within = at % rowBytes;
      return bytes[at - within + (width - 1 - (within % width)) * row + Math.floor(within / width)];
    });
  }
  if (swaps) bytes[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
  const Words = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array }[width as 1];
  if (predictor === PREDICTOR.differences) accumulate(new Words(bytes.buffer), row, stride);
  return bytes;
}

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? (fraction ? NaN : Infinity) : (exponent ? 1 + fraction : 2 * fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

/** Samples of any number of bits follow each other from the most significant bit, and each row starts a byte. */
function unpackBits(bytes: Uint8Array, page: Page): Float32Array {
  const { bits, rowBytes, directory } = page;
  const row = page.blockWidth * (page.isPlanar ? 1 : page.samples);
  const range = 2 ** bits;
  const isLittleEndian = bits === 24 && !directory.bigEndian;
  return new Float32Array((bytes.length / rowBytes) * row).map((_, i) => {
    const first = (i % row) * bits;
    const start = Math.floor(i / row) * rowBytes + (first >> 3);
    const count = Math.ceil(((first & 7) + bits) / 8);
    let word = 0;
    for (let at = 0; at < count; at++) word = 256 * word + bytes[start + (isLittleEndian ? count - 1 - at : at)];
    const value = Math.floor(word / (1 << (8 * count - (first & 7) - bits))) % range;
    return page.sampleFormat === 2 && value >= range / 2 ? value - range : value;
  });
}

function valuesOf(bytes: Uint8Array, page: Page, largeIds?: LargeIds): Float32Array {
  const type = sampleTypeOf(page);
  if (page.bits === 8 * bytesPerSample(type))
    return decodeSamples(withoutPredictor(bytes, page), type, false, largeIds);
  return type === 'float32'
    ? decodeSamples(withoutPredictor(bytes, page), 'uint16').map(fromHalf)
    : unpackBits(bytes, page);
}

function place(values: Float32Array, block: Block, page: Page, planes: Float32Array[]): void {
  const targets = page.isPlanar ? [planes[block.sample]] : planes;
  const columns = Math.min(page.blockWidth, page.width - block.x);
  for (let row = 0; row < Math.min(block.rows, page.height - block.y); row++) {
    const [from, to] = [row * page.blockWidth * targets.length, (block.y + row) * page.width + block.x];
    if (targets.length === 1) targets[0].set(values.subarray(from, from + columns), to);
    else
      targets.forEach((plane, sample) => {
        for (let x = 0; x < columns; x++) plane[to + x] = values[from + x * targets.length + sample];
      });
  }
}

export function readBlocks(page: Page, largeIds?: LargeIds): Promise<Float32Array[]> {
  const { name, decode } = codecOf(page.compression);
  const blocks = blocksOf(page);
  const planes = Array.from({ length: page.samples }, () => new Float32Array(page.width * page.height));
  const reverses = page.directory.fields.FillOrder?.[0] === LOWEST_BIT_FIRST;
  return withRanges(page.directory.file, async (readAt) => {
    for (const block of blocks) {
      const [stored, length] = [readAt(block.offset, block.length), block.rows * page.rowBytes];
      if (reverses) stored.set(stored.map(reversedBits));
      const values = await decoding(`${name} data`, async () => {
        const bytes = await decode!(stored, length, page);
        if (bytes.length < length) throw truncated(length, bytes.length);
        return valuesOf(bytes.subarray(0, length), page, largeIds);
      });
      place(values, block, page, planes);
    }
    return planes;
  });
}
