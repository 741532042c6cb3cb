// What a directory says of its pixels.
import { Unreadable } from '../../files/file-errors.js';
import type { SampleType } from '../../stored/samples.js';
import type { Directory } from './directories.js';

export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3 };

export interface Page {
  directory: Directory;
  width: number;
  height: number;
  samples: number;
  bits: number;
  /** 1 unsigned, 2 signed, 3 floating point. */
  sampleFormat: number;
  photometric: number;
  compression: number;
  /** Each sample has strips or tiles of its own. */
  isPlanar: boolean;
  isTiled: boolean;
  /** A block is a strip or a tile. */
  blockWidth: number;
  blockHeight: number;
  rowBytes: number;
  blockBytes: number;
  offsets: Float64Array;
  lengths: Float64Array;
}

export function pageOf(directory: Directory): Page {
  const { fields } = directory;
  const first = (tag: keyof typeof fields, fallback: number): number => fields[tag]?.[0] ?? fallback;
  const [width, height] = [first('ImageWidth', 0), first('ImageLength', 0)];
  const [samples, bits] = [first('SamplesPerPixel', 1), first('BitsPerSample', 1)];
  const isPlanar = samples > 1 && first('PlanarConfiguration', 1) === 2;
  const blockWidth = first('TileWidth', width);
  const blockHeight = first('TileLength', Math.min(first('RowsPerStrip', height) || height, height));
  const rowBytes = Math.ceil((blockWidth * (isPlanar ? 1 : samples) * bits) / 8);
  const blockBytes = rowBytes * blockHeight;
  const compression = first('Compression', 1);
  const offsets = fields.TileOffsets ?? fields.StripOffsets ?? new Float64Array();
  return {
    directory,
    width,
    height,
    samples,
    bits,
    sampleFormat: first('SampleFormat', 1),
    photometric: first('Photometric', PHOTOMETRIC.blackIsZero),
    compression,
    isPlanar,
    isTiled: fields.TileWidth !== undefined,
    blockWidth,
    blockHeight,
    rowBytes,
    blockBytes,
    offsets,
    lengths: fields.TileByteCounts ?? fields.StripByteCounts ?? offsets.map(() => blockBytes),
  };
}

/** Equal for pages that can be stacked. */
export function formOf({ width, height, samples, bits, sampleFormat, directory }: Page): string {
  return [width, height, samples, bits, sampleFormat, directory.fields.Orientation?.[0] ?? 1].join();
}

export function sampleTypeOf({ bits, sampleFormat, directory }: Page): SampleType {
  const refuse = (what: string): never => {
    throw new Unreadable(`holds ${what}, which MongeReg does not read from TIFF.`);
  };
  if (sampleFormat > 4) refuse('complex numbers');
  if ((directory.fields.ImageDepth?.[0] ?? 1) > 1) refuse('pages that have a depth');
  if (directory.fields.BitsPerSample?.some((other) => other !== bits)) refuse('channels of different bit depths');
  if (sampleFormat === 3)
    return bits === 64 ? 'float64' : [16, 32].includes(bits) ? 'float32' : refuse(`${bits}-bit floats`);
  if (!Number.isInteger(bits) || bits < 1 || (bits > 32 && bits !== 64)) refuse(`${bits}-bit whole numbers`);
  return `${sampleFormat === 2 ? '' : 'u'}int${[8, 16, 32, 64].find((width) => bits <= width)}` as SampleType;
}

/** The page that lies `count` pages further on in a run of raw pixels, which has one directory for them all. */
export function pageAfter(page: Page, count: number): Page {
  return { ...page, offsets: page.offsets.map((offset) => offset + count * rawLength(page)) };
}

function rawLength({ rowBytes, height, isPlanar, samples }: Page): number {
  return rowBytes * height * (isPlanar ? samples : 1);
}

/** How many pages the file has room for from this one on, if they are raw and follow each other. */
export function runLength(page: Page): number {
  if (page.compression !== 1 || page.isTiled) return 1;
  return Math.floor((page.directory.file.length - page.offsets[0]) / rawLength(page));
}
