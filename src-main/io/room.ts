// Refuses an image that there is no memory to read.
import { product } from '../../src-solver/image/matrix.js';
import { gigabytes } from '../../src-solver/kernels/heap.js';
import { headroom } from '../runtime/headroom.js';
import { Unreadable } from './files/file-errors.js';
import { bytesPerSample } from './stored/samples.js';
import { PICTURE_LAYOUTS, type StoredImage } from './stored/stored-image.js';

/** Smaller images are read without asking the system. */
const NOTABLE_BYTES = 32 << 20;

/** What the reads that are under way may still take. */
let promised = 0;

/** A frame is held as it is stored and as floats, for a moment. Unrelated channels are taken to be three. */
export async function withRoomFor<Value>(
  { size, type, layout }: StoredImage,
  read: () => Promise<Value>,
): Promise<Value> {
  const channels = PICTURE_LAYOUTS.indexOf(layout) + 1 || 3;
  const bytes = product(size) * channels * (bytesPerSample(type) + Float32Array.BYTES_PER_ELEMENT);
  const free = bytes < NOTABLE_BYTES ? Infinity : headroom().bytes - promised;
  if (bytes > free) {
    throw new Unreadable(
      `is too large for the free memory: its ${size.join(' × ')} voxels need ${gigabytes(bytes)}, and ` +
        `${gigabytes(free)} is free. Close other programs, or crop or downsample it.`,
    );
  }
  promised += bytes;
  try {
    return await read();
  } finally {
    promised -= bytes;
  }
}
