// Where a frame lies, and how large its pixels are.
import type { DataSet } from 'dicom-parser';
import { type Matrix, type Vector, add, scale } from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../files/file-errors.js';
import { cross, norm } from '../stored/geometry.js';
import { groupFor, itemOf, itemsOf, numberOf, numbersOf, valuesOf } from './attributes.js';
import { TAG } from './tags.js';

export interface FrameGeometry {
  position?: Vector;
  /** Unit vectors along a row and down a column. */
  axes: Matrix;
  /** Along a row and down a column. */
  spacing?: Vector;
  /** The distance to the next slice that the header states, or else the slice's thickness. */
  thickness?: number;
}

/** The codes of an ultrasound region that shows space in both directions, in centimetres. */
const REGION = { plane: 1, centimetres: 3 };

/** Whether the frames are a gamma camera's views, each from its own side, and not the slices of a volume. */
export function hasViews(data: DataSet): boolean {
  return Boolean(data.elements[TAG.detectorVector]) && !data.elements[TAG.sliceVector];
}

function axesFrom(cosines: Vector | undefined): Matrix {
  const given = cosines?.some((value) => value !== 0) ? cosines : [1, 0, 0, 0, 1, 0];
  const axes = [given.slice(0, 3), given.slice(3, 6)].map((axis) => scale(axis, 1 / norm(axis)));
  if (!(norm(cross(axes[0], axes[1])) > 0.5)) throw new Unreadable('is corrupt: its orientation is not valid.');
  return axes;
}

/** How far along the normal each frame lies, in a file that gives one position for all. Undefined if they are times. */
function frameOffsets(data: DataSet, frames: number): Vector | undefined {
  if (frames === 1 || hasViews(data)) return undefined;
  const listed = numbersOf(data, TAG.gridFrameOffsets, frames) ?? numbersOf(data, TAG.sliceLocations, frames);
  if (listed) return listed.map((offset) => offset - listed[0]);
  const step = numberOf(groupFor(data, 0, TAG.pixelMeasuresGroup), TAG.spacingBetweenSlices);
  const numbers = valuesOf(data, TAG.sliceVector, 'US');
  if (numbers.length >= frames) {
    const gap = step || valuesOf(data, TAG.sliceThickness, 'DS')[0] || 1;
    return numbers.map((number) => gap * (number - 1));
  }
  const sharesPosition = itemOf(itemOf(data, TAG.sharedGroups), TAG.positionGroup) !== undefined;
  if (!step || sharesPosition || data.string(TAG.frameTime) || data.string(TAG.frameTimes)) return undefined;
  const slices = data.uint16(TAG.numberOfSlices) || frames;
  return Array.from({ length: frames }, (_, frame) => step * (frame % slices));
}

/** The pixel size of each ultrasound region that shows a plane, the largest region first. */
function regionSpacings(data: DataSet): Vector[] {
  const value = (region: DataSet, tag: string): number => valuesOf(region, tag, 'UL')[0] ?? 0;
  const area = (region: DataSet): number =>
    (value(region, TAG.regionRight) - value(region, TAG.regionLeft)) *
    (value(region, TAG.regionBottom) - value(region, TAG.regionTop));
  return itemsOf(data, TAG.ultrasoundRegions)
    .filter((region) => (region.uint16(TAG.regionFormat) ?? REGION.plane) === REGION.plane)
    .filter((region) => [TAG.regionUnitsX, TAG.regionUnitsY].every((tag) => region.uint16(tag) === REGION.centimetres))
    .sort((a, b) => area(b) - area(a))
    .map((region) => [TAG.regionStepX, TAG.regionStepY].map((tag) => 10 * Math.abs(valuesOf(region, tag, 'FD')[0])))
    .filter((spacing) => spacing.every((step) => step > 0));
}

function statedSpacing(data: DataSet, frame: number): Vector | undefined {
  const spacing =
    numbersOf(groupFor(data, frame, TAG.pixelMeasuresGroup), TAG.pixelSpacing) ??
    numbersOf(data, TAG.imagePlanePixelSpacing) ??
    numbersOf(groupFor(data, frame, TAG.pixelPropertiesGroup), TAG.imagerPixelSpacing) ??
    numbersOf(data, TAG.scannedPixelSpacing);
  // DICOM gives the distance between rows first.
  return spacing?.every((step) => step > 0) ? [spacing[1] ?? spacing[0], spacing[0]] : undefined;
}

/** A sentence for an ultrasound picture that one pixel size does not describe. */
export function calibrationNote(data: DataSet): string | undefined {
  const [main, ...others] = regionSpacings(data);
  if (!main || statedSpacing(data, 0)) return undefined;
  const agree = others.every((other) => other.every((step, axis) => Math.abs(step / main[axis] - 1) < 1e-3));
  return agree ? undefined : 'shows ultrasound regions at different scales. Lengths are right only in the largest.';
}

/** Ultrasound volumes give their geometry in a frame of their own, as doubles. */
function inVolume(data: DataSet, frame: number, group: string, tag: string, count: number): Vector | undefined {
  const values = valuesOf(groupFor(data, frame, group), tag, 'FD');
  return values.length === count ? values : undefined;
}

export function frameGeometries(data: DataSet, frames: number): FrameGeometry[] {
  const offsets = frameOffsets(data, frames);
  const detectors = valuesOf(data, TAG.detectorVector, 'US');
  const [regionSpacing] = regionSpacings(data);
  return Array.from({ length: frames }, (_, frame) => {
    const detector = itemOf(data, TAG.detectorInformation, (detectors[frame] ?? 1) - 1);
    const axes = axesFrom(
      numbersOf(groupFor(data, frame, TAG.orientationGroup), TAG.orientation, 6) ??
        numbersOf(detector, TAG.orientation, 6) ??
        inVolume(data, frame, TAG.volumeOrientationGroup, TAG.volumeOrientation, 6),
    );
    const own =
      numbersOf(itemOf(itemOf(data, TAG.perFrameGroups, frame), TAG.positionGroup), TAG.position, 3) ??
      inVolume(data, frame, TAG.volumePositionGroup, TAG.volumePosition, 3);
    const shared =
      numbersOf(groupFor(data, frame, TAG.positionGroup), TAG.position, 3) ?? numbersOf(detector, TAG.position, 3);
    const offset = own ? undefined : (offsets?.[frame] ?? (shared ? undefined : numberOf(data, TAG.sliceLocation)));
    const start = (own ?? shared)?.slice(0, 3);
    const measures = groupFor(data, frame, TAG.pixelMeasuresGroup);
    const [between, thick] = [TAG.spacingBetweenSlices, TAG.sliceThickness].map((tag) => valuesOf(measures, tag, 'DS'));
    return {
      axes,
      position: offset === undefined ? start : add(start ?? [0, 0, 0], scale(cross(axes[0], axes[1]), offset)),
      spacing: statedSpacing(data, frame) ?? regionSpacing,
      thickness: Math.abs(between[0] || thick[0]) || undefined,
    };
  });
}
