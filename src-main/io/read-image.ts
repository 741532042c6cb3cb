import { basename, resolve } from 'node:path';
import { withoutCalibration } from '../../src-solver/image/calibration.js';
import { type Grid, size3 } from '../../src-solver/image/grid.js';
import type { Acquisition, Image } from '../../src-solver/image/image.js';
import type { Label } from '../../src-solver/image/labels.js';
import { type Vector, add, dot, product, scale } from '../../src-solver/image/matrix.js';
import type { ImageSource } from '../../src-solver/image/source.js';
import { type Statistics, statisticsOf } from '../../src-solver/image/statistics.js';
import type { Warning } from '../../src-solver/contract/registration.js';
import { type OpenOptions, openStored } from './detect.js';
import { Unreadable, reading } from './files/file-errors.js';
import { timingFields } from './formats/nifti-fields.js';
import { cross, gridFrom } from './stored/geometry.js';
import { type ChannelChoice, channelNames, toGrey } from './grey.js';
import { type ItkFrame, ONE_SLICE, itkFrameOf } from './stored/itk-reading.js';
import { hasLayers, labelsFromColours, labelsOf, mergeLayers } from './label-planes.js';
import { LARGEST_EXACT, LargeIds, TooManyIds, idStatistics, standIns } from './stored/large-ids.js';
import { meanFrameNote, meanOfLikeFrames } from './mean-frame.js';
import { rectified } from './rectify.js';
import { withRoomFor } from './room.js';
import { type SampleType, rescale, splitChannels } from './stored/samples.js';
import { acquisitionOfSlice, readSidecar } from './sidecar.js';
import type { FrameHeader, Layout, StoredImage } from './stored/stored-image.js';

/** Which part of a file or folder is the image. Frames and slices count from 0. */
export interface ImageChoice extends Pick<OpenOptions, 'series' | 'as'> {
  /** Luminance by default. */
  channel?: ChannelChoice;
  /** `mean` is that of the frames that match the first in contrast. */
  frame?: number | 'mean';
  /** One slice of a volume, across the given axis of its array, as a 2D image. */
  slice?: { axis: number; index: number };
  /** Takes it for a plain picture: spacing 1 and origin 0, along the axes of its array. */
  ignoreCalibration?: boolean;
}

export interface ReadOptions extends ImageChoice, OpenOptions {
  /** Keeps large whole numbers exact, as `as: 'labels'` does. */
  exact?: boolean;
  /** A frame that is all NaN is read as zeros, and not refused. */
  mayBeBlank?: boolean;
}

type OneFrame = ReadOptions & { frame?: number };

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
  /** The labels that the file names. */
  labels?: { id: number; name: string }[];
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
  /** Set where ITK does not place the file as we do. */
  itk?: ItkFrame;
  /** The frames that were averaged. */
  meanOf?: number[];
}

const WITHHELD_NAME = 'DICOM (name withheld)';

function checkIndex(what: string, index: number, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  throw new Unreadable(
    `has no ${what} ${index}. ${count === 1 ? `Its only ${what} is 0` : `Its ${what}s are 0 to ${count - 1}`}.`,
  );
}

function gridOfFrame(stored: StoredImage, { frame = 0, slice, ignoreCalibration }: OneFrame): Grid {
  checkIndex('frame', frame, stored.frames);
  const { axis, index } = slice ?? { axis: 2, index: 0 };
  if (![0, 1, 2].includes(axis)) throw new Unreadable(`has no axis ${axis}.`);
  checkIndex('slice', index, stored.size[axis]);
  const { steps, origin } = stored.framePlacements?.[frame] ?? stored.placement;
  const placed = slice
    ? gridFrom(stored.size.with(axis, 1), { steps, origin: add(origin, scale(steps[axis], index)) })
    : gridFrom(stored.size, { steps, origin });
  const calibrated = stored.lengthUnit ? { ...placed, unit: stored.lengthUnit } : placed;
  return ignoreCalibration ? withoutCalibration(calibrated) : calibrated;
}

async function readPlanes(
  stored: StoredImage,
  { frame = 0, slice }: OneFrame,
  largeIds?: LargeIds,
): Promise<Float32Array[]> {
  const planes = await stored.readFrame(frame, largeIds);
  if (!slice) return planes;
  const [length, run] = [stored.size[slice.axis], product(stored.size.slice(0, slice.axis))];
  return planes.map((plane) => splitChannels(plane, length, run)[slice.index].slice());
}

/** The median of the first and last rows where most of them are known, and otherwise the lower of zero and the minimum. */
function fillValue(values: Float32Array, [width]: Vector, min: number): number {
  const border = Float32Array.from([...values.subarray(0, width), ...values.subarray(-width)].filter(Number.isFinite));
  return border.length > width ? border.sort()[border.length >> 1] : min < 0 ? min : 0;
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

interface Values {
  /** One for each voxel. */
  grey: Float32Array;
  planes: Float32Array[];
  layout: Layout;
  labels?: Label[];
  notes: string[];
}

function valuesOf(
  stored: StoredImage,
  planes: Float32Array[],
  { as, channel }: ImageChoice,
  largeIds?: LargeIds,
): Values {
  const values = { planes, layout: stored.layout, labels: labelsOf(stored.labels, largeIds), notes: [] };
  if (channel === undefined && hasLayers(stored)) {
    const { merged, note } = mergeLayers(planes, values.labels);
    return note
      ? { ...values, grey: merged, notes: [note] }
      : { ...values, grey: merged, planes: [merged], layout: 'grey' };
  }
  if (channel === undefined && as === 'labels' && stored.layout.startsWith('rgb') && stored.type === 'uint8') {
    const { values: grey, labels } = labelsFromColours(planes);
    return { ...values, grey, labels };
  }
  return { ...values, grey: toGrey(stored, planes, channel) };
}

function notesOn(stored: StoredImage, choice: ImageChoice, values: Values, { min, max }: Statistics): string[] {
  const notes = [...(stored.notes ?? []), ...values.notes];
  const differing = stored.framesDifferIn?.length ? `, which differ in ${stored.framesDifferIn.join(' and ')}` : '';
  if (stored.frames > 1 && choice.frame === undefined)
    notes.push(`has ${stored.frames} frames${differing}. The first is used unless you choose a frame.`);
  if (stored.layout === 'channels' && !hasLayers(stored) && choice.channel === undefined)
    notes.push(`has ${values.planes.length} channels. The first is used unless you choose a channel.`);
  if (/int(32|64)/.test(stored.type) && Math.max(max, -min) > LARGEST_EXACT && standIns(values.labels).size === 0) {
    notes.push(`has whole numbers beyond ${LARGEST_EXACT.toLocaleString('en')}, which are rounded to seven digits.`);
  }
  return notes;
}

async function openRectified(path: string, options: ReadOptions): Promise<StoredImage> {
  const stored = await openStored(path, options);
  return rectified(stored, options.as !== undefined || stored.labels !== undefined);
}

async function readOpened(
  stored: StoredImage,
  name: string,
  options: OneFrame,
  recorded?: Acquisition,
): Promise<OpenedImage> {
  const { format, type, frames, files, unit } = stored;
  const isExact = options.as === 'labels' || (options.exact && /int/.test(type) && stored.layout === 'grey');
  const largeIds = isExact ? new LargeIds() : undefined;
  const grid = gridOfFrame(stored, options);
  const read = await withRoomFor(stored, () => readPlanes(stored, options, largeIds));
  if (stored.isDisplacement) read.forEach((plane, axis) => rescale(plane, stored.vectorSigns?.[axis] ?? 1, 0));
  const values = valuesOf(stored, read, options, largeIds);
  const { grey, planes, layout, labels } = values;
  const ids = standIns(labels);
  const statistics = statisticsOf(grey);
  const { missing } = statistics;
  const { min, max, mean } = ids.size > 0 && !missing ? idStatistics([grey], ids) : statistics;
  if (missing === grey.length && !options.mayBeBlank)
    throw new Unreadable('holds no numbers: every pixel is NaN or infinite.');

  const warnings = notesOn(stored, options, values, statistics).map((note): Warning => ({
    code: 'input',
    message: `${name} ${note}`,
  }));
  if (missing > 0) {
    const message = `${name} has NaN or infinite values at ${missing} of its pixels. They count as background.`;
    warnings.push({ code: 'missing-values', message });
  }
  const { slice } = options;
  const acquisition = acquisitionOfSlice(recorded, slice ? stored.size.with(slice.axis, 1) : stored.size);
  const imageOf = (data: Float32Array): Image => ({
    grid,
    data,
    name,
    ...(unit && { unit }),
    ...(labels && { labels }),
    ...(acquisition && { acquisition }),
  });
  const image = imageOf(withoutMissing(grey, grid, statistics));
  const channels = planes.map((plane) =>
    plane === grey ? image : imageOf(type.startsWith('float') ? withoutMissing(plane, grid) : plane),
  );
  const named = stored.labels?.flatMap(({ id, name: title }) => (title ? [{ id, name: title }] : []));
  const info = {
    ...grid,
    type,
    min,
    max,
    mean,
    format,
    channels: channelNames(layout, planes.length),
    frames,
    unit,
    ...(named?.length && { labels: named }),
  };
  const itk = options.slice && stored.size[options.slice.axis] > 1 ? ONE_SLICE : itkFrameOf(stored, grid);
  return { image, channels, layout, info, warnings, files, itk };
}

async function readMean(stored: StoredImage, read: (frame: number) => Promise<OpenedImage>): Promise<OpenedImage> {
  if (stored.frames === 1) return read(0);
  const endPass = stored.readInOrder?.();
  try {
    const first = await read(0);
    const valuesIn = async (frame: number): Promise<Float32Array> => (await read(frame)).image.data;
    const { mean: data, frames } = await meanOfLikeFrames(first.image.data, stored.frames, valuesIn);
    const image = { ...first.image, data };
    const { min, max, mean } = statisticsOf(data);
    const note: Warning = { code: 'input', message: `${image.name} ${meanFrameNote(frames, stored.frames)}` };
    const [info, warnings] = [{ ...first.info, min, max, mean }, [...first.warnings, note]];
    return { ...first, image, channels: [image], layout: 'grey', info, warnings, meanOf: frames };
  } finally {
    endPass?.();
  }
}

function headerOf(stored: StoredImage, options: ReadOptions): FrameHeader {
  const { frameStep, framesAreSlices, nifti, placement, size } = stored;
  const keepsArray = String(size3(gridOfFrame(stored, { ...options, frame: 0 }))) === String(size);
  const normal = cross(placement.steps[0], placement.steps[1]);
  const step = scale(normal, dot(placement.steps[2], normal) / dot(normal, normal));
  return {
    step: frameStep,
    sections: framesAreSlices && !options.ignoreCalibration ? { step } : undefined,
    nifti: keepsArray && !options.ignoreCalibration ? nifti : timingFields(nifti),
  };
}

/** A file whose header has been read. */
export interface OpenedFrames extends ImageSource, Pick<StoredImage, 'format' | 'layout' | 'type' | 'files'> {
  header: FrameHeader;
  /** Without a frame, the first is read with a warning that there are more. */
  read(frame?: ImageChoice['frame']): Promise<OpenedImage>;
  /** See `StoredImage.readInOrder`. */
  readInOrder(): (() => void) | undefined;
}

export function openFrames(path: string, options: ReadOptions = {}): Promise<OpenedFrames> {
  const called = options.name ?? path;
  return reading(called, async () => {
    const stored = await openRectified(path, options);
    const given = options.name ?? basename(resolve(path));
    const name = (await stored.revealsPatient?.(given)) ? WITHHELD_NAME : given;
    const acquisition = await readSidecar(path, stored.size);
    const read = (frame?: number): Promise<OpenedImage> => readOpened(stored, name, { ...options, frame }, acquisition);
    const { format, layout, type, files } = stored;
    return {
      name,
      format,
      count: stored.frames,
      layout,
      type,
      files,
      header: headerOf(stored, options),
      gridOf: (frame) => gridOfFrame(stored, { ...options, frame }),
      read: (frame) => reading(called, () => (frame === 'mean' ? readMean(stored, read) : read(frame))),
      readInOrder: () => stored.readInOrder?.(),
    };
  });
}

/** Reads a file or a DICOM folder, with all that is known about it. */
export async function openImage(path: string, options: ReadOptions = {}): Promise<OpenedImage> {
  return (await openFrames(path, options)).read(options.frame);
}

/** As `openImage`, with large whole numbers exact unless there are too many of them to be labels. */
export function openExactly(path: string, options: ReadOptions = {}): Promise<OpenedImage> {
  return openImage(path, { ...options, exact: true }).catch((error: Error) => {
    if (error.cause instanceof TooManyIds && !options.as) return openImage(path, options);
    throw error;
  });
}

export async function readImage(path: string, options: ReadOptions = {}): Promise<Image> {
  return (await openImage(path, options)).image;
}
