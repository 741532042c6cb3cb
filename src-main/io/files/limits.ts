import { type Vector, product } from '../../../src-solver/image/matrix.js';
import { Unreadable } from './file-errors.js';

/** For one frame of an image, and for one DICOM folder. */
export const LIMITS = { side: 32_767, voxels: 2 ** 28, values: 3 * 2 ** 28, channels: 1024, files: 50_000 } as const;

/** The most that deflate can expand a byte to. */
export const DEFLATE_RATIO = 1032;

/** Call it before anything is allocated. */
export function checkSize(size: Vector, channels: number = 1, frames: number = 1): void {
  const described = `${size.join(' × ')} voxels${channels === 1 ? '' : ` of ${channels} channels`}`;
  if (![...size, channels, frames].every((length) => Number.isInteger(length) && length > 0)) {
    throw new Unreadable(`is empty or corrupt: its header gives the size as ${described}.`);
  }
  const voxels = product(size);
  if (Math.max(...size) > LIMITS.side || voxels > LIMITS.voxels) {
    throw new Unreadable(
      `is too large: its header claims ${described}. The limit is ${LIMITS.voxels.toLocaleString('en')} voxels, ` +
        `and ${LIMITS.side.toLocaleString('en')} along a side.`,
    );
  }
  if (channels > LIMITS.channels || voxels * channels > LIMITS.values) {
    throw new Unreadable(`is too large: its header claims ${described}, which is over the limit.`);
  }
}

export function truncated(needed: number, held: number): Unreadable {
  return new Unreadable(
    `is truncated or corrupt: its header promises ${needed} bytes of data, but it holds ${Math.max(0, held)}.`,
  );
}
