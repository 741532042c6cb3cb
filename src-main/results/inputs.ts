// What a result records about the files that it was made from.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import { openStored } from '../io/detect.js';
import { hasPreamble } from '../io/dicom/signature.js';
import { openFile } from '../io/files/byte-source.js';
import { reading } from '../io/files/file-errors.js';
import type { ImageChoice, OpenedImage } from '../io/read-image.js';
import type { InputRecord } from './summary.js';

/** The SHA-256 of the files' bytes, one file after another. */
export async function hashFiles(files: readonly string[]): Promise<string> {
  const hash = createHash('sha256');
  for (const file of files) {
    for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) hash.update(chunk as Buffer);
  }
  return hash.digest('hex');
}

/** The hash that a result records for an image, without decoding its pixels. */
export function hashInput(path: string, { series }: ImageChoice = {}): Promise<string> {
  return reading(path, async () => hashFiles((await openStored(path, { series })).files));
}

async function frameOfReferenceOf(path: string): Promise<string | undefined> {
  if (!hasPreamble((await openFile(path)).head)) return undefined;
  return (await import('../transforms/dicom-registration.js')).frameOfReferenceIn(path);
}

export async function describeInput(
  { image, files, itk, meanOf }: OpenedImage,
  { channel, frame, slice, ignoreCalibration }: ImageChoice = {},
): Promise<InputRecord> {
  // The series is left out: its UID can hold a date, and the hash tells series apart.
  return {
    name: image.name ?? basename(files[0]),
    sha256: await hashFiles(files),
    channel,
    frame: frame === 'mean' && !meanOf ? undefined : frame,
    meanOf,
    slice,
    ignoreCalibration,
    itk,
    frameOfReference: await frameOfReferenceOf(files[0]),
  };
}
