// FreeSurfer's MGH, and MGZ, which is the same gzipped: a big-endian header, the frames, and the scan's parameters.
import { size3 } from '../../../src-solver/image/grid.js';
import {
  type Vector,
  add,
  product,
  scale,
  subtract,
  timesVector,
  transpose,
} from '../../../src-solver/image/matrix.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { type DataBlock, type ImageFile, isGzip, plainHead, readBlock, readInOrder } from '../files/byte-source.js';
import { Unreadable } from '../files/file-errors.js';
import { checkSize } from '../files/limits.js';
import { type Placement, RAS_TO_LPS, norm, placementOf, scalePlacement } from '../stored/geometry.js';
import { idStatistics, standIns } from '../stored/large-ids.js';
import { INTEGER_RANGES, type SampleType, bytesPerSample, decodeSamples, encodeSamples } from '../stored/samples.js';
import {
  type Encoded,
  type FrameStep,
  type FramesToStore,
  type ImageToStore,
  type StoredImage,
  secondsOf,
  shapeAsRead,
} from '../stored/stored-image.js';

/** Byte offsets. The geometry is 15 floats: the spacing, the direction of each axis, and the centre, in RAS. */
const AT = { version: 0, size: 4, frames: 16, type: 20, hasGeometry: 28, geometry: 30, data: 284 };
const TYPE_CODES = { uint8: 0, int32: 1, float32: 3, int16: 4, uint16: 10 } as const;
/** What FreeSurfer takes a volume without geometry for: coronal, with voxels of 1 mm. */
const CORONAL = [1, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0];
/** After the frames: the repetition time in ms, the flip angle, the echo and inversion times, and the field of view. */
const PARAMETER_BYTES = 20;

/** The header places the voxel whose index is half the size. */
function toCentre({ steps }: Pick<Placement, 'steps'>, size: Vector): Vector {
  return timesVector(transpose(steps), scale(size, 0.5));
}

function placementIn(geometry: Vector, size: Vector): Placement {
  const steps = [0, 1, 2].map((axis) => scale(geometry.slice(3 + 3 * axis, 6 + 3 * axis), geometry[axis]));
  return scalePlacement({ steps, origin: subtract(geometry.slice(12), toCentre({ steps }, size)) }, RAS_TO_LPS);
}

/** The parameters are optional, and damage before them is reported when the frames are read. */
async function frameStepAfter(block: DataBlock): Promise<FrameStep | undefined> {
  const bytes = await readBlock({ ...block, length: block.length + 4 }, block.length, 4).catch((error: unknown) => {
    if (!(error instanceof Unreadable)) throw error;
  });
  const length = bytes?.readFloatBE() ?? 0;
  return length > 0 && length < Infinity ? { length, unit: 'ms' } : undefined;
}

export async function openMgh(file: ImageFile, slicesAreFrames?: boolean): Promise<StoredImage> {
  const head = plainHead(file);
  if (head.length < AT.data) throw new Unreadable('is truncated: it ends within its MGH header.');
  const code = head.readInt32BE(AT.type);
  const type = (Object.keys(TYPE_CODES) as (keyof typeof TYPE_CODES)[]).find((name) => TYPE_CODES[name] === code);
  if (!type) throw new Unreadable(`holds the MGH data type ${code}, which MongeReg does not read.`);
  const lengths = [0, 1, 2].map((axis) => head.readInt32BE(AT.size + 4 * axis));
  const shape = shapeAsRead(lengths, head.readInt32BE(AT.frames), slicesAreFrames);
  checkSize(shape.size, 1, shape.frames);
  const frameBytes = product(shape.size) * bytesPerSample(type);
  const block = { file, start: 0, compressed: isGzip(file.head), skip: AT.data, length: frameBytes * shape.frames };
  const hasGeometry = head.readInt16BE(AT.hasGeometry) > 0;
  const geometry = hasGeometry ? CORONAL.map((_, at) => head.readFloatBE(AT.geometry + 4 * at)) : CORONAL;
  return {
    format: 'MGH',
    type,
    ...shape,
    placement: placementIn(geometry, lengths),
    layout: 'grey',
    frameStep: shape.frames > 1 && !shape.framesAreSlices ? await frameStepAfter(block) : undefined,
    files: [file.path],
    notes: hasGeometry ? [] : ['gives no geometry. It is taken for coronal slices of 1 mm, as in FreeSurfer.'],
    readInOrder: () => readInOrder(block),
    readFrame: async (frame, largeIds) => [
      decodeSamples(await readBlock(block, frame * frameBytes, frameBytes), type, true, largeIds),
    ],
  };
}

/** Only the four types that every release of FreeSurfer reads. */
function writtenType(type: SampleType): keyof typeof TYPE_CODES {
  if (type === 'uint8' || type === 'int16' || type === 'float32') return type;
  return type === 'int8' ? 'int16' : type === 'float64' ? 'float32' : 'int32';
}

function headerFor({ grid, type }: ImageToStore, frames: number): Buffer {
  const size = size3(grid);
  const { steps, origin } = scalePlacement(placementOf(grid), RAS_TO_LPS);
  const directions = steps.flatMap((step) => scale(step, 1 / norm(step)));
  const geometry = [...steps.map(norm), ...directions, ...add(origin, toCentre({ steps }, size))];
  const header = Buffer.alloc(AT.data);
  for (const [at, value] of [1, ...size, frames, TYPE_CODES[writtenType(type)]].entries())
    header.writeInt32BE(value, AT.version + 4 * at);
  header.writeInt16BE(1, AT.hasGeometry);
  for (const [at, value] of geometry.entries()) header.writeFloatBE(value + 0, AT.geometry + 4 * at);
  return header;
}

function samplesOf({ planes, type, labels }: ImageToStore, path: string): Uint8Array {
  const refuse = (cause: string): never => {
    throw new InputError(`Cannot write ${path}: MGH ${cause}. Use .nii.gz or .nrrd.`);
  };
  if (planes.length > 1) refuse('holds no colour, channels or vectors');
  const [written, ids] = [writtenType(type), standIns(labels)];
  if (written !== type) {
    const { min, max } = idStatistics([planes[0]], ids);
    const fits = written === 'float32' ? ids.size === 0 : min >= INTEGER_RANGES.int32[0] && max < 2 ** 31;
    if (!fits) refuse('cannot hold such large whole numbers exactly');
  }
  const bytes = Buffer.from(encodeSamples(planes[0], written, labels));
  return written === 'uint8' ? bytes : written === 'int16' ? bytes.swap16() : bytes.swap32();
}

function parametersFor(step?: FrameStep): Buffer {
  const parameters = Buffer.alloc(PARAMETER_BYTES);
  parameters.writeFloatBE(step ? 1000 * secondsOf(step) : 0);
  return parameters;
}

export function encodeMgh(image: ImageToStore, path: string): Encoded {
  return [headerFor(image, 1), samplesOf(image, path), parametersFor()];
}

export async function* encodeMghFrames({
  first,
  count,
  step,
  frames,
  path,
}: FramesToStore): AsyncGenerator<Uint8Array> {
  yield headerFor(first, count);
  for await (const frame of frames) yield samplesOf(frame, path);
  yield parametersFor(step);
}
