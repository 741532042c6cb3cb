// RT structure sets (PS3.3, A.19): outlines drawn on the slices of a scan, with no grid of their own.
import type { DataSet } from 'dicom-parser';
import type { Vector } from '../../../src-solver/image/matrix.js';
import { Unreadable } from '../files/file-errors.js';
import type { StoredImage, StoredLabel } from '../stored/stored-image.js';
import { itemsOf, numberOf, numbersOf, textOf, valuesOf } from './attributes.js';
import { type Drawing, fillDrawings } from './contours.js';
import { type DicomOptions, chooseSegments, labelImage } from './segments.js';
import { TAG } from './tags.js';

interface Structure extends StoredLabel, Drawing {
  /** It has only points or open lines, as a marker or a catheter does. */
  isOpen: boolean;
}

export function isStructureSet(data: DataSet): boolean {
  return Boolean(data.elements[TAG.structures] ?? data.elements[TAG.structureContours]);
}

/** No scanner's coordinates reach a kilometre, and areas overflow long before the largest number. */
const FARTHEST_MM = 1e6;

function pointsOf(contour: DataSet): Vector[] {
  const numbers = numbersOf(contour, TAG.contourData) ?? [];
  if (!numbers.every((number) => Math.abs(number) < FARTHEST_MM))
    throw new Unreadable('is corrupt: a contour has a point that lies nowhere near a patient.');
  return Array.from({ length: numbers.length / 3 }, (_, point) => numbers.slice(3 * point, 3 * point + 3));
}

function structuresOf(data: DataSet): Structure[] {
  const names = new Map(
    itemsOf(data, TAG.structures).map((item) => [
      numberOf(item, TAG.structureNumber),
      textOf(item, TAG.structureName, data),
    ]),
  );
  const structures = itemsOf(data, TAG.structureContours).map((item): Structure => {
    const id = numberOf(item, TAG.contouredStructure) ?? NaN;
    if (!Number.isInteger(id) || id < 0 || id >= 2 ** 24)
      throw new Unreadable('numbers a structure in a way that MongeReg does not read: it needs 0 to 16,777,215.');
    const drawn = itemsOf(item, TAG.contours);
    const closed = drawn.filter((contour) => contour.string(TAG.contourType)?.startsWith('CLOSED'));
    const colour = valuesOf(item, TAG.structureColour, 'DS');
    return {
      id,
      name: names.get(id),
      colour: colour.length === 3 ? colour : undefined,
      contours: closed.map(pointsOf).filter(({ length }) => length >= 3),
      cancels: closed.some((contour) => contour.string(TAG.contourType) === 'CLOSEDPLANAR_XOR'),
      isOpen: drawn.length > 0 && closed.length === 0,
    };
  });
  // Some planning systems count from 0, which is the background in a label image.
  const spare = 1 + structures.reduce((most, { id }) => Math.max(most, id), 0);
  return structures.map((structure) => (structure.id === 0 ? { ...structure, id: spare } : structure));
}

export function openStructureSet(data: DataSet, path: string, name: string, options: DicomOptions): StoredImage {
  const structures = structuresOf(data);
  const filled = structures.filter(({ contours }) => contours.length > 0);
  if (filled.length === 0) throw new Unreadable('is a structure set with no closed contours, so it marks no region.');
  const chosen = chooseSegments(filled, options.series, name);
  const { size, placement, filled: regions } = fillDrawings(filled, chosen, options.over);
  const noteOn = (listed: readonly Structure[], sentence: string): string[] =>
    listed.length > 0 ? [`${sentence}: ${listed.map((structure) => structure.name ?? structure.id).join(', ')}.`] : [];
  const notes = [
    ...noteOn(
      structures.filter(({ isOpen }) => isOpen && options.series === undefined),
      'has points or open lines, which mark no region and are left out',
    ),
    ...noteOn(
      chosen.filter((_, at) => regions[at].runs.length === 0),
      'has structures that hold the centre of no voxel, since they are too small or lie outside the image',
    ),
    ...noteOn(
      chosen.filter((_, at) => regions[at].skipsSlices),
      'has structures that skip slices on which others are drawn. They are filled across those slices',
    ),
  ];
  return labelImage({ format: 'DICOM RTSTRUCT', size, placement, files: [path], notes }, chosen, () =>
    Promise.resolve(regions.map(({ runs }) => runs)),
  );
}
