// Every open image is also in the session's temporary folder, for Undo and for the engine's successor.
import { readdirSync } from 'node:fs';
import { rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { ImageId } from '../../src-shared/protocol/images.js';
import { encodeParts } from '../../src-shared/protocol/wire.js';
import { voxelCount } from '../../src-solver/image/grid.js';
import type { HeldImage } from '../project/held.js';
import { imageFile, readRecord } from './record-files.js';

const ENDING = imageFile('');

/** Each stroke of the brush makes a new mask, so those are stored as the places where 0 and 1 alternate. */
type KeptImage = HeldImage & { flips?: number[] };

function packed(held: HeldImage): KeptImage {
  if (!held.info.drawn) return held;
  const { data } = held.image;
  const flips: number[] = [];
  for (let at = 0; at < data.length; at++) if (data[at] !== flips.length % 2) flips.push(at);
  return { ...held, image: { ...held.image, data: new Float32Array() }, flips };
}

function unpacked({ flips, ...held }: KeptImage): HeldImage {
  if (!flips) return held;
  const data = new Float32Array(voxelCount(held.image.grid));
  for (let at = 0; at < flips.length; at += 2) data.fill(1, flips[at], flips[at + 1]);
  return { ...held, image: { ...held.image, data } };
}

export function keptImageIds(folder: string): ImageId[] {
  const names = readdirSync(folder).filter((name) => name.endsWith(ENDING));
  return names.map((name) => decodeURIComponent(name.slice(0, -ENDING.length)));
}

/** Resolves to whether it was written. A full folder costs only the recovery, so the image opens all the same. */
export async function keepImage(folder: string, held: HeldImage): Promise<boolean> {
  const file = join(folder, imageFile(held.info.id));
  try {
    await writeFile(`${file}.part`, encodeParts(packed(held)));
    await rename(`${file}.part`, file);
    return true;
  } catch {
    await rm(`${file}.part`, { force: true });
    held.info.warnings.push('The temporary folder is full, so this image is lost if the engine has to restart.');
    return false;
  }
}

export function readKeptImage(folder: string, id: ImageId): HeldImage {
  return unpacked(readRecord(join(folder, imageFile(id))));
}

export function removeKeptImage(folder: string, id: ImageId): Promise<void> {
  return rm(join(folder, imageFile(id)), { force: true });
}
