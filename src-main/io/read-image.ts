import { basename, resolve } from 'node:path';
import type { Grid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { type Vector, add, product, scale } from '../../src-solver/image/matrix.js';
import { type Statistics, statisticsOf } from '../../src-solver/image/statistics.js';
import type { Warning } from '../../src-solver/registration.js';
import { type OpenOptions, openStored } from './detect.js';
import { Unreadable, reading } from './file-errors.js';
import { gridFrom } from './geometry.js';
import { type ChannelChoice, channelNames, toGrey } from './grey.js';
import { type SampleType, splitChannels } from './samples.js';
import type { Layout, StoredImage } from './stored-image.js';

/** Which part of a file or folder is the image. Frames and slices count from 0. */
export interface ImageChoice extends Pick<OpenOptions, 'series'> {
  /** Luminance by default. */
  channel?: ChannelChoice;
  frame?: number;
  /** One slice of a volume, across the given axis of its array, as a 2D image. */
  slice?: { axis: number; index: number };
}

export type ReadOptions = ImageChoice & OpenOptions;

/** Plain data. The statistics are of `OpenedImage.image`. */
export interface ImageInfo extends Grid {
  /** As stored, before any rescale. */
  type: SampleType;
  min: number;
  max: number;
  mean: number;
  format: string;
  channels: string[];
  frames: number;
  unit?: 'HU';
}

export interface OpenedImage {
  /** What is registered: luminance or the chosen channel, with every value finite. */
  image: Image;
  /** All channels of the chosen frame. With `layout`, they can go to `writeImage`. */
  channels: Image[];
  layout: Layout;
  info: ImageInfo;
  warnings: Warning[];
  /** Every file that was read. */
  files: string[];
}

/** Above this, float32 no longer holds every whole number. */
const LARGEST_EXACT = 2 ** 24;

const WITHHELD_NAME = 'DICOM (name withheld)';

function checkIndex(what: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw new Unreadable(
    `has no ${what} ${index}. ${count === 1 ? `Its only ${what} is 0` : `Its ${what}s are 0 to ${count - 1}`}.`,
  );
}

async function readPlanes(
  stored: StoredImage,
  { frame = 0, slice }: ImageChoice,
): Promise<{ grid: Grid; planes: Float32Array[] }> {
  checkIndex('frame', frame, stored.frames);
  const { size, placement } = stored;
  if (!slice) return { grid: gridFrom(size, placement), planes: await stored.readFrame(frame) };
  const { axis, index } = slice;
  if (![0, 1, 2].includes(axis)) throw new Unreadable(`has no axis ${axis}.`);
  checkIndex('slice', index, size[axis]);
  const origin = add(placement.origin, scale(placement.steps[axis], index));
  const cut = (plane: Float32Array): Float32Array =>
    splitChannels(plane, size[axis], product(size.slice(0, axis)))[index].slice();
  return {
    grid: gridFrom(size.with(axis, 1), { ...placement, origin }),
    planes: (await stored.readFrame(frame)).map(cut),
  };
}

/** The median of the first and last rows where most of them are known, and otherwise the lower of zero and the minimum. */
function fillValue(values: Float32Array, [width]: Vector, min: number): number {
  const border = Float32Array.from([...values.subarray(0, width), ...values.subarray(-width)].filter(Number.isFinite));
  return border.length > width ? border.sort()[border.length >> 1] : Math.min(0, min);
}

function withoutMissing(
  values: Float32Array,
  grid: Grid,
  { min, missing }: Statistics = statisticsOf(values),
): Float32Array {
  if (missing === 0) return values;
  const fill = fillValue(values, grid.size, min);
  return values.map((value) => (Number.isFinite(value) ? value : fill));
}

function notesOn(stored: StoredImage, choice: ImageChoice, channels: number, { min, max }: Statistics): string[] {
  const notes = [...(stored.notes ?? [])];
  if (stored.frames > 1 && choice.frame === undefined)
    notes.push(`has ${stored.frames} frames. The first is used unless you choose a frame.`);
  if (stored.layout === 'channels' && choice.channel === undefined)
    notes.push(`has ${channels} channels. The first is used unless you choose a channel.`);
  if (/int(32|64)/.test(stored.type) && Math.max(max, -min) > LARGEST_EXACT) {
    notes.push(`has whole numbers beyond ${LARGEST_EXACT.toLocaleString('en')}, which are rounded to seven digits.`);
  }
  return notes;
}

/** Reads a file or a DICOM folder, with all that is known about it. */
export function openImage(path: string, options: ReadOptions = {}): Promise<OpenedImage> {
  return reading(options.name ?? path, async () => {
    const stored = await openStored(path, options);
    const given = options.name ?? basename(resolve(path));
    const name = (await stored.revealsPatient?.(given)) ? WITHHELD_NAME : given;
    const { format, type, layout, frames, files, unit } = stored;
    const { grid, planes } = await readPlanes(stored, options);
    const grey = toGrey(stored, planes, options.channel);
    const statistics = statisticsOf(grey);
    const { min, max, mean, missing } = statistics;
    if (missing === grey.length) throw new Unreadable('holds no numbers: every pixel is NaN or infinite.');

    const warnings = notesOn(stored, options, planes.length, statistics).map((note): Warning => ({
      code: 'input',
      message: `${name} ${note}`,
    }));
    if (missing > 0) {
      const message = `${name} has NaN or infinite values at ${missing} of its pixels. They count as background.`;
      warnings.push({ code: 'missing-values', message });
    }
    const imageOf = (data: Float32Array): Image => ({ grid, data, name, ...(unit && { unit }) });
    const image = imageOf(withoutMissing(grey, grid, statistics));
    const channels = planes.map((plane) =>
      plane === grey ? image : imageOf(type.startsWith('float') ? withoutMissing(plane, grid) : plane),
    );
    const info = { ...grid, type, min, max, mean, format, channels: channelNames(layout, planes.length), frames, unit };
    return { image, channels, layout, info, warnings, files };
  });
}

export async function readImage(path: string, options: ReadOptions = {}): Promise<Image> {
  return (await openImage(path, options)).image;
}
