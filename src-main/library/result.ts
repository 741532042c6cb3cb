import { createHash } from 'node:crypto';
import type { Image } from '../../src-solver/image/image.js';
import type { ImagePair } from '../../src-solver/contract/registration.js';
import type { InputImage } from '../jobs/job.js';
import type { InputRecords } from '../results/summary.js';
import { checkImage } from './checks.js';
import type { Published } from './whole-maps.js';

export interface Result extends Published {
  /** The images as they were registered. A saved result has them unless `inputs` was left out. */
  pair(): Promise<ImagePair>;
  /** Their names and SHA-256. */
  inputs: InputRecords;
  seconds: { read: number; solve: number };
}

/** For the calls that the command line would print warnings from. */
export interface WarningOptions {
  /** By default they go to `process.emitWarning`. */
  onWarning?(message: string): void;
}

export function passOn(warnings: readonly string[], { onWarning }: WarningOptions): void {
  for (const message of warnings) {
    if (onWarning) onWarning(message);
    else process.emitWarning(message, 'MongeRegWarning');
  }
}

/** What is known of the images that came from files. A user's program sees only the plain images. */
export const fromFiles = new WeakMap<Image, Omit<InputImage, 'image'>>();

export function inputOf(image: Image, role: string): InputImage {
  checkImage(image, role);
  const known = fromFiles.get(image);
  if (known) return { image, ...known };
  const sha256 = createHash('sha256').update(image.data).digest('hex');
  return { image, record: { name: image.name ?? role, sha256 }, warnings: [] };
}
