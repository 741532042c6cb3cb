// From a page's stored values to its channels: colour tables, inversion, alpha and orientation.
import { Unreadable } from '../../files/file-errors.js';
import type { LargeIds } from '../../stored/large-ids.js';
import type { SampleType } from '../../stored/samples.js';
import { type Layout, PICTURE_LAYOUTS, type Purpose, type StoredLabel } from '../../stored/stored-image.js';
import { decodePicture } from '../picture.js';
import { blocksOf, readBlocks } from './blocks.js';
import { codecOf, unsupported } from './codecs.js';
import { PHOTOMETRIC, type Page, sampleTypeOf } from './page.js';

const FIRST_TRANSPOSED_ORIENTATION = 5;
const PREMULTIPLIED = 1;
/** CMYK, YCbCr and CIELAB. */
const OTHER_COLOUR_MODELS = [5, 6, 8];

export interface PageReader {
  size: [number, number];
  type: SampleType;
  layout: Layout;
  channels: number;
  labels?: StoredLabel[];
  read(page: Page, largeIds?: LargeIds): Promise<Float32Array[]>;
}

/** Turns a plane as the Orientation field says, which counts as EXIF does. */
function upright(plane: Float32Array, { width, height }: Page, orientation: number): Float32Array {
  if (!(orientation >= 2 && orientation <= 8)) return plane;
  const transposes = orientation >= FIRST_TRANSPOSED_ORIENTATION;
  const [mirrorsX, mirrorsY] = [[2, 3, 7, 8].includes(orientation), [3, 4, 6, 7].includes(orientation)];
  const row = transposes ? height : width;
  return plane.map((_, i) => {
    const [across, down] = [i % row, Math.floor(i / row)];
    const [x, y] = transposes ? [down, across] : [across, down];
    return plane[(mirrorsY ? height - 1 - y : y) * width + (mirrorsX ? width - 1 - x : x)];
  });
}

/** In 8 bits. The table is meant to have 16, but some writers give it 8. */
function paletteOf({ directory, bits }: Page): number[][] {
  const table = directory.fields.ColorMap;
  if (table?.length !== 3 * 2 ** bits) throw new Unreadable('is corrupt: its colour table does not fit its pixels.');
  const shift = table.some((level) => level > 255) ? 8 : 0;
  return Array.from({ length: 2 ** bits }, (_, index) => [0, 1, 2].map((c) => table[c * 2 ** bits + index] >> shift));
}

function layoutOf(channels: number, colours: number, hasAlpha: boolean): Layout {
  return channels === colours + Number(hasAlpha) ? PICTURE_LAYOUTS[channels - 1] : 'channels';
}

/** For the codecs and colour models of photographs and scans. */
function libvipsReader(first: Page, type: SampleType, hasAlpha: boolean): Omit<PageReader, 'size'> {
  const { photometric, bits, samples } = first;
  const { name } = codecOf(first.compression);
  if (photometric > PHOTOMETRIC.palette && !OTHER_COLOUR_MODELS.includes(photometric))
    throw new Unreadable(`has the colour model ${photometric}, which MongeReg does not read from TIFF.`);
  const channels = (photometric > PHOTOMETRIC.blackIsZero ? 3 : 1) + Number(hasAlpha);
  const isOrdinary = type.startsWith('uint') && [1, 8, 16].includes(bits) && !(name === 'JPEG' && bits > 8);
  if (!isOrdinary || (photometric <= PHOTOMETRIC.rgb && samples !== channels) || /Zstandard|LZMA|LERC/.test(name))
    throw unsupported(`${name} in ${samples} channels of ${bits} bits and the colour model ${photometric}`);
  const read = (page: Page): Promise<Float32Array[]> => {
    blocksOf(page);
    const { file, index, childIndex: subifd = -1 } = page.directory;
    return decodePicture(file.path, `TIFF ${name}`, channels, bits === 16, {
      page: index,
      tiff: { subifd },
      unlimited: true,
    });
  };
  return { type, channels, layout: PICTURE_LAYOUTS[channels - 1], read };
}

/** @param holdsMeasurements A colour table or an inversion is then only a setting of the display. */
export function pageReader(first: Page, holdsMeasurements: boolean, as?: Purpose): PageReader {
  const { width, height, bits, samples, photometric, directory } = first;
  const type = sampleTypeOf(first);
  const [orientation = 1, extra = 0] = [directory.fields.Orientation?.[0], directory.fields.ExtraSamples?.[0]];
  const size: [number, number] = orientation >= FIRST_TRANSPOSED_ORIENTATION ? [height, width] : [width, height];
  if (!codecOf(first.compression).decode || photometric > PHOTOMETRIC.palette)
    return { size, ...libvipsReader(first, type, extra > 0) };

  const stored = async (page: Page, largeIds?: LargeIds): Promise<Float32Array[]> =>
    (await readBlocks(page, largeIds)).map((plane) => upright(plane, page, orientation));
  const layout = layoutOf(samples, photometric === PHOTOMETRIC.rgb ? 3 : 1, extra > 0);
  const plain: PageReader = { size, type, layout, channels: samples, read: stored };

  if (photometric === PHOTOMETRIC.palette) {
    if (holdsMeasurements && as !== 'labels') return plain;
    const palette = paletteOf(first);
    if (as === 'labels' || (as === 'mask' && !palette.some((colour) => !colour.some(Boolean)))) {
      return { ...plain, labels: samples === 1 ? palette.map((colour, id) => ({ id, colour })) : undefined };
    }
    const read = async (page: Page): Promise<Float32Array[]> => {
      const [indices, ...rest] = await stored(page);
      const colours = [0, 1, 2].map((c) => indices.map((index) => palette[index]?.[c] ?? 0));
      return layout === 'grey-alpha' ? [...colours, rest[0]] : colours;
    };
    const channels = layout === 'grey-alpha' ? 4 : 3;
    return { size, type: 'uint8', layout: PICTURE_LAYOUTS[channels - 1], channels, read };
  }

  if (holdsMeasurements || !type.startsWith('uint') || bits > 16 || (as === 'labels' && bits > 1)) return plain;
  const white = 2 ** bits - 1;
  const [inverts, stretches] = [photometric === PHOTOMETRIC.whiteIsZero, [1, 2, 4].includes(bits)];
  const read = async (page: Page): Promise<Float32Array[]> => {
    let planes = await stored(page);
    const alpha = layout.endsWith('a') ? planes.at(-1) : undefined;
    if (alpha && extra === PREMULTIPLIED) {
      const divided = (value: number, i: number): number =>
        Math.min(white, Math.round((value * white) / alpha[i]) || 0);
      planes = planes.map((plane) => (plane === alpha ? plane : plane.map(divided)));
    }
    if (inverts) planes[0] = planes[0].map((value) => white - value);
    return stretches ? planes.map((plane) => plane.map((value) => (value * 255) / white)) : planes;
  };
  return { ...plain, read };
}
