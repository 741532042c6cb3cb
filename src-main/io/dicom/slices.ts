// What each frame of a file says about its place in space and time.
import type { DataSet } from 'dicom-parser';
import { type Matrix, type Vector, add, scale } from '../../../src-solver/image/matrix.js';
import type { ImageFile } from '../byte-source.js';
import { Unreadable } from '../file-errors.js';
import { cross, norm } from '../geometry.js';
import { groupFor, itemOf, numberOf, numbersOf, pixelElement, readDicomHeader } from './dataset.js';
import { type PixelFormat, pixelFormatOf } from './pixel-format.js';
import { isHounsfield } from './pixel-values.js';
import { checkPixelLength } from './stored-values.js';
import { TAG } from './tags.js';

/** The storage classes of X-ray, CT, ultrasound, MR, secondary capture, nuclear and PET images. */
const IMAGE_CLASS = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(?!4\.2$)(1|2|3|4|6|7|12|13|20|128|130)(\.|$)/;

/** What all the frames of a file share. */
export interface Instance {
  path: string;
  uid: string;
  series: { uid: string; number?: string; description?: string; modality?: string };
  /** What tells apart the images that some scanners put in one series: echoes, and magnitude from phase. */
  variant: string;
  format: PixelFormat;
  isHounsfield: boolean;
  isMosaic: boolean;
}

export interface Slice {
  instance: Instance;
  frame: number;
  position?: Vector;
  /** Unit vectors along a row and down a column. */
  axes: Matrix;
  /** Along a row and down a column. */
  spacing?: Vector;
  /** Sorts slices at one position by time. */
  order: Vector;
}

function axesOf(data: DataSet, frame: number): Matrix {
  const own = numbersOf(groupFor(data, frame, TAG.orientationGroup), TAG.orientation, 6);
  const cosines = own ?? numbersOf(itemOf(data, TAG.detectorInformation), TAG.orientation, 6);
  const given = cosines?.some((value) => value !== 0) ? cosines : [1, 0, 0, 0, 1, 0];
  const axes = [given.slice(0, 3), given.slice(3, 6)].map((axis) => scale(axis, 1 / norm(axis)));
  if (!(norm(cross(axes[0], axes[1])) > 0.5)) throw new Unreadable('is corrupt: its orientation is not valid.');
  return axes;
}

/** How far along the normal a frame lies, in a file that gives one position for all. Undefined where frames are times. */
function frameOffset(data: DataSet, frame: number, frames: number): number | undefined {
  if (frames === 1) return undefined;
  const offsets = numbersOf(data, TAG.gridFrameOffsets, frames);
  if (offsets) return offsets[frame] - offsets[0];
  const step = numberOf(groupFor(data, frame, TAG.pixelMeasuresGroup), TAG.spacingBetweenSlices);
  if (!step || data.string(TAG.frameTime)) return undefined;
  return step * (frame % (data.uint16(TAG.numberOfSlices) || frames));
}

function positionOf(data: DataSet, frame: number, frames: number, [across, down]: Matrix): Vector | undefined {
  const group = groupFor(data, frame, TAG.positionGroup);
  const position =
    numbersOf(group, TAG.position, 3) ?? numbersOf(itemOf(data, TAG.detectorInformation), TAG.position, 3);
  const isOwn = itemOf(itemOf(data, TAG.perFrameGroups, frame), TAG.positionGroup) !== undefined;
  const offset = isOwn
    ? undefined
    : (frameOffset(data, frame, frames) ?? (position ? undefined : numberOf(data, TAG.sliceLocation)));
  return offset === undefined
    ? position?.slice(0, 3)
    : add(position?.slice(0, 3) ?? [0, 0, 0], scale(cross(across, down), offset));
}

function spacingOf(data: DataSet, frame: number): Vector | undefined {
  const spacing =
    numbersOf(groupFor(data, frame, TAG.pixelMeasuresGroup), TAG.pixelSpacing) ??
    numbersOf(data, TAG.imagerPixelSpacing) ??
    numbersOf(data, TAG.scannedPixelSpacing);
  // DICOM gives the distance between rows first.
  return spacing?.every((step) => step > 0) ? [spacing[1] ?? spacing[0], spacing[0]] : undefined;
}

function orderOf(data: DataSet, frame: number): Vector {
  const tags = [TAG.temporalPosition, TAG.triggerTime, TAG.acquisitionNumber, TAG.instanceNumber];
  const index = groupFor(data, frame, TAG.frameContentGroup).uint32(TAG.temporalPositionIndex) ?? 0;
  return [index, ...tags.map((tag) => data.floatString(tag) || 0), frame];
}

function instanceOf(path: string, data: DataSet): Instance {
  const imageType = data.string(TAG.imageType)?.split('\\') ?? [];
  const [echo, part] = [
    data.string(TAG.echoNumber),
    imageType.find((word) => /^(P|PHASE|R|REAL|I|IMAGINARY)$/.test(word)),
  ];
  return {
    path,
    uid: data.string(TAG.sopInstance) ?? path,
    series: {
      uid: data.string(TAG.seriesInstance) ?? '',
      number: data.string(TAG.seriesNumber),
      description: data.string(TAG.seriesDescription),
      modality: data.string(TAG.modality),
    },
    variant: [Number(echo) > 1 && `echo ${echo}`, part && `type ${part}`].filter(Boolean).join(', '),
    format: pixelFormatOf(data),
    isHounsfield: isHounsfield(data),
    isMosaic: imageType.includes('MOSAIC'),
  };
}

/** None for a file that is no image, such as a report or a DICOMDIR. */
export async function readSlices(file: ImageFile): Promise<Slice[]> {
  const dicom = await readDicomHeader(file);
  const { data } = dicom;
  if (!pixelElement(data)) {
    if (!dicom.sopClass || IMAGE_CLASS.test(dicom.sopClass))
      throw new Unreadable('has no pixels: it is truncated, or is no image.');
    return [];
  }
  const instance = instanceOf(file.path, data);
  const { frames } = instance.format;
  checkPixelLength(dicom, instance.format, file.length);
  return Array.from({ length: frames }, (_, frame) => {
    const axes = axesOf(data, frame);
    return {
      instance,
      frame,
      axes,
      position: positionOf(data, frame, frames, axes),
      spacing: spacingOf(data, frame),
      order: orderOf(data, frame),
    };
  });
}
