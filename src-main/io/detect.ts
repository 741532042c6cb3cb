// Tells a format by its content, and loads only that format's reader.
import { stat } from 'node:fs/promises';
import type { Grid } from '../../src-solver/image/grid.js';
import { lazy } from '../../src-solver/support/lazy.js';
import { type ImageFile, isGzip, openFile, plainHead } from './files/byte-source.js';
import { hasPreamble, isZip, looksLikeDicom } from './dicom/signature.js';
import { Unreadable } from './files/file-errors.js';
import { NIFTI1_BYTES, NIFTI2_BYTES } from './formats/nifti-codes.js';
import { refuseOtherFormat } from './other-formats.js';
import type { Purpose, StoredImage } from './stored/stored-image.js';

const ARCHIVE = /^(PK\p{Cc}{2}|7z\xbc\xaf|Rar!|BZh)/u;

const TIFF_SIGNATURES = ['II*\0', 'MM\0*', 'II+\0', 'MM\0+'];

const loadDicom = lazy(() => import('./dicom/open-dicom.js'));

export interface OpenOptions {
  /**
   * Of a DICOM folder or a TIFF: an `id` from `SeriesChoiceError`, or the series' UID or description. Of a DICOM
   * segmentation or structure set: the number or name of one segment.
   */
  series?: string;
  /** Reads identities in place of brightness: a palette's indices, and large ids exactly. */
  as?: Purpose;
  /** What messages call the file, where its path would mean nothing to the user. */
  name?: string;
  /** DICOM files that together are the image, in place of a folder. */
  members?: readonly string[];
  /** The grid of the image that a mask or label image goes with. Contours, which have none, are filled on it. */
  over?: Grid;
  /** Reads the slices of a single volume as frames. The pages of a TIFF are often moments without saying so. */
  slicesAreFrames?: 'always' | 'in-tiff';
}

function isNifti(head: Buffer): boolean {
  if (head.length < 4 || hasPreamble(head)) return false;
  return [head.readInt32LE(0), head.readInt32BE(0)].some(
    (length) => length === NIFTI1_BYTES || length === NIFTI2_BYTES,
  );
}

/** MGH starts with its version, 1. Later releases of FreeSurfer put a code for the content in the byte before that. */
function isMgh(head: Buffer): boolean {
  return head.length >= 24 && head.readUInt16BE(0) === 0 && head[3] === 1 && head.readUInt32BE(20) < 256;
}

async function openByContent(file: ImageFile, name: string, options: OpenOptions): Promise<StoredImage | undefined> {
  const { series, as, slicesAreFrames } = options;
  const bySlices = slicesAreFrames === 'always';
  const start = file.head.toString('latin1', 0, 1024);
  // A DICOM preamble may hold a TIFF header.
  if (hasPreamble(file.head)) return (await loadDicom()).openDicomFile(file.path, name, options);
  if (isZip(file.head)) return (await loadDicom()).openStudy([file.path], name, options);
  const picture = start.startsWith('\x89PNG') ? 'PNG' : start.startsWith('\xff\xd8\xff') ? 'JPEG' : undefined;
  if (picture) return (await import('./formats/picture.js')).openPicture(file, picture, as);
  if (TIFF_SIGNATURES.includes(start.slice(0, 4)))
    return (await import('./formats/tiff/open-tiff.js')).openTiff(file, { name, series, as, slicesAreFrames });
  if (start.startsWith('NRRD000')) return (await import('./formats/nrrd.js')).openNrrd(file, bySlices);
  if (isNifti(plainHead(file))) return (await import('./formats/nifti.js')).openNifti(file, bySlices);
  if (/^\s*(ObjectType|NDims)\s*=/im.test(start))
    return (await import('./formats/metaimage.js')).openMetaImage(file, bySlices);
  if (isMgh(plainHead(file))) return (await import('./formats/mgh.js')).openMgh(file, bySlices);
  if (looksLikeDicom(plainHead(file))) return (await loadDicom()).openDicomFile(file.path, name, options);
  refuseOtherFormat(file.path, plainHead(file));
  if (isGzip(file.head) || ARCHIVE.test(start))
    throw new Unreadable(
      'is a compressed file that MongeReg does not open: it reads gzipped NIfTI, MGH and DICOM, and DICOM in zip files. Unpack it first.',
    );
  return undefined;
}

/** The data of a hdr/img pair has no signature, so only its name can lead to the header. */
async function headerOfPair(path: string): Promise<string | undefined> {
  if (!/\.img(\.gz)?$/i.test(path)) return undefined;
  return (await import('./formats/nifti.js')).findPartner(path, 'hdr');
}

export async function openStored(path: string, options: OpenOptions = {}): Promise<StoredImage> {
  const { name = path, members } = options;
  if (members || (await stat(path)).isDirectory())
    return (await loadDicom()).openStudy(members ?? [path], name, options);
  const file = await openFile((await headerOfPair(path)) ?? path);
  if (file.length === 0) throw new Unreadable('is empty.');
  const stored = await openByContent(file, name, options);
  if (stored) return stored;
  throw new Unreadable('is not an image that MongeReg reads: DICOM, NIfTI, NRRD, MetaImage, MGH, TIFF, PNG or JPEG.');
}
