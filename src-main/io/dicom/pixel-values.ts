// From stored numbers to what they stand for: rescaled grey values, or red, green and blue.
import type { DataSet } from 'dicom-parser';
import { statisticsOf } from '../../../src-solver/image/statistics.js';
import { rescale } from '../stored/samples.js';
import { groupFor, itemOf, numberOf } from './attributes.js';
import type { Dicom } from './dataset.js';
import { lookUp } from './look-up-table.js';
import type { PixelFormat } from './pixel-format.js';
import { realWorldValues } from './real-world-values.js';
import { storedValues } from './stored-values.js';
import { PALETTE_TAGS, TAG } from './tags.js';

const AIR_HU = -1000;

export function isHounsfield(data: DataSet): boolean {
  const scale = groupFor(data, 0, TAG.rescaleGroup);
  const declared = scale.string(TAG.rescaleType);
  const isScout = data.string(TAG.imageType)?.includes('LOCALIZER');
  if (data.string(TAG.modality) !== 'CT' || isScout || data.uint16(TAG.samplesPerPixel) === 3) return false;
  return declared ? declared === 'HU' : numberOf(scale, TAG.rescaleIntercept) !== undefined;
}

function fromYbr([luma, blue, red]: Float32Array[], { bitsStored }: PixelFormat): Float32Array[] {
  const middle = 2 ** (bitsStored - 1);
  const mixed = (ofBlue: number, ofRed: number): Float32Array =>
    luma.map((y, i) =>
      Math.min(2 * middle - 1, Math.max(0, Math.round(y + ofBlue * (blue[i] - middle) + ofRed * (red[i] - middle)))),
    );
  return [mixed(0, 1.402), mixed(-0.344_136, -0.714_136), mixed(1.772, 0)];
}

/** Where padding lies: runs of its values from either end of a row. Inside the body, the same number is a measurement. */
function findPadding(values: Float32Array, data: DataSet, { width, isSigned }: PixelFormat): Uint8Array | undefined {
  const [value, limit = value] = [TAG.paddingValue, TAG.paddingLimit].map((tag) =>
    isSigned ? data.int16(tag) : data.uint16(tag),
  );
  if (value === undefined || limit === undefined) return undefined;
  const isPadding = (at: number): boolean =>
    values[at] >= Math.min(value, limit) && values[at] <= Math.max(value, limit);
  const padding = new Uint8Array(values.length);
  for (let start = 0; start < values.length; start += width) {
    for (let at = start; at < start + width && isPadding(at); at++) padding[at] = 1;
    for (let at = start + width - 1; at >= start && isPadding(at); at--) padding[at] = 1;
  }
  return padding;
}

/** The modality's table or rescale. A dose has a factor of its own, which some writers repeat as a slope. */
function modalityValues(stored: Float32Array, data: DataSet, format: PixelFormat, frame: number): Float32Array {
  const lut = itemOf(data, TAG.modalityLut);
  const tags = { descriptor: TAG.lutDescriptor, table: TAG.lutData };
  const values = lut ? lookUp(stored, lut, tags, format.isSigned) : stored;
  if (format.photometric === 'MONOCHROME1' && !isHounsfield(data)) {
    const bits = lut?.uint16(TAG.lutDescriptor, 2) ?? format.bitsStored;
    rescale(values, -1, format.isSigned && !lut ? -1 : 2 ** bits - 1);
  }
  const scale = groupFor(data, frame, TAG.rescaleGroup);
  const doseScaling = numberOf(data, TAG.doseGridScaling);
  if (doseScaling) rescale(values, doseScaling, 0);
  else if (!lut) rescale(values, numberOf(scale, TAG.rescaleSlope) || 1, numberOf(scale, TAG.rescaleIntercept) ?? 0);
  return values;
}

function greyValues(stored: Float32Array, data: DataSet, format: PixelFormat, frame: number): Float32Array {
  const padding = findPadding(stored, data, format);
  const isHu = isHounsfield(data);
  const mapped = isHu ? undefined : realWorldValues(stored, data, frame, format.isSigned);
  const values = mapped ?? modalityValues(stored, data, format, frame);
  if (padding) {
    const empty = isHu ? AIR_HU : Math.min(0, statisticsOf(values).min);
    for (let i = 0; i < values.length; i++) if (padding[i] && values[i] > empty) values[i] = empty;
  }
  return values;
}

export async function frameValues(dicom: Dicom, format: PixelFormat, frame: number): Promise<Float32Array[]> {
  const planes = await storedValues(dicom, format, frame);
  if (format.photometric === 'PALETTE COLOR')
    return PALETTE_TAGS.map((tags) => lookUp(planes[0], dicom.data, tags, format.isSigned));
  if (format.photometric.startsWith('YBR_FULL')) return fromYbr(planes, format);
  return planes.length === 1 ? [greyValues(planes[0], dicom.data, format, frame)] : planes;
}
