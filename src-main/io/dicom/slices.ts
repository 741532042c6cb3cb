// The slices that a file holds, each with its place in space and among the frames.
import type { DataSet } from 'dicom-parser';
import { Unreadable, decoding } from '../files/file-errors.js';
import { groupFor, textOf, valuesOf } from './attributes.js';
import { type Dicom, pixelElement } from './dataset.js';
import { type FrameGeometry, calibrationNote, frameGeometries, hasViews } from './frame-geometry.js';
import { type FrameKeys, frameKeys } from './frame-order.js';
import type { Member } from './members.js';
import { type Tile, mosaicOf } from './mosaic.js';
import { type PixelFormat, pixelFormatOf } from './pixel-format.js';
import { isHounsfield } from './pixel-values.js';
import { checkPixelLength } from './stored-values.js';
import { TAG } from './tags.js';

/** The storage classes of X-ray, CT, ultrasound, MR, secondary capture, nuclear and PET images. */
const IMAGE_CLASS = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(?!4\.2$)(1|2|3|4|6|7|12|13|20|128|130)(\.|$)/;

/** Several times what the longest functional scans have. */
const MOST_FRAMES = 250_000;

/** What all the frames of a file share. */
export interface Instance {
  member: Member;
  uid: string;
  sopClass?: string;
  series: { uid: string; number?: string; description?: string; modality?: string };
  /** What tells apart the images that some scanners put in one series: echoes, and magnitude from phase. */
  variant: string;
  acquisition?: number;
  format: PixelFormat;
  isHounsfield: boolean;
  isSegmentation: boolean;
  /** Each frame has a place of its own. */
  hasViews: boolean;
  /** Sentences that continue "NAME …". */
  notes: string[];
}

export interface Slice extends FrameGeometry, FrameKeys {
  instance: Instance;
  frame: number;
  /** Set where the slice is only a part of its frame. */
  tile?: Tile;
  stack?: string;
}

export function sliceSize({ tile, instance }: Slice): number[] {
  const { width, height } = tile ?? instance.format;
  return [width, height];
}

export function divide<Key>(slices: readonly Slice[], keyOf: (slice: Slice) => Key): Map<Key, Slice[]> {
  const parts = new Map<Key, Slice[]>();
  for (const slice of slices) {
    const key = keyOf(slice);
    if (!parts.get(key)?.push(slice)) parts.set(key, [slice]);
  }
  return parts;
}

function instanceOf(member: Member, { data, sopClass }: Dicom): Instance {
  const imageType = data.string(TAG.imageType)?.split('\\') ?? [];
  const [echo, part] = [
    data.string(TAG.echoNumber),
    imageType.find((word) => /^(P|PHASE|R|REAL|I|IMAGINARY)$/.test(word)),
  ];
  return {
    member,
    uid: data.string(TAG.sopInstance) ?? `${member.path} ${member.name}`,
    sopClass,
    series: {
      uid: data.string(TAG.seriesInstance) ?? '',
      number: data.string(TAG.seriesNumber),
      description: textOf(data, TAG.seriesDescription),
      modality: data.string(TAG.modality),
    },
    variant: [Number(echo) > 1 && `echo ${echo}`, part && `type ${part}`].filter(Boolean).join(', '),
    acquisition: valuesOf(data, TAG.acquisitionNumber, 'DS')[0],
    format: pixelFormatOf(data),
    isHounsfield: isHounsfield(data),
    isSegmentation: Boolean(data.elements[TAG.segments]),
    hasViews: hasViews(data),
    notes: [calibrationNote(data) ?? []].flat(),
  };
}

function checkFrames(data: DataSet, { width, height, frames }: PixelFormat): void {
  if (frames > MOST_FRAMES)
    throw new Unreadable(
      `has ${frames} frames, and the limit for a DICOM file is ${MOST_FRAMES.toLocaleString('en')}.`,
    );
  const [columns = 0, rows = 0] = [TAG.slideColumns, TAG.slideRows].map((tag) => valuesOf(data, tag, 'UL')[0]);
  if (columns > width || rows > height)
    throw new Unreadable('is a whole slide in tiles, which MongeReg does not read. Export a level or region as TIFF.');
}

/**
 * None for a file that is no image, such as a report or a DICOMDIR.
 * @param length The most bytes that the file holds.
 */
export function slicesOf(member: Member, dicom: Dicom, length: number): Promise<Slice[]> {
  return decoding('DICOM header', () => {
    const { data } = dicom;
    if (!pixelElement(data)) {
      if (dicom.sopClass && !IMAGE_CLASS.test(dicom.sopClass)) return [];
      throw new Unreadable('has no pixels: it is cut short, or was saved without them.');
    }
    const instance = instanceOf(member, dicom);
    const { format } = instance;
    checkPixelLength(dicom, format, length);
    checkFrames(data, format);
    const keys = frameKeys(data, format.frames);
    const slices = frameGeometries(data, format.frames).map((geometry, frame): Slice => {
      const stack = groupFor(data, frame, TAG.frameContentGroup).string(TAG.stackId);
      return { ...geometry, ...keys[frame], instance, frame, stack };
    });
    const mosaic = mosaicOf(data, format, slices[0]);
    if (mosaic?.note) instance.notes.push(mosaic.note);
    return mosaic?.tiles.length ? mosaic.tiles.map((tile) => ({ ...slices[0], ...tile })) : slices;
  });
}
