// Baseline TIFF, a page to a slice. libvips cannot be given signed or float samples unchanged.
import { isPlain } from '../../../../src-solver/image/calibration.js';
import { type Grid, size3 } from '../../../../src-solver/image/grid.js';
import { type Vector, scale } from '../../../../src-solver/image/matrix.js';
import { millimetresPer } from '../../stored/geometry.js';
import { bytesPerSample, encodeVoxels } from '../../stored/samples.js';
import { type Encoded, type FramesToStore, type ImageToStore, secondsOf } from '../../stored/stored-image.js';

const TEXT = 2;
const SHORT = 3;
const LONG = 4;
const RATIONAL = 5;
const FILE_HEADER_BYTES = 8;
const LARGEST_OFFSET = 2 ** 32 - 1;
const ARRAYS = { [TEXT]: Uint8Array, [SHORT]: Uint16Array, [LONG]: Uint32Array, [RATIONAL]: Uint32Array };
const NO_RESOLUTION_UNIT = 1;

type Entry = [tag: number, fieldType: keyof typeof ARRAYS, values: number[]];

function asRational(value: number): number[] {
  const denominator = Math.max(1, Math.floor(LARGEST_OFFSET / Math.max(1, value)));
  return [Math.round(value * denominator), denominator];
}

function entriesFor(
  { grid, planes, layout, type }: ImageToStore,
  start: number,
  length: number,
  description?: string,
  pixelSize?: Vector,
): Entry[] {
  const colours = layout.startsWith('rgb') ? 3 : 1;
  const sampleFormat = type.startsWith('float') ? 3 : type.startsWith('int') ? 2 : 1;
  const tags: Record<string, Entry> = {
    imageWidth: [256, LONG, [grid.size[0]]],
    imageLength: [257, LONG, [grid.size[1]]],
    bitsPerSample: [258, SHORT, planes.map(() => 8 * bytesPerSample(type))],
    compression: [259, SHORT, [1]],
    photometric: [262, SHORT, [colours === 3 ? 2 : 1]],
    // Its end is marked by a zero, and what follows it must start at an even byte.
    description: [
      270,
      TEXT,
      description ? [...Buffer.from(description + '\0'.repeat(2 - (description.length % 2)))] : [],
    ],
    stripOffsets: [273, LONG, [start]],
    samplesPerPixel: [277, SHORT, [planes.length]],
    rowsPerStrip: [278, LONG, [grid.size[1]]],
    stripByteCounts: [279, LONG, [length]],
    xResolution: [282, RATIONAL, pixelSize ? asRational(1 / pixelSize[0]) : []],
    yResolution: [283, RATIONAL, pixelSize ? asRational(1 / pixelSize[1]) : []],
    planarConfiguration: [284, SHORT, [1]],
    resolutionUnit: [296, SHORT, pixelSize ? [NO_RESOLUTION_UNIT] : []],
    extraSamples: [338, SHORT, planes.slice(colours).map(() => (layout === 'channels' ? 0 : 2))],
    sampleFormat: [339, SHORT, planes.map(() => sampleFormat)],
  };
  return Object.values(tags).filter(([, , values]) => values.length > 0);
}

/** A page's directory at `position`, followed by the values that do not fit in their entries. */
function directory(entries: Entry[], position: number, isLast: boolean): Buffer {
  const table = Buffer.alloc(2 + 12 * entries.length + 4);
  const overflow: Buffer[] = [];
  let end = position + table.length;
  table.writeUInt16LE(entries.length);
  entries.forEach(([tag, fieldType, values], index) => {
    const at = 2 + 12 * index;
    const bytes = Buffer.from(ARRAYS[fieldType].from(values).buffer);
    table.writeUInt16LE(tag, at);
    table.writeUInt16LE(fieldType, at + 2);
    table.writeUInt32LE(fieldType === RATIONAL ? values.length / 2 : values.length, at + 4);
    if (bytes.length <= 4) return void bytes.copy(table, at + 8);
    table.writeUInt32LE(end, at + 8);
    overflow.push(bytes);
    end += bytes.length;
  });
  table.writeUInt32LE(isLast ? 0 : end, table.length - 4);
  return Buffer.concat([table, ...overflow]);
}

/** All that comes before the pixels. Past 4 GiB only the first page has a directory, as ImageJ does it. */
function head(page: ImageToStore, pages: number, description?: string, pixelSize?: Vector): Buffer {
  const pageBytes = page.grid.size[0] * page.grid.size[1] * page.planes.length * bytesPerSample(page.type);
  const entries = (index: number, start: number): Entry[] =>
    entriesFor(page, start + index * pageBytes, pageBytes, index === 0 ? description : undefined, pixelSize);
  const [firstBytes, otherBytes] = [0, 1].map((index) => directory(entries(index, 0), 0, true).length);
  const listed = FILE_HEADER_BYTES + pages * (firstBytes + pageBytes) > LARGEST_OFFSET ? 1 : pages;
  const positionOf = (index: number): number =>
    FILE_HEADER_BYTES + (index > 0 ? firstBytes + (index - 1) * otherBytes : 0);
  const directories = Array.from({ length: listed }, (_, index) =>
    directory(entries(index, positionOf(listed)), positionOf(index), index === listed - 1),
  );
  return Buffer.concat([Buffer.from('II*\0\x08\0\0\0', 'latin1'), ...directories]);
}

export function encodeTiff(image: ImageToStore): Encoded {
  return [head(image, size3(image.grid)[2]), encodeVoxels(image)];
}

/** In the unit that the image came in. ImageJ gives the origin in pixels. */
function calibrationOf(grid: Grid): { entries?: Record<string, string | number>; pixelSize?: Vector } {
  if (isPlain(grid) && !grid.unit) return {};
  const given = grid.unit === 'µm' ? 'micron' : (grid.unit ?? '');
  const unit = millimetresPer(given) && /^[a-z]+$/i.test(given) ? given : 'mm';
  const pixelSize = scale(grid.spacing, 1 / millimetresPer(unit)!);
  const origins = grid.origin.flatMap((start, axis) =>
    start ? [[`${'xyz'[axis]}origin`, -start / grid.spacing[axis]]] : [],
  );
  return {
    entries: { unit, ...(pixelSize[2] && { spacing: pixelSize[2] }), ...Object.fromEntries(origins) },
    pixelSize,
  };
}

/** An ImageJ hyperstack. Colour of 8 or 16 bits stays within a page. ImageJ needs a page each for any other channels. */
export async function* encodeTiffFrames({ first, count, step, frames }: FramesToStore): AsyncGenerator<Uint8Array> {
  const [width, height, slices] = size3(first.grid);
  const isColour = first.layout.startsWith('rgb') && (first.type === 'uint8' || first.type === 'uint16');
  const channels = isColour ? 1 : first.planes.length;
  const images = channels * slices * count;
  const { entries: calibration, pixelSize } = calibrationOf(first.grid);
  const entries = {
    ImageJ: '1.11a',
    images,
    channels,
    slices,
    frames: count,
    hyperstack: true,
    ...(channels > 1 && { mode: 'composite' }),
    ...calibration,
    ...(step && { finterval: secondsOf(step) }),
  };
  const description = Object.entries(entries).map(([name, value]) => `${name}=${value}\n`);
  const page: ImageToStore = isColour ? first : { ...first, planes: [first.planes[0]], layout: 'grey' };
  yield head(page, images, description.join(''), pixelSize);
  for await (const frame of frames) {
    if (channels === 1) yield encodeVoxels(frame);
    for (let start = 0; channels > 1 && start < frame.planes[0].length; start += width * height) {
      for (const plane of frame.planes)
        yield encodeVoxels({ ...frame, planes: [plane.subarray(start, start + width * height)] });
    }
  }
}
