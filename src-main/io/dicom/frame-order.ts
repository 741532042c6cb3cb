// Which frame each of the images at one position belongs to.
import type { DataSet } from 'dicom-parser';
import { isEvenlySpaced } from '../stored/geometry.js';
import type { FrameStep } from '../stored/stored-image.js';
import { groupFor, itemOf, privateTag, privateValues, valuesOf } from './attributes.js';
import { BLOCK, TAG } from './tags.js';

type Key = readonly (number | string)[];

export interface FrameKeys {
  /** The indices of the dimensions that the file declares, the slowest first. */
  declared: Key;
  /** When it was acquired, by the most reliable attributes first. */
  acquired: Key;
  /** What it shows: a value for each of `CONTRASTS`. */
  contrast: Key;
  /** Milliseconds by each of the clocks that a file may have, the most reliable first. NaN where it has none. */
  clocks: readonly number[];
}

/** GE adds a multiple of this to some b-values. */
const GE_B_OFFSET = 1e9;
/** As many as the standard has for nuclear medicine. */
const MOST_VECTORS = 9;

/** The number in a functional group, or else that of a classic attribute. */
function either(data: DataSet, frame: number, group: string, enhanced: string, classic: string): number | undefined {
  return valuesOf(groupFor(data, frame, group), enhanced, 'FD')[0] ?? valuesOf(data, classic, 'DS')[0];
}

function bValueOf(data: DataSet, frame: number): number | undefined {
  return (
    valuesOf(groupFor(data, frame, TAG.diffusionGroup), TAG.bValue, 'FD')[0] ??
    privateValues(data, BLOCK.philips, '03', 'FL')[0] ??
    privateValues(data, BLOCK.siemensMr, '0c', 'DS')[0] ??
    privateValues(data, BLOCK.uih, '0a', 'FD')[0] ??
    privateValues(data, BLOCK.geParameters, '39', 'DS').map((value) => value % GE_B_OFFSET)[0]
  );
}

function gradientOf(data: DataSet, frame: number): string | undefined {
  const diffusion = groupFor(data, frame, TAG.diffusionGroup);
  const candidates = [
    valuesOf(itemOf(diffusion, TAG.gradientGroup) ?? diffusion, TAG.gradient, 'FD'),
    ['b0', 'b1', 'b2'].flatMap((element) => privateValues(data, BLOCK.philipsMr1, element, 'FL')),
    privateValues(data, BLOCK.siemensMr, '0e', 'FD'),
    privateValues(data, BLOCK.uih, '37', 'FD'),
    ['bb', 'bc', 'bd'].flatMap((element) => privateValues(data, BLOCK.geAcquisition, element, 'DS')),
  ];
  return candidates
    .find(({ length }) => length === 3)
    ?.map((cosine) => Math.round(1000 * cosine))
    .join();
}

/** Magnitude before phase, and measured images before those derived from them. */
function kindOf(data: DataSet, frame: number): string {
  const group = groupFor(data, frame, TAG.frameTypeGroup);
  const type = group.string(TAG.frameType) ?? data.string(TAG.imageType) ?? '';
  const component = group.string(TAG.complexComponent) ?? privateValues(data, BLOCK.geParameters, '2f', 'SS')[0];
  const label = data.string(privateTag(data, BLOCK.philipsMr5, '29') ?? '');
  return [Number(type.startsWith('DERIVED')), Number(component === 'IMAGINARY'), component, type, label].join();
}

const CONTRASTS: { name: string; read(data: DataSet, frame: number): number | string | undefined }[] = [
  { name: 'image type', read: kindOf },
  { name: 'echo time', read: (data, frame) => either(data, frame, TAG.echoGroup, TAG.effectiveEchoTime, TAG.echoTime) },
  {
    name: 'inversion time',
    read: (data, frame) => either(data, frame, TAG.modifierGroup, TAG.inversionTimes, TAG.inversionTime),
  },
  {
    name: 'flip angle',
    read: (data, frame) => valuesOf(groupFor(data, frame, TAG.timingGroup), TAG.flipAngle, 'DS')[0],
  },
  { name: 'tube voltage', read: (data) => valuesOf(data, TAG.peakVoltage, 'DS')[0] },
  { name: 'b-value', read: bValueOf },
  { name: 'gradient direction', read: gradientOf },
];

/** Digits that sort as the moments do. They are never shown. */
function momentOf(data: DataSet): string {
  const parts = [TAG.acquisitionDate, TAG.acquisitionTime].map((tag) => data.string(tag) ?? '');
  return (parts[1] ? parts.join('') : (data.string(TAG.acquisitionDateTime) ?? '')).replace(/\D/g, '');
}

/** From HHMMSS.FFFFFF, in milliseconds. */
function timeOfDay(text: string = ''): number {
  const [, hours, minutes, seconds] = /^(\d\d)(\d\d)(\d\d[.\d]*)/.exec(text) ?? [];
  return 1000 * (3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
}

/** Nuclear medicine lists an index for each frame in each of the vectors that the increment pointer names. */
function indexVectors(data: DataSet): number[][] {
  const tag = TAG.frameIncrementPointer;
  const half = (index: number): string => (data.uint16(tag, index) ?? 0).toString(16).padStart(4, '0');
  const count = Math.min(MOST_VECTORS, (data.elements[tag]?.length ?? 0) / 4);
  return Array.from({ length: count }, (_, index) => `x${half(2 * index)}${half(2 * index + 1)}`)
    .filter((pointer) => pointer.startsWith('x0054'))
    .map((pointer) => valuesOf(data, pointer, 'US'));
}

export function frameKeys(data: DataSet, frames: number): FrameKeys[] {
  const vectors = indexVectors(data);
  const decimal = (tag: string): number => valuesOf(data, tag, 'DS')[0] ?? 0;
  // Philips numbers its instances in no order, and keeps the true one in private attributes.
  const philips = [
    privateValues(data, BLOCK.philipsMr6, '96', 'DS'),
    privateValues(data, BLOCK.philipsMr5, '12', 'DS'),
    privateValues(data, BLOCK.philipsMr5, '13', 'DS'),
  ].map(([index = 0]) => index);
  const ofFile = [
    ...[TAG.temporalPosition, TAG.triggerTime, TAG.frameReferenceTime].map(decimal),
    ...philips,
    decimal(TAG.acquisitionNumber),
    momentOf(data),
    decimal(TAG.instanceNumber),
  ];
  return Array.from({ length: frames }, (_, frame) => {
    const [content, cardiac] = [TAG.frameContentGroup, TAG.cardiacGroup].map((group) => groupFor(data, frame, group));
    const ofFrame = [
      valuesOf(content, TAG.temporalPositionIndex, 'UL'),
      valuesOf(cardiac, TAG.cardiacDelay, 'FD'),
      valuesOf(cardiac, TAG.cardiacPhase, 'FL'),
    ].map(([value = 0]) => value);
    return {
      declared: [...valuesOf(content, TAG.dimensionIndices, 'UL'), ...vectors.map((vector) => vector[frame] ?? 0)],
      acquired: [...ofFrame, ...ofFile, frame],
      contrast: CONTRASTS.map(({ read }) => read(data, frame) ?? ''),
      clocks: [
        valuesOf(cardiac, TAG.cardiacDelay, 'FD')[0] ?? NaN,
        frame * decimal(TAG.frameTime),
        decimal(TAG.triggerTime),
        decimal(TAG.frameReferenceTime),
        timeOfDay(content.string(TAG.frameDateTime)?.slice(8) ?? data.string(TAG.acquisitionTime)),
      ],
    };
  });
}

/** A missing value comes first. */
function compareValues(a: number | string = '', b: number | string = ''): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return Number(String(a) > String(b)) - Number(String(a) < String(b));
}

function compareKeys(a: Key, b: Key): number {
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    const order = compareValues(a[at], b[at]);
    if (order !== 0) return order;
  }
  return 0;
}

/**
 * Puts the images at each position in the order of frames: that of the declared dimensions, then that of acquisition.
 * If this would mix contrasts within a frame, as with instance numbers in no order, they are sorted by contrast first.
 */
export function sortFrames<Image extends FrameKeys>(positions: readonly Image[][]): Image[][] {
  const sorted = positions.map((images) =>
    images.toSorted((a, b) => compareKeys(a.declared, b.declared) || compareKeys(a.acquired, b.acquired)),
  );
  const isAlikeEverywhere = (describe: (images: Image[]) => string): boolean =>
    new Set(sorted.map(describe)).size === 1;
  const valuesAt = (images: Image[], kind: number): (number | string)[] => images.map(({ contrast }) => contrast[kind]);
  // What changes from slice to slice, as the inversion time can, says nothing about frames.
  const kinds = [...CONTRASTS.keys()].filter((kind) =>
    isAlikeEverywhere((images) => valuesAt(images, kind).sort(compareValues).join()),
  );
  if (kinds.every((kind) => isAlikeEverywhere((images) => valuesAt(images, kind).join()))) return sorted;
  const keyOf = ({ contrast }: Image): Key => kinds.map((kind) => contrast[kind]);
  return sorted.map((images) => images.sort((a, b) => compareKeys(keyOf(a), keyOf(b))));
}

/** By the first clock that runs, if it runs evenly. The repetition time will not do: a volume may take many of those. */
export function frameStepOf(frames: readonly FrameKeys[]): FrameStep | undefined {
  const readings = frames[0].clocks.map((_, clock) => frames.map(({ clocks }) => clocks[clock]));
  const times = readings.find((own) => own.at(-1)! > own[0]);
  if (!times || !isEvenlySpaced(times)) return undefined;
  return { length: (times.at(-1)! - times[0]) / (times.length - 1) / 1000, unit: 's' };
}

/** The names of the contrasts in which frames differ. */
export function contrastsOf(frames: readonly FrameKeys[]): string[] {
  return CONTRASTS.filter((_, kind) => frames.some(({ contrast }) => contrast[kind] !== frames[0].contrast[kind])).map(
    ({ name }) => name,
  );
}
