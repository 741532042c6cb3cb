import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { size3 } from '../../../src-solver/image/grid.js';
import { type Matrix, type Vector, identity, product, scale, transpose } from '../../../src-solver/image/matrix.js';
import { type ImageFile, openDataFile, readInOrder, refuseSliceFiles } from '../files/byte-source.js';
import { Unreadable } from '../files/file-errors.js';
import { type Placement, inThreeDimensions, norm, placementOf } from '../stored/geometry.js';
import { checkSize } from '../files/limits.js';
import { type SampleType, bytesPerSample, encodeEachFrame, encodeVoxels, splitChannels } from '../stored/samples.js';
import {
  type Encoded,
  type FramesToStore,
  type ImageToStore,
  PICTURE_LAYOUTS,
  type StoredImage,
  shapeAsRead,
} from '../stored/stored-image.js';
import { HeaderFields, type SampleBlock, readHeaderLines, readSamples } from './text-header.js';

const TYPES: Record<string, SampleType> = {
  MET_UCHAR: 'uint8',
  MET_CHAR: 'int8',
  MET_USHORT: 'uint16',
  MET_SHORT: 'int16',
  MET_UINT: 'uint32',
  MET_INT: 'int32',
  MET_ULONG: 'uint32',
  MET_LONG: 'int32',
  MET_ULONG_LONG: 'uint64',
  MET_LONG_LONG: 'int64',
  MET_FLOAT: 'float32',
  MET_DOUBLE: 'float64',
};

function isTrue(text: string | undefined): boolean {
  return /^[t1]/i.test(text ?? '');
}

function placementIn(fields: HeaderFields, dimensions: number): Placement {
  const spacing = fields.numbers(dimensions, 'ElementSpacing', 'ElementSize') ?? [];
  const matrix = fields.numbers(dimensions ** 2, 'TransformMatrix', 'Rotation', 'Orientation');
  const steps = identity(3).map((unit, axis) => {
    const direction = matrix && axis < dimensions ? matrix.slice(axis * dimensions, (axis + 1) * dimensions) : unit;
    return scale(inThreeDimensions(direction), spacing[axis] ?? 1);
  });
  return { steps, origin: inThreeDimensions(fields.numbers(dimensions, 'Offset', 'Position', 'Origin') ?? [0]) };
}

async function locateData(
  file: ImageFile,
  fields: HeaderFields,
  end: number,
  type: SampleType,
  count: number,
): Promise<SampleBlock> {
  const name = fields.required('ElementDataFile');
  refuseSliceFiles(name, '.mha');
  const data = /^local$/i.test(name) ? file : await openDataFile(file, name);
  const length = count * bytesPerSample(type);
  const [headerSize] = fields.numbers(1, 'HeaderSize') ?? [0];
  const earliest = data === file ? end : 0;
  const start = headerSize === -1 ? Math.max(earliest, data.length - length) : headerSize || earliest;
  const isBigEndian = isTrue(fields.text('BinaryDataByteOrderMSB', 'ElementByteOrderMSB'));
  const encoding = !isTrue(fields.text('BinaryData') ?? 'True') ? 'text' : isBigEndian ? 'big-endian' : 'little-endian';
  return { file: data, start, compressed: isTrue(fields.text('CompressedData')), skip: 0, length, type, encoding };
}

export async function openMetaImage(file: ImageFile, slicesAreFrames?: boolean): Promise<StoredImage> {
  const { lines, end } = await readHeaderLines(file, (line) => /^ElementDataFile\b/i.test(line));
  const fields = new HeaderFields(lines, '=');
  const dimensions = Number(fields.required('NDims'));
  if (![2, 3, 4].includes(dimensions))
    throw new Unreadable(`has ${dimensions} dimensions, where 2, 3 or 4 are needed.`);
  const typeName = fields.required('ElementType').replace(/_ARRAY$/, '');
  if (!Object.hasOwn(TYPES, typeName))
    throw new Unreadable(`holds the type ${typeName}, which MongeReg does not read.`);
  const type = TYPES[typeName];
  const [width, height, depth = 1, moments = 1] = fields.numbers(dimensions, 'DimSize') ?? [0, 0];
  const [channels] = fields.numbers(1, 'ElementNumberOfChannels') ?? [1];
  const { size, frames, framesAreSlices } = shapeAsRead([width, height, depth], moments, slicesAreFrames);
  checkSize(size, channels, frames);
  const count = product(size) * channels;
  const block = await locateData(file, fields, end, type, count * frames);
  const step = fields.numbers(dimensions, 'ElementSpacing')?.[3] ?? 0;
  const isPicture = channels === 1 || ((channels === 3 || channels === 4) && (type === 'uint8' || type === 'uint16'));
  return {
    format: 'MetaImage',
    type,
    size,
    placement: placementIn(fields, dimensions),
    layout: isPicture ? PICTURE_LAYOUTS[channels - 1] : 'channels',
    frames,
    framesAreSlices,
    files: [...new Set([file.path, block.file.path])],
    frameStep: step > 0 ? { length: step } : undefined,
    readInOrder: () => readInOrder(block),
    readFrame: async (frame, largeIds) =>
      splitChannels(await readSamples(block, frame * count, count, largeIds), channels),
  };
}

interface Axes {
  size: Vector;
  spacing: Vector;
  origin: Vector;
  /** One to a row. */
  directions: Matrix;
}

function headerFor({ planes, type }: ImageToStore, grid: Axes, compressedBytes?: number): Buffer {
  const header = [
    'ObjectType = Image',
    `NDims = ${grid.size.length}`,
    'BinaryData = True',
    'BinaryDataByteOrderMSB = False',
    ...(compressedBytes
      ? ['CompressedData = True', `CompressedDataSize = ${compressedBytes}`]
      : ['CompressedData = False']),
    `TransformMatrix = ${grid.directions.flat().join(' ')}`,
    `Offset = ${grid.origin.join(' ')}`,
    `ElementSpacing = ${grid.spacing.join(' ')}`,
    `DimSize = ${grid.size.join(' ')}`,
    ...(planes.length > 1 ? [`ElementNumberOfChannels = ${planes.length}`] : []),
    `ElementType = ${Object.keys(TYPES).find((name) => TYPES[name] === type)}`,
    'ElementDataFile = LOCAL',
  ];
  return Buffer.from(`${header.join('\n')}\n`);
}

export async function encodeMetaImage(image: ImageToStore): Promise<Encoded> {
  const samples = encodeVoxels(image);
  const compressed = image.type === 'float32' ? undefined : await promisify(deflate)(samples, { level: 1 });
  const axes = { ...image.grid, directions: transpose(image.grid.direction) };
  return [headerFor(image, axes, compressed?.length), compressed ?? samples];
}

/** Time is a fourth axis. The data is raw, since the header would have to know its compressed length. */
export async function* encodeMetaImageFrames({
  first,
  count,
  step,
  frames,
}: FramesToStore): AsyncGenerator<Uint8Array> {
  const { steps, origin } = placementOf(first.grid);
  const inTime = {
    size: [...size3(first.grid), count],
    spacing: [...steps.map(norm), step?.length ?? 1],
    origin: [...origin, 0],
    directions: [...steps.map((axis) => [...scale(axis, 1 / norm(axis)), 0]), [0, 0, 0, 1]],
  };
  yield headerFor(first, count > 1 ? inTime : { ...first.grid, directions: transpose(first.grid.direction) });
  yield* encodeEachFrame(frames);
}
