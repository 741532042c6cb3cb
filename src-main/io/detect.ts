// Tells a format by its content, and loads only that format's reader.
import { stat } from 'node:fs/promises';
import { type ImageFile, isGzip, openFile, plainHead } from './byte-source.js';
import { Unreadable } from './file-errors.js';
import { NIFTI1_BYTES, NIFTI2_BYTES } from './formats/nifti-codes.js';
import type { StoredImage } from './stored-image.js';

const ARCHIVE = /^(PK\p{Cc}{2}|7z\xbc\xaf|Rar!|BZh)/u;

function isNifti(head: Buffer): boolean {
  if (head.length < 4) return false;
  return [head.readInt32LE(0), head.readInt32BE(0)].some(
    (length) => length === NIFTI1_BYTES || length === NIFTI2_BYTES,
  );
}

async function openByContent(file: ImageFile): Promise<StoredImage | undefined> {
  const start = file.head.toString('latin1', 0, 1024);
  const picture = start.startsWith('\x89PNG') ? 'PNG' : start.startsWith('\xff\xd8\xff') ? 'JPEG' : undefined;
  if (picture) return (await import('./formats/picture.js')).openPicture(file, picture);
  if (start.startsWith('II*\0')) return (await import('./formats/picture.js')).openPicture(file, 'TIFF');
  if (start.startsWith('NRRD000')) return (await import('./formats/nrrd.js')).openNrrd(file);
  if (isNifti(plainHead(file))) return (await import('./formats/nifti.js')).openNifti(file);
  if (/^\s*(ObjectType|NDims)\s*=/im.test(start)) return (await import('./formats/metaimage.js')).openMetaImage(file);
  if (isGzip(file.head) || ARCHIVE.test(start))
    throw new Unreadable('is a compressed file with no NIfTI image in it. Unpack it first.');
  return undefined;
}

/** The data of a hdr/img pair has no signature, so only its name can lead to the header. */
async function headerOfPair(path: string): Promise<string | undefined> {
  if (!/\.img(\.gz)?$/i.test(path)) return undefined;
  return (await import('./formats/nifti.js')).findPartner(path, 'hdr');
}

export async function openStored(path: string, _series?: string): Promise<StoredImage> {
  if ((await stat(path)).isDirectory()) throw new Unreadable('is a folder.');
  const file = await openFile((await headerOfPair(path)) ?? path);
  if (file.length === 0) throw new Unreadable('is empty.');
  const stored = await openByContent(file);
  if (stored) return stored;
  throw new Unreadable('is not an image that MongeReg reads: DICOM, NIfTI, NRRD, MetaImage, TIFF, PNG or JPEG.');
}
