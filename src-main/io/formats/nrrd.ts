import { type Vector, identity, product, scale } from '../../../src-solver/image/matrix.js';
import { type ImageFile, openDataFile, readInOrder, refuseSliceFiles } from '../files/byte-source.js';
import type { ByteStream } from '../files/atomic.js';
import { Unreadable } from '../files/file-errors.js';
import {
  type Placement,
  inThreeDimensions,
  millimetresPer,
  unknownUnits,
  placementOf,
  scalePlacement,
} from '../stored/geometry.js';
import { gzip, gzipStream } from '../stored/gzip.js';
import type { LargeIds } from '../stored/large-ids.js';
import { checkSize } from '../files/limits.js';
import { type SampleType, bytesPerSample, encodeEachFrame, encodeVoxels, splitChannels } from '../stored/samples.js';
import {
  type Encoded,
  type FrameStep,
  type FramesToStore,
  type ImageToStore,
  type ItkReading,
  type Layout,
  type StoredImage,
  secondsOf,
  shapeAsRead,
} from '../stored/stored-image.js';
import { numberSegments, segmentLines, segmentsIn } from './slicer-segments.js';
import { HeaderFields, type SampleBlock, readHeaderLines, readSamples } from './text-header.js';

const TYPE_NAMES: Record<SampleType, RegExp> = {
  uint8: /^(uchar|unsigned char|uint8(_t)?)$/,
  int8: /^(signed char|int8(_t)?)$/,
  uint16: /^(ushort|unsigned short( int)?|uint16(_t)?)$/,
  int16: /^((signed )?short( int)?|int16(_t)?)$/,
  uint32: /^(uint|unsigned int|uint32(_t)?)$/,
  int32: /^((signed )?int|int32(_t)?)$/,
  uint64: /^(ulonglong|unsigned long long( int)?|uint64(_t)?)$/,
  int64: /^(longlong|(signed )?long long( int)?|int64(_t)?)$/,
  float32: /^float$/,
  float64: /^double$/,
};

interface Axis {
  length: number;
  kind: string;
  /** Where the header has no "space directions": the step along the axis, and its first sample, in millimetres. */
  spacing: number;
  start: number;
  step?: Vector;
  isSpatial: boolean;
}

function parseVector(text: string): number[] {
  return inThreeDimensions(text.replaceAll(/[()]/g, '').split(',').map(Number));
}

function quoted(fields: HeaderFields, name: string): string[] {
  return Array.from(fields.text(name)?.matchAll(/"(.*?)"/g) ?? [], ([, text]) => text);
}

/** Millimetres to each of a list of quoted units. One that is not a length counts as 1. */
function unitsIn(fields: HeaderFields, name: string): number[] {
  return quoted(fields, name).map((unit) => millimetresPer(unit) ?? 1);
}

/** The older, per-axis fields. An axis's ends are samples if it is node-centred, and otherwise the edges of cells. */
function samplingOf(
  fields: HeaderFields,
  count: number,
  axis: number,
  length: number,
): Pick<Axis, 'spacing' | 'start'> {
  const [given, min, max] = ['spacings', 'axis mins', 'axis maxs'].map(
    (name) => fields.numbers(count, name)?.[axis] ?? NaN,
  );
  const isNode = fields.text('centers', 'centerings')?.toLowerCase().split(/\s+/)[axis] === 'node';
  const spacing = given || (max - min) / (isNode ? length - 1 : length) || 1;
  const unit = unitsIn(fields, 'units')[axis] ?? unitsIn(fields, 'space units')[axis] ?? 1;
  return { spacing: spacing * unit, start: (min + (isNode ? 0 : spacing / 2) || 0) * unit };
}

function axesIn(fields: HeaderFields): Axis[] {
  const count = Number(fields.required('dimension'));
  if (![2, 3, 4, 5].includes(count)) throw new Unreadable(`has ${count} dimensions, where 2 to 5 are needed.`);
  const steps = fields.text('space directions')?.match(/\([^)]*\)|none/g);
  if (steps && steps.length !== count)
    throw new Unreadable('is corrupt: its "space directions" do not match its axes.');
  const kinds = fields.text('kinds')?.toLowerCase().split(/\s+/) ?? [];
  let spatialAxes = 0;
  return (fields.numbers(count, 'sizes') ?? [0, 0]).map((length, axis) => {
    const kind = kinds[axis] ?? 'none';
    const step = steps && steps[axis] !== 'none' ? parseVector(steps[axis]) : undefined;
    const isSpatial = (steps ? step !== undefined : /^(domain|space|none|\?+)$/.test(kind)) && ++spatialAxes <= 3;
    return { length, kind, ...samplingOf(fields, count, axis, length), step, isSpatial };
  });
}

function signsToLps(fields: HeaderFields): Vector {
  const space = fields.text('space')?.toLowerCase() ?? '';
  return [/^(right|ras)/.test(space) ? -1 : 1, /anterior|^[rl]as/.test(space) ? -1 : 1, 1];
}

function placementIn(fields: HeaderFields, spatial: Axis[], units: Vector = unitsIn(fields, 'space units')): Placement {
  const inMillimetres = (vector: Vector): number[] =>
    vector.map((value, axis) => value * (units[axis] ?? units[0] ?? 1));
  const steps = identity(3).map((unit, axis) => {
    const { step, spacing = 1 } = spatial[axis] ?? {};
    return step ? inMillimetres(step) : scale(unit, spacing);
  });
  const given = fields.text('space origin');
  const origin = given ? inMillimetres(parseVector(given)) : inThreeDimensions(spatial.map(({ start }) => start));
  return scalePlacement({ steps, origin }, signsToLps(fields));
}

function layoutOf(axis: Axis | undefined, type: SampleType): Layout {
  if (!axis || axis.length === 1) return 'grey';
  const isColour = /^(rgba?|[34])-color$/.test(axis.kind) || type === 'uint8';
  return isColour && axis.length === 3 ? 'rgb' : isColour && axis.length === 4 ? 'rgba' : 'channels';
}

function frameStepOf(fields: HeaderFields, count: number, axis: number): FrameStep | undefined {
  const length = fields.numbers(count, 'spacings')?.[axis] ?? 0;
  const unit = (['s', 'ms'] as const).find((name) => name === quoted(fields, 'units')[axis]?.replace('sec', 's'));
  return length > 0 && length < Infinity ? { length, unit } : undefined;
}

function skipLines(data: ImageFile, start: number, count: number): number {
  for (let line = 0; line < count && start >= 0; line++) start = data.head.indexOf('\n', start) + 1 || -1;
  return start;
}

async function locateData(
  file: ImageFile,
  fields: HeaderFields,
  end: number,
  type: SampleType,
  count: number,
): Promise<SampleBlock> {
  const name = fields.text('data file');
  refuseSliceFiles(name ?? '', '.nrrd');
  const data = name ? await openDataFile(file, name) : file;
  const method = fields.required('encoding').toLowerCase();
  const [compressed, isText] = [/^gz(ip)?$/.test(method), /^(ascii|te?xt)$/.test(method)];
  if (!compressed && !isText && method !== 'raw') {
    throw new Unreadable(`uses the encoding ${method}, which MongeReg does not read. Save it raw or with gzip.`);
  }
  const start = skipLines(data, name ? 0 : end, Number(fields.text('line skip') ?? 0));
  const length = count * bytesPerSample(type);
  const byteSkip = Number(fields.text('byte skip') ?? 0);
  const skip = byteSkip === -1 && method === 'raw' ? data.length - length - start : byteSkip;
  const encoding = isText ? 'text' : fields.text('endian')?.toLowerCase() === 'big' ? 'big-endian' : 'little-endian';
  return { file: data, start, compressed, skip, length, type, encoding };
}

/** ITK reads no units, and takes the least position on an axis for the edge of a voxel or its centre as it sees fit. */
function itkReading(fields: HeaderFields, spatial: Axis[]): ItkReading {
  const hasAxisUnits = unitsIn(fields, 'units').some((unit) => unit !== 1);
  if (!spatial[0].step && (hasAxisUnits || fields.text('axis mins')))
    return { obstacle: 'gives its geometry axis by axis, which ITK reads otherwise' };
  return { placement: placementIn(fields, spatial, []), dimensions: spatial.length };
}

export async function openNrrd(file: ImageFile, slicesAreFrames?: boolean): Promise<StoredImage> {
  const { lines, end } = await readHeaderLines(file, (line) => line === '');
  const fields = new HeaderFields(lines, ': ');
  const typeName = fields.required('type').toLowerCase();
  const type = (Object.keys(TYPE_NAMES) as SampleType[]).find((name) => TYPE_NAMES[name].test(typeName));
  if (!type) throw new Unreadable(`holds the type ${typeName}, which MongeReg does not read.`);

  const axes = axesIn(fields);
  const spatial = axes.filter((axis) => axis.isSpatial);
  const segments = segmentsIn(lines);
  const isSegmentation = segments.length > 0;
  const timeAxis = axes.findLast((axis) => !axis.isSpatial && !isSegmentation && !/color|vector/.test(axis.kind));
  const [channelAxis, surplus] = axes.filter((axis) => !axis.isSpatial && axis !== timeAxis);
  if (spatial.length < 2 || surplus) throw new Unreadable('is not an image: it needs two or three axes in space.');
  const lengths = [spatial[0].length, spatial[1].length, spatial[2]?.length ?? 1];
  const { size, frames, framesAreSlices } = shapeAsRead(lengths, timeAxis?.length ?? 1, slicesAreFrames);
  const [channels, frameAxis] = [channelAxis?.length ?? 1, framesAreSlices ? spatial[2] : timeAxis];
  const framesAreApart = !frameAxis || frameAxis === axes.at(-1);
  checkSize(size, framesAreApart ? channels : channels * frames, frames);
  const count = product(size) * channels;
  const block = await locateData(file, fields, end, type, count * frames);
  const strideOf = (axis: Axis, among: Axis[]): number =>
    product(among.slice(0, among.indexOf(axis)).map(({ length }) => length));

  // Frames that are interleaved can only be read all at once, which a pass over them does a single time.
  let interleaved: Float32Array[] | undefined;
  async function readInterleaved(axis: Axis, largeIds?: LargeIds): Promise<Float32Array[]> {
    const all =
      interleaved ?? splitChannels(await readSamples(block, 0, count * frames, largeIds), frames, strideOf(axis, axes));
    interleaved = block.pass && all;
    return all;
  }

  async function readFrame(frame: number, largeIds?: LargeIds): Promise<Float32Array[]> {
    const values = framesAreApart
      ? await readSamples(block, frame * count, count, largeIds)
      : (await readInterleaved(frameAxis, largeIds))[frame];
    const others = axes.filter((axis) => axis !== frameAxis);
    const planes = channelAxis ? splitChannels(values, channels, strideOf(channelAxis, others)) : [values];
    planes.forEach((plane, layer) => numberSegments(plane, layer, segments));
    return planes;
  }

  const units = [
    ...quoted(fields, 'space units').slice(0, 3),
    ...spatial.map((axis) => quoted(fields, 'units')[axes.indexOf(axis)]),
  ];
  return {
    format: 'NRRD',
    notes: unknownUnits(units, 'They are taken for millimetres.'),
    type,
    size,
    placement: placementIn(fields, spatial),
    itk: itkReading(fields, spatial),
    layout: isSegmentation && channels > 1 ? 'channels' : layoutOf(channelAxis, type),
    labels: isSegmentation ? segments.map(({ id, name, colour }) => ({ id, name, colour })) : undefined,
    frames,
    framesAreSlices,
    frameStep: timeAxis && frameStepOf(fields, axes.length, axes.indexOf(timeAxis)),
    files: [...new Set([file.path, block.file.path])],
    vectorSigns: signsToLps(fields),
    readInOrder: () => readInOrder(block),
    readFrame,
  };
}

function headerFor(image: ImageToStore, frames: number = 1, step?: FrameStep): Buffer {
  const { grid, planes, layout, type } = image;
  const segments =
    layout.startsWith('rgb') || frames > 1 || planes[0].length < product(grid.size) ? [] : segmentLines(image);
  const dimensions = grid.size.length;
  const vector = (values: Vector): string => `(${values.slice(0, dimensions).join(',')})`;
  const perAxis = (
    forChannels: string | number,
    forSpace: readonly (string | number)[],
    forFrames: string | number,
  ): string => [...(planes.length > 1 ? [forChannels] : []), ...forSpace, ...(frames > 1 ? [forFrames] : [])].join(' ');
  const channelKind =
    layout === 'rgb' ? 'RGB-color' : layout === 'rgba' ? 'RGBA-color' : segments.length > 0 ? 'list' : 'vector';
  const header = [
    'NRRD0004',
    `type: ${type === 'float32' ? 'float' : type === 'float64' ? 'double' : type}`,
    `dimension: ${dimensions + Number(planes.length > 1) + Number(frames > 1)}`,
    dimensions === 3 ? 'space: left-posterior-superior' : 'space dimension: 2',
    `sizes: ${perAxis(planes.length, grid.size, frames)}`,
    `space directions: ${perAxis('none', placementOf(grid).steps.slice(0, dimensions).map(vector), 'none')}`,
    `kinds: ${perAxis(channelKind, new Array<string>(dimensions).fill('domain'), 'list')}`,
    ...(step && frames > 1
      ? [
          `spacings: ${perAxis('nan', new Array<string>(dimensions).fill('nan'), secondsOf(step))}`,
          `units: ${perAxis('""', new Array<string>(dimensions).fill('""'), step.unit ? '"s"' : '""')}`,
        ]
      : []),
    'endian: little',
    'encoding: gzip',
    `space origin: ${vector(grid.origin)}`,
    ...segments,
  ];
  return Buffer.from(`${header.join('\n')}\n\n`);
}

export async function encodeNrrd(image: ImageToStore): Promise<Encoded> {
  return [headerFor(image), ...(await gzip([encodeVoxels(image)]))];
}

export async function* encodeNrrdFrames({ first, count, step, frames }: FramesToStore): ByteStream {
  yield headerFor(first, count, step);
  yield* gzipStream(encodeEachFrame(frames));
}
