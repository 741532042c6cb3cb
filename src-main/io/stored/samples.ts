// Numbers as files store them. Every platform that we run on is little-endian.
import type { Label } from '../../../src-solver/image/labels.js';
import { statisticsOf } from '../../../src-solver/image/statistics.js';
import { type LargeIds, standIns } from './large-ids.js';

const ARRAYS = {
  uint8: Uint8Array,
  int8: Int8Array,
  uint16: Uint16Array,
  int16: Int16Array,
  uint32: Uint32Array,
  int32: Int32Array,
  uint64: BigUint64Array,
  int64: BigInt64Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type SampleType = keyof typeof ARRAYS;

/** The integer types that we write, narrowest first. */
export const INTEGER_RANGES = {
  uint8: [0, 255],
  int8: [-128, 127],
  int16: [-32_768, 32_767],
  uint16: [0, 65_535],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
} as const;

export type WrittenType = keyof typeof INTEGER_RANGES | 'float32';

interface Storable {
  planes: readonly Float32Array[];
  type: SampleType;
  labels?: readonly Label[];
}

export function bytesPerSample(type: SampleType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

/** Whether the type holds whole numbers that float32 does not. */
export function isWide(type: SampleType): boolean {
  return /int32|64/.test(type);
}

function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

export function decodeSamples(
  bytes: Uint8Array,
  type: SampleType,
  bigEndian: boolean = false,
  largeIds?: LargeIds,
): Float32Array {
  const width = bytesPerSample(type);
  const swaps = bigEndian && width > 1;
  const aligned = bytesOf(swaps || bytes.byteOffset % width ? new Uint8Array(bytes) : bytes);
  if (swaps) aligned[width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64']();
  const samples = new ARRAYS[type](aligned.buffer as ArrayBuffer, aligned.byteOffset, aligned.length / width);
  if (largeIds && isWide(type)) return largeIds.holdAll(samples);
  if (samples instanceof BigInt64Array || samples instanceof BigUint64Array) return Float32Array.from(samples, Number);
  return samples instanceof Float32Array ? samples : new Float32Array(samples);
}

/** The values must fit the type. Those that stand in for the ids of `labels` are written as those ids. */
export function encodeSamples(values: Float32Array, type: SampleType, labels?: readonly Label[]): Uint8Array {
  if (type === 'float32') return bytesOf(values);
  const samples = new ARRAYS[type](values.length);
  const ids = standIns(labels);
  if (ids.size > 0 || type.endsWith('64')) {
    const cast = type.endsWith('int64') ? BigInt : Number;
    values.forEach((value, i) => (samples[i] = cast(ids.get(value) ?? value)));
    return bytesOf(samples);
  }
  // The same as Math.round, which is several times slower on noise.
  for (let i = 0; i < values.length; i++) samples[i] = Math.floor(values[i] + 0.5);
  return bytesOf(samples);
}

/** Splits values in which the channel changes after every `run` of them. */
export function splitChannels(values: Float32Array, channels: number, run: number = 1): Float32Array[] {
  const length = values.length / channels;
  return Array.from({ length: channels }, (_, channel) => {
    if (channels === 1 || run === length) return values.subarray(channel * length, (channel + 1) * length);
    const plane = new Float32Array(length);
    for (let to = 0, from = channel * run; to < length; from += (channels - 1) * run) {
      for (const end = to + run; to < end;) plane[to++] = values[from++];
    }
    return plane;
  });
}

export function interleave(planes: readonly Float32Array[]): Float32Array {
  if (planes.length === 1) return planes[0];
  const values = new Float32Array(planes.length * planes[0].length);
  planes.forEach((plane, channel) => {
    for (let i = 0; i < plane.length; i++) values[i * planes.length + channel] = plane[i];
  });
  return values;
}

/** A frame's samples, with the channels of each voxel together. */
export function encodeVoxels({ planes, type, labels }: Storable): Uint8Array {
  return encodeSamples(interleave(planes), type, labels);
}

export async function* encodeEachFrame(frames: AsyncIterable<Storable>): AsyncGenerator<Uint8Array> {
  for await (const frame of frames) yield encodeVoxels(frame);
}

export function rescale(values: Float32Array, slope: number, intercept: number): void {
  if (slope !== 1 || intercept !== 0) for (let i = 0; i < values.length; i++) values[i] = values[i] * slope + intercept;
}

/** The smallest type that holds every value exactly. */
export function narrowestType(values: Float32Array): WrittenType {
  const { min, max, whole, missing } = statisticsOf(values);
  const fitting = (['uint8', 'int16', 'uint16'] as const).find(
    (type) => min >= INTEGER_RANGES[type][0] && max <= INTEGER_RANGES[type][1],
  );
  return whole && !missing && fitting ? fitting : 'float32';
}
