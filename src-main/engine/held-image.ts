import { createHash } from 'node:crypto';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import type { Image } from '../../src-solver/image/image.js';
import { type HeldImage, newId } from './store.js';

type Origin = Partial<Pick<ImageInfo, 'type' | 'channels' | 'channelNames' | 'frames' | 'choice' | 'sources' | 'warnings'>> &
  Partial<Pick<HeldImage, 'sha256' | 'path'>>;

function rangeOf(values: Float32Array): { min: number; max: number } {
  let [min, max] = [Infinity, -Infinity];
  for (let index = 0; index < values.length; index++) {
    if (values[index] < min) min = values[index];
    if (values[index] > max) max = values[index];
  }
  return { min, max };
}

/** Gives an image its id, and the description that the page shows. */
export function heldImage(image: Image, { sha256, path, ...origin }: Origin = {}): HeldImage {
  const { name = 'image', grid, unit, data } = image;
  const plain = { type: 'float32', channels: 1, channelNames: ['grey'], frames: 1, choice: {}, warnings: [] };
  const info = { id: newId(), name, grid, unit, ...rangeOf(data), ...plain, ...origin };
  return { info, image, path, sha256: sha256 ?? createHash('sha256').update(data).digest('hex') };
}
