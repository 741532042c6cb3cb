// Tells from the start of a file whether it is a transform, and whose.
import { basename } from 'node:path';
import { PROGRAMS } from '../../src-shared/transform-programs.js';
import { openStored } from '../io/detect.js';
import { looksLikeDicom } from '../io/dicom/signature.js';
import { type ImageFile, openFile } from '../io/files/byte-source.js';
import { isElastix } from './elastix.js';
import { isFslWarp, programOfField } from './field-file.js';
import { isMatlab } from './itk-files.js';
import { isLta } from './lta.js';
import { isMatrixText, programOfMatrix } from './matrix-text.js';
import { readIntent } from './nifti-intent.js';

export type Container = 'itk-text' | 'hdf5' | 'matlab' | 'elastix' | 'lta' | 'matrix' | 'dicom';

export const FORMATS: Record<Container, string> = {
  'itk-text': 'ITK',
  hdf5: 'ITK',
  matlab: 'ITK',
  elastix: 'elastix',
  lta: 'FreeSurfer',
  matrix: 'bare matrix',
  dicom: 'DICOM',
};

/** Spatial and deformable registration. Only the first class that a file names is its own. */
function isDicomRegistration(head: string): boolean {
  return /^66\.[13]$/.test(/1\.2\.840\.10008\.5\.1\.4\.1\.1\.([\d.]*\d)/.exec(head)?.[1] ?? '');
}

/** None for an image of vectors, and for what is no transform. */
export function containerOf({ head }: ImageFile): Container | undefined {
  const text = head.toString('latin1');
  if (/^\s*(#Insight Transform File|Transform:)/.test(text)) return 'itk-text';
  if (text.startsWith('\x89HDF')) return 'hdf5';
  if (isMatlab(head)) return 'matlab';
  if (isElastix(text)) return 'elastix';
  if (looksLikeDicom(head)) return isDicomRegistration(text) ? 'dicom' : undefined;
  if (isLta(text)) return 'lta';
  return isMatrixText(text) ? 'matrix' : undefined;
}

/** An image of 2 or 3 channels counts only if they are floating-point numbers, one for each axis. */
async function formatOfVectors(path: string): Promise<string | undefined> {
  const stored = await openStored(path);
  const { format, files, layout, type, size } = stored;
  const intent = await readIntent(files[0]);
  if (intent && isFslWarp(intent)) return PROGRAMS.fsl;
  if (layout !== 'channels' || !type.startsWith('float') || !['NIfTI', 'NRRD', 'MetaImage'].includes(format))
    return undefined;
  const program = intent && programOfField(intent);
  if (program) return PROGRAMS[program];
  return (await stored.readFrame(0)).length === (size.includes(1) ? 2 : 3) ? 'displacement field' : undefined;
}

/** Whose transform a file is, such as "ITK", "FreeSurfer" or "bare matrix". None for an image or any other file. */
export async function transformFormatOf(path: string, name: string = basename(path)): Promise<string | undefined> {
  const file = await openFile(path);
  const container = containerOf(file);
  if (!container) return formatOfVectors(path).catch(() => undefined);
  const program = container === 'matrix' && programOfMatrix(file.head.toString('latin1'), name);
  return program ? PROGRAMS[program] : FORMATS[container];
}
