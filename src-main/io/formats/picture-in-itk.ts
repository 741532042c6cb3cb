// ITK takes a picture's print size for its pixel size, and does not turn it as its EXIF orientation says.
import { type Vector, diagonal } from '../../../src-solver/image/matrix.js';
import { type Placement, scalePlacement } from '../stored/geometry.js';
import type { ItkReading } from '../stored/stored-image.js';

/** Millimetres in JFIF's units of density: the inch and the centimetre. */
const JFIF_UNITS: Record<number, number> = { 1: 25.4, 2: 10 };
/** The same in TIFF's numbering. */
const TIFF_UNITS: Record<number, number> = { 2: 25.4, 3: 10 };

const START_OF_SCAN = 0xda;

function spacingFrom(unit: number | undefined, densities: Vector): Vector {
  return unit && densities.every((density) => density > 0) ? densities.map((density) => unit / density) : [1, 1];
}

/** Only the JFIF segment counts, and not the resolution in the EXIF one. */
function jpegSpacing(bytes: Buffer): Vector {
  for (let at = 2; at + 16 <= bytes.length && bytes[at + 1] !== START_OF_SCAN; at += 2 + bytes.readUInt16BE(at + 2)) {
    if (bytes.toString('latin1', at + 4, at + 9) === 'JFIF\0')
      return spacingFrom(JFIF_UNITS[bytes[at + 11]], [bytes.readUInt16BE(at + 12), bytes.readUInt16BE(at + 14)]);
  }
  return [1, 1];
}

/** Only the sCAL chunk counts, whatever its unit, and not the dpi in the pHYs one. */
function pngSpacing(bytes: Buffer): Vector {
  for (let at = 8; at + 8 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const name = bytes.toString('latin1', at + 4, at + 8);
    if (name === 'IDAT') break;
    if (name !== 'sCAL') continue;
    const steps = bytes
      .toString('latin1', at + 9, at + 8 + bytes.readUInt32BE(at))
      .split('\0')
      .map(Number);
    if (steps.length === 2 && steps.every((step) => step > 0)) return steps;
  }
  return [1, 1];
}

/** From the pixels of an upright picture of this size to those that the file stores. */
function storedPixels(orientation: number, [width, height]: Vector): Placement {
  const backwards = [[2, 3, 6, 7].includes(orientation), [3, 4, 7, 8].includes(orientation)];
  const signs = backwards.map((isBackwards) => (isBackwards ? -1 : 1));
  const origin = [width, height].map((length, axis) => (backwards[axis] ? length - 1 : 0));
  const swapped = ([x, y]: Vector): number[] => (orientation >= 5 ? [y, x, 0] : [x, y, 0]);
  return { steps: [...diagonal(signs).map(swapped), [0, 0, 1]], origin: swapped(origin) };
}

export function pictureInItk(bytes: Buffer, format: 'PNG' | 'JPEG', size: Vector, orientation: number = 1): ItkReading {
  const spacing = format === 'PNG' ? pngSpacing(bytes) : jpegSpacing(bytes);
  return { placement: scalePlacement(storedPixels(orientation, size), [...spacing, 1]) };
}

/** For a file whose pages are the slices of one image. ITK reads no ImageJ or OME description. */
export function tiffInItk(unit: number | undefined, resolution: Vector): ItkReading {
  return { placement: { steps: diagonal([...spacingFrom(TIFF_UNITS[unit ?? 1], resolution), 1]), origin: [0, 0, 0] } };
}
