import type { DataSet } from 'dicom-parser';
import { Unreadable } from '../files/file-errors.js';
import { checkSize } from '../files/limits.js';
import type { SampleType } from '../stored/samples.js';
import { numberOf } from './attributes.js';
import { TAG } from './tags.js';

export interface PixelFormat {
  width: number;
  height: number;
  frames: number;
  samples: number;
  bitsAllocated: number;
  bitsStored: number;
  highBit: number;
  isSigned: boolean;
  isPlanar: boolean;
  photometric: string;
  type: SampleType;
}

const SAMPLES: [photometric: RegExp, samples: number][] = [
  [/^(MONOCHROME[12]|PALETTE COLOR)$/, 1],
  [/^(RGB|YBR_(FULL|FULL_422|ICT|RCT))$/, 3],
];

function typeOf(data: DataSet, bits: number, isSigned: boolean): SampleType {
  if (!data.elements[TAG.pixelData]) return data.elements[TAG.floatPixelData] ? 'float32' : 'float64';
  if (![1, 8, 16, 32].includes(bits))
    throw new Unreadable(`packs its pixels in ${bits} bits, which MongeReg does not read.`);
  return `${isSigned ? '' : 'u'}int${Math.max(8, bits)}` as SampleType;
}

export function pixelFormatOf(data: DataSet): PixelFormat {
  const [width, height] = [data.uint16(TAG.columns) ?? 0, data.uint16(TAG.rows) ?? 0];
  const samples = data.uint16(TAG.samplesPerPixel) ?? 1;
  const frames = numberOf(data, TAG.numberOfFrames) || 1;
  checkSize([width, height], samples, frames);
  const photometric = data.string(TAG.photometric) ?? 'MONOCHROME2';
  if (!SAMPLES.some(([names, count]) => names.test(photometric) && count === samples)) {
    throw new Unreadable(
      `has ${samples} samples a pixel in the colour model ${photometric}, which MongeReg does not read.`,
    );
  }
  const bitsAllocated = data.uint16(TAG.bitsAllocated) ?? 0;
  const bitsStored = Math.min(data.uint16(TAG.bitsStored) || bitsAllocated, bitsAllocated);
  const highBit = Math.min(Math.max(data.uint16(TAG.highBit) ?? 0, bitsStored - 1), bitsAllocated - 1);
  const isSigned = data.uint16(TAG.pixelRepresentation) === 1;
  const isPlanar = data.uint16(TAG.planarConfiguration) === 1;
  const type = typeOf(data, bitsAllocated, isSigned);
  return { width, height, frames, samples, bitsAllocated, bitsStored, highBit, isSigned, isPlanar, photometric, type };
}

export function isColour({ photometric }: PixelFormat): boolean {
  return !photometric.startsWith('MONOCHROME');
}
