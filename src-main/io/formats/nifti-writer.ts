import { mkdtemp, appendFile, open, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '../../../src-solver/support/errors.js';
import { size3 } from '../../../src-solver/image/grid.js';
import { type Vector, scale, transpose } from '../../../src-solver/image/matrix.js';
import { PARTIAL_PREFIX } from '../files/atomic.js';
import { RAS_TO_LPS, norm, placementOf, scalePlacement, toQuaternion } from '../stored/geometry.js';
import { bytesPerSample, encodeSamples, encodeVoxels } from '../stored/samples.js';
import type { Encoded, FrameStep, FramesToStore, ImageToStore } from '../stored/stored-image.js';
import { COLOUR_CODES, NIFTI1_BYTES, TIME_CODES, TYPE_CODES, VECTOR_INTENT } from './nifti-codes.js';
import { writeFields } from './nifti-fields.js';

/** Byte offsets of the header's fields, by their names in nifti1.h. */
const AT = {
  dim: 40,
  intent_code: 68,
  datatype: 70,
  pixdim: 76,
  vox_offset: 108,
  xyzt_units: 123,
  qform_code: 252,
  quatern_b: 256,
  magic: 344,
};

const MILLIMETRES = 2;
const SCANNER_COORDINATES = 1;

const MOST_FRAMES = 32_767;
const READ_BYTES = 1 << 23;

function colourCodeOf({ type, layout }: ImageToStore): number | undefined {
  return type === 'uint8' && (layout === 'rgb' || layout === 'rgba') ? COLOUR_CODES[layout] : undefined;
}

export function niftiHeader(image: ImageToStore, frames: number = 1, step?: FrameStep): Buffer {
  const { grid, planes, type } = image;
  const colourCode = colourCodeOf(image);
  const components = colourCode ? 1 : planes.length;
  const bits = 8 * bytesPerSample(type) * (colourCode ? planes.length : 1);
  const { steps, origin } = scalePlacement(placementOf(grid), RAS_TO_LPS);
  const { quaternion, handedness } = toQuaternion(transpose(steps.map((step) => scale(step, 1 / norm(step)))));

  const header = Buffer.alloc(NIFTI1_BYTES + 4);
  const shorts = (at: number, values: Vector): void =>
    values.forEach((value, i) => header.writeInt16LE(value, at + 2 * i));
  const floats = (at: number, values: Vector): void =>
    values.forEach((value, i) => header.writeFloatLE(value + 0, at + 4 * i));
  header.writeInt32LE(NIFTI1_BYTES);
  shorts(AT.dim, [components > 1 ? 5 : frames > 1 ? 4 : grid.size.length, ...size3(grid), frames, components, 1, 1]);
  shorts(AT.intent_code, [components > 1 ? VECTOR_INTENT : 0]);
  shorts(AT.datatype, [colourCode ?? TYPE_CODES[type], bits]);
  floats(AT.pixdim, [handedness, ...steps.map(norm), step?.length ?? 1, 1, 1, 1]);
  floats(AT.vox_offset, [header.length, 1, 0]);
  header[AT.xyzt_units] = MILLIMETRES | (step?.unit ? TIME_CODES[step.unit] : 0);
  shorts(AT.qform_code, [SCANNER_COORDINATES, SCANNER_COORDINATES]);
  floats(AT.quatern_b, [...quaternion, ...origin, ...transpose([...steps, origin]).flat()]);
  writeFields(header, image.nifti);
  header.write('n+1', AT.magic);
  return header;
}

/** The bytes of each component. */
function componentsOf(image: ImageToStore): Encoded {
  const { planes, type, labels } = image;
  return colourCodeOf(image) ? [encodeVoxels(image)] : planes.map((plane) => encodeSamples(plane, type, labels));
}

export function encodeNifti(image: ImageToStore): Encoded {
  return [niftiHeader(image), ...componentsOf(image)];
}

/** Two buffers take turns, since new ones would pile up faster than they are collected. */
async function* contentsOf(files: readonly string[]): AsyncGenerator<Uint8Array> {
  const buffers = [0, 1].map(() => Buffer.allocUnsafeSlow(READ_BYTES));
  for (const file of files) {
    const handle = await open(file);
    try {
      for (let count; (count = (await handle.read(buffers[0])).bytesRead) > 0; buffers.reverse())
        yield buffers[0].subarray(0, count);
    } finally {
      await handle.close();
    }
  }
}

/** NIfTI has all of one component before the next, so the later components wait in files beside the output. */
export async function* encodeNiftiFrames({
  count,
  step,
  first,
  frames,
  path,
}: FramesToStore): AsyncGenerator<Uint8Array> {
  if (count > MOST_FRAMES)
    throw new InputError(`Cannot write ${path}: NIfTI holds at most ${MOST_FRAMES} frames. Use .nrrd.`);
  let folder: string | undefined;
  let waiting: string[] | undefined;
  try {
    for await (const frame of frames) {
      const [now, ...rest] = componentsOf(frame);
      if (!waiting) {
        if (rest.length > 0) folder = await mkdtemp(join(dirname(path), PARTIAL_PREFIX));
        waiting = rest.map((_, component) => join(folder!, String(component)));
        yield niftiHeader(first, count, step);
      }
      yield now;
      for (const [component, bytes] of rest.entries()) await appendFile(waiting[component], bytes);
    }
    yield* contentsOf(waiting ?? []);
  } finally {
    if (folder) await rm(folder, { recursive: true, force: true });
  }
}
