// Reads another program's transform, whose format is told by its content.
import { basename } from 'node:path';
import { PROGRAMS, type Program } from '../../src-shared/transform-programs.js';
import type { Grid } from '../../src-solver/image/grid.js';
import { type ImageFile, openFile, readWhole } from '../io/files/byte-source.js';
import { Unreadable, reading } from '../io/files/file-errors.js';
import { CONVENTIONS, matrixContents } from './conventions.js';
import { type ElastixContext, readElastix } from './elastix.js';
import { Ambiguous, readFieldFile } from './field-file.js';
import { FORMATS, containerOf } from './identify.js';
import { hdf5Records, itkChain, matlabRecords, textRecords } from './itk-files.js';
import { readLta } from './lta.js';
import { linesOf, numbersIn, programOfMatrix, readMatrixText } from './matrix-text.js';
import { candidatesFor, identityOf, lastPart } from './named-files.js';
import type { TransformFile } from './transform-file.js';

export interface TransformOptions {
  /** The grids of the images that it is for. */
  grids: readonly Grid[];
  /** What messages call the file, where its path would mean nothing to the user. */
  name?: string;
  /** If given, the file may name only these files and those in its own folder. */
  among?: readonly string[];
  /** Whose it is, where its content does not tell. */
  program?: Program;
}

const NOT_A_TRANSFORM =
  'is not a transform that MongeReg reads: a result, or a file of ITK, ANTs, elastix, FSL, FreeSurfer, AFNI, NiftyReg, SPM or DICOM.';
/** The limit for a matrix or an LTA. AFNI's matrices for 5,000 frames would fit. */
const LARGEST_MATRIX_BYTES = 1 << 20;

/** @param trail The files that led here, the last of which is being read. */
function elastixContext(
  trail: string[],
  options: TransformOptions,
  found: Omit<TransformFile, 'chain'>,
): ElastixContext {
  const from = trail.at(-1)!;
  return {
    grids: options.grids,
    follow(role, name, read) {
      const existing = candidatesFor(name, from, options.among).filter(({ path }) => identityOf(path));
      const next = existing.find(({ path }) => !trail.map(identityOf).includes(identityOf(path)));
      if (existing.some(({ moved }) => !moved) && (!next || next.moved))
        throw new Unreadable(`names ${name} as its ${role}, which leads round in a circle.`);
      if (!next) {
        const remedy = options.among ? 'Open the files together.' : 'Put the files in one folder, or correct the name.';
        throw new Unreadable(`names ${name} as its ${role}, and that file is missing. ${remedy}`);
      }
      if (next.moved && !options.among)
        found.warnings.push(
          `${basename(from)} names a ${lastPart(name)} that is no longer there. The one beside it is used.`,
        );
      found.files.push(next.path);
      const context = elastixContext([...trail, next.path], options, found);
      return reading(options.among ? basename(next.path) : next.path, () => read(next.path, context));
    },
  };
}

async function readSmallText(file: ImageFile): Promise<string> {
  if (file.length > LARGEST_MATRIX_BYTES)
    throw new Unreadable('is too large: the limit for a file of one matrix is 1 MiB.');
  return (await readWhole(file)).toString('latin1');
}

function readMatrix(text: string, name: string, given?: Program): Omit<TransformFile, 'files'> {
  const [matrix, stated] = [readMatrixText(text), programOfMatrix(text, name)];
  const program = given ?? stated;
  if (!program) {
    const programs: Program[] = linesOf(text).flatMap(numbersIn).length === 12 ? ['afni'] : ['fsl', 'niftyreg'];
    throw new Ambiguous('is a bare matrix, and does not say which coordinates it is in.', programs);
  }
  if (program === 'spm') throw new Unreadable('is a matrix, and spm: is for the fields that SPM calls y_.');
  const warnings =
    stated && stated !== program
      ? [`${name} seems to be ${PROGRAMS[stated]}'s, but is read as ${PROGRAMS[program]}'s.`]
      : [];
  return { ...matrixContents(CONVENTIONS[program], matrix), format: PROGRAMS[program], warnings };
}

async function readByContent(path: string, options: TransformOptions): Promise<TransformFile> {
  const file = await openFile(path);
  if (file.length === 0) throw new Unreadable('is empty.');
  const [container, { program, name = basename(path) }] = [containerOf(file), options];
  if (!container) {
    return readFieldFile(path, program).catch((error: unknown) => {
      throw error instanceof Unreadable && error.message.startsWith('is not an image')
        ? new Unreadable(NOT_A_TRANSFORM)
        : error;
    });
  }
  const found = { format: FORMATS[container], files: [path], warnings: [] };
  if (program && container !== 'matrix')
    throw new Unreadable(`is in the format of ${found.format}. Give it without ${program}:.`);
  switch (container) {
    case 'itk-text':
      return { ...found, chain: itkChain(textRecords(await readWhole(file))) };
    case 'hdf5':
      return { ...found, chain: itkChain(await hdf5Records(await readWhole(file))) };
    case 'matlab':
      return { ...found, chain: itkChain(matlabRecords(await readWhole(file))) };
    case 'elastix':
      return { ...found, chain: await readElastix(path, elastixContext([path], options, found)) };
    case 'lta':
      return { ...found, ...readLta(await readSmallText(file)) };
    case 'matrix':
      return { ...found, ...readMatrix(await readSmallText(file), name, program) };
    case 'dicom':
      return { ...found, ...(await (await import('./dicom-registration.js')).readDicomRegistration(path)) };
  }
}

export function readTransformFile(path: string, options: TransformOptions): Promise<TransformFile> {
  return reading(options.name ?? path, () => readByContent(path, options));
}
