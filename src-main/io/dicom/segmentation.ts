// DICOM SEG (PS3.3, A.51): binary or fractional frames for each segment, or one map of segment numbers.
import type { DataSet } from 'dicom-parser';
import type { Grid } from '../../../src-solver/image/grid.js';
import { type Vector, add, dot, scale, subtract } from '../../../src-solver/image/matrix.js';
import { Unreadable, decoding } from '../files/file-errors.js';
import { checkSize } from '../files/limits.js';
import { placementOf } from '../stored/geometry.js';
import type { StoredImage, StoredLabel } from '../stored/stored-image.js';
import { groupFor, itemOf, itemsOf, textOf, valuesOf } from './attributes.js';
import { type Dicom, readDicom } from './dataset.js';
import { type DicomOptions, type Runs, chooseSegments, labelImage } from './segments.js';
import { groupSeries } from './series.js';
import { type Slice, sliceSize } from './slices.js';
import { groupByPosition, normalOf, originsOf, stackGeometry } from './stack.js';
import { storedValues } from './stored-values.js';
import { TAG } from './tags.js';

/** Times their thickness. Slices can overlap or have space between them, but further apart, one is left out. */
const WIDEST_SPACING = 1.5;
/** Lengths that differ by less than this share are the same but for rounding. */
const ALIKE = 0.1;

/** From XYZ, with the white of D50 as 1, to linear sRGB. */
const XYZ_TO_RGB = [
  [3.0217, -1.6169, -0.4048],
  [-0.9438, 1.9161, 0.0277],
  [0.0694, -0.229, 1.1596],
];

/** DICOM gives CIELAB with each coordinate scaled to 16 bits. */
function colourOf(item: DataSet): number[] | undefined {
  const lab = valuesOf(item, TAG.segmentColour, 'US').map((value) => value / 65_535);
  if (lab.length !== 3) return undefined;
  const y = (100 * lab[0] + 16) / 116;
  const xyz = [y + (255 * lab[1] - 128) / 500, y, y - (255 * lab[2] - 128) / 200].map((root) =>
    root > 6 / 29 ? root ** 3 : (108 / 841) * (root - 4 / 29),
  );
  return XYZ_TO_RGB.map((row) => Math.min(1, Math.max(0, dot(row, xyz)))).map((linear) =>
    Math.round(255 * (linear > 0.003_130_8 ? 1.055 * linear ** (1 / 2.4) - 0.055 : 12.92 * linear)),
  );
}

/** Number 0, which only a label map can have, is the background. */
function segmentsOf(data: DataSet): StoredLabel[] {
  return itemsOf(data, TAG.segments).flatMap((item) => {
    const [id] = valuesOf(item, TAG.segmentNumber, 'US');
    return id ? [{ id, name: textOf(item, TAG.segmentLabel, data), colour: colourOf(item) }] : [];
  });
}

/** What else tells how far apart the scan's slices are. */
interface Witness {
  /** The file gives their spacing, and not only their thickness. */
  statesSpacing: boolean;
  over?: Grid;
}

/**
 * Writers leave out the slices on which nothing is marked. This puts them back into each gap that is wider than the
 * slices beside it, and gives the index that each stored position then has.
 */
function withEmptySlices(
  positions: readonly Slice[][],
  witness: Witness,
): { origins: Vector[]; indices: number[]; notes: string[] } {
  const stored = originsOf(positions);
  const normal = normalOf(positions[0][0]);
  const gaps = stored.slice(1).map((origin, index) => dot(subtract(origin, stored[index]), normal));
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  const { thickness = least } = positions[0][0];
  const scanGaps = witness.over ? placementOf(witness.over).steps.map((step) => Math.abs(dot(step, normal))) : [];
  const isScanGap = (gap: number): boolean => Math.abs(Math.max(...scanGaps) / gap - 1) < ALIKE;
  const isMultiple = Math.abs(least / thickness - Math.round(least / thickness)) < ALIKE;
  const areSkips = isMultiple && !isScanGap(least) && (witness.statesSpacing || isScanGap(thickness));
  // Otherwise many equal gaps are the scan's own, which may be wider than its slices are thick.
  const areOwn = gaps.length > 2 && gaps.every((gap) => gap < (1 + ALIKE) * least) && !areSkips;
  const isGuess = areOwn && isMultiple && least > WIDEST_SPACING * thickness && !isScanGap(least);
  const [thick, apart] = [thickness, least].map((length) => Number(length.toPrecision(3)));
  const notes = isGuess
    ? [`has slices that are ${thick} mm thick and ${apart} mm apart. Each is taken to reach halfway to the next.`]
    : [];
  const [origins, indices] = [[stored[0]], [0]];
  for (const [index, gap] of gaps.entries()) {
    const stated = Math.max(...[index, index + 1].map((side) => positions[side][0].thickness ?? least));
    const varies = positions[index][0].thickness !== positions[0][0].thickness || stated !== positions[0][0].thickness;
    const parts = areOwn
      ? 1
      : Math.max(1, Math.round(gap / (varies || least > WIDEST_SPACING * stated ? stated : least)));
    checkSize([1, 1, origins.length + parts]);
    const step = scale(subtract(stored[index + 1], stored[index]), 1 / parts);
    for (let part = 1; part <= parts; part++) origins.push(add(stored[index], scale(step, part)));
    indices.push(origins.length - 1);
  }
  return { origins, indices, notes };
}

async function readRuns(
  dicom: Dicom,
  positions: readonly Slice[][],
  indices: readonly number[],
  segments: readonly StoredLabel[],
): Promise<Runs[]> {
  const { data } = dicom;
  const kind = data.string(TAG.segmentationType);
  const threshold = kind === 'FRACTIONAL' ? (data.uint16(TAG.largestFraction) || 255) / 2 : 0.5;
  const runs = new Map(segments.map(({ id }): [number, Runs] => [id, []]));
  const described = new Set(segmentsOf(data).map(({ id }) => id));
  for (const [position, slices] of positions.entries()) {
    for (const { instance, frame } of slices) {
      const stated = groupFor(data, frame, TAG.segmentGroup).uint16(TAG.frameSegment);
      const segment = stated ?? (described.size === 1 ? segments[0].id : 0);
      if (kind !== 'LABELMAP' && !described.has(segment))
        throw new Unreadable('is corrupt: a frame belongs to no segment that the file describes.');
      if (kind !== 'LABELMAP' && !runs.has(segment)) continue;
      const [values] = await storedValues(dicom, instance.format, frame);
      if (kind !== 'LABELMAP') for (let i = 0; i < values.length; i++) values[i] = values[i] >= threshold ? segment : 0;
      const offset = indices[position] * values.length;
      for (let start = 0, end = 1; start < values.length; start = end++) {
        while (end < values.length && values[end] === values[start]) end++;
        runs.get(values[start])?.push(offset + start, offset + end);
      }
    }
  }
  return segments.map(({ id }) => runs.get(id) ?? []);
}

export async function openSegmentation(slices: Slice[], name: string, options: DicomOptions): Promise<StoredImage> {
  const [first] = slices;
  const { member } = first.instance;
  const dicom = await readDicom(await member.open());
  const { data } = dicom;
  const all = segmentsOf(data);
  if (all.length === 0) throw new Unreadable('is a segmentation with no segments.');
  if (groupSeries(slices).length > 1)
    throw new Unreadable('is a segmentation whose frames lie in different orientations, which MongeReg does not read.');
  const segments = chooseSegments(all, options.series, name);
  const positions = groupByPosition(slices);
  const [spacing] = valuesOf(groupFor(data, 0, TAG.pixelMeasuresGroup), TAG.spacingBetweenSlices, 'DS');
  const { notes, ...spread } = withEmptySlices(positions, { statesSpacing: Boolean(spacing), over: options.over });
  let { origins, indices } = spread;
  const sources = itemsOf(itemOf(data, TAG.referencedSeries), TAG.referencedInstances);
  if (origins.length === 1 && (options.over ? options.over.size.length === 3 : options.as && sources.length > 1)) {
    // One marked slice of a volume is still a volume.
    const step = scale(normalOf(first), first.thickness ?? 1);
    [origins, indices] = [[subtract(origins[0], step), origins[0], add(origins[0], step)], [1]];
  }
  const isFractional = data.string(TAG.segmentationType) === 'FRACTIONAL';
  const image = {
    format: 'DICOM SEG',
    size: [...sliceSize(first), origins.length],
    ...stackGeometry(first, origins),
    files: [member.path],
    notes: isFractional
      ? [...notes, 'is a fractional segmentation. A voxel counts for a segment from one half up.']
      : notes,
  };
  return labelImage(image, segments, () => decoding('pixel data', () => readRuns(dicom, positions, indices, segments)));
}
