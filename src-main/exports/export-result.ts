import { basename, dirname, join, resolve, sep } from 'node:path';
import { EXPORT_FORMATS, type ExportFormat } from '../../src-shared/export-formats.js';
import { InputError } from '../../src-solver/support/errors.js';
import { backgroundValue } from '../../src-solver/image/background.js';
import { voxelCount } from '../../src-solver/image/grid.js';
import { invertAffine } from '../../src-solver/image/matrix.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import type { ImagePair, Registration } from '../../src-solver/contract/registration.js';
import { wholeField } from '../../src-solver/transform/sample.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { type Contents, writeAtomically } from '../io/files/atomic.js';
import { encodeField, writeField } from '../io/field.js';
import type { InputRecords, Scores } from '../results/summary.js';
import { type Frame, type Frames, itkFrames, restateField } from '../transforms/itk-frames.js';
import { type ItkTransform, encodeH5, encodeTfm, itkField, itkMatrix } from '../transforms/itk-transform.js';
import type { Side } from '../transforms/transform-file.js';
import { type MatrixFormat, encodeMatrix, isMatrixFormat } from '../transforms/write-matrix.js';
import { encodeFieldCsv } from './field-csv.js';
import { writeLogJacobian } from './log-jacobian.js';
import { transformixParameters } from './transformix.js';

export interface Exportable {
  registration: Registration;
  /** Asked for only by the formats that need the images. */
  pair(): Promise<ImagePair>;
  inputs?: Pick<InputRecords, 'template' | 'reference'>;
  /** What was measured on landmarks and labels, which the pair no longer holds. */
  scores?: Scores;
}

export interface ExportJob {
  format: ExportFormat;
  out: string;
  /** Exports φ⁻¹, on the template's grid. */
  inverse?: boolean;
  /** Fits the copies that we write of the two images, where ITK places the original files otherwise. */
  forCopies?: boolean;
  /** The transformix file names its field without a folder, so the two can move; transformix then has to run there. */
  portable?: boolean;
}

const FIGURES: ExportFormat[] = ['mesh-svg', 'mesh-vtk', 'report'];
const SPREADSHEET_ROWS = 1_048_575;
const ALL_ENDINGS = Object.values(EXPORT_FORMATS).flatMap(({ endings }) => endings);

/** A name with an ending that means nothing to us gets the format's usual contents. */
function endingOf({ format, out }: ExportJob): string {
  const { endings } = EXPORT_FORMATS[format];
  const ending = ALL_ENDINGS.find((candidate) => out.toLowerCase().endsWith(candidate.toLowerCase())) ?? endings[0];
  if (endings.includes(ending)) return ending;
  throw new InputError(`Cannot write ${out}: the format ${format} needs a name that ends in ${endings[0]}.`);
}

/** Refuses a job that makes no sense, and otherwise lists the files that it writes. */
export function exportedFiles(job: ExportJob): string[] {
  const { format, out, inverse } = job;
  if (!Object.hasOwn(EXPORT_FORMATS, format)) {
    throw new InputError(`There is no format "${format}". The formats are ${Object.keys(EXPORT_FORMATS).join(', ')}.`);
  }
  endingOf(job);
  if (inverse && FIGURES.includes(format)) throw new InputError(`The format ${format} has no inverse.`);
  if (format !== 'transformix') return [out];
  return [out, join(dirname(out), `${basename(out).replace(/\.txt$/i, '')}-field.mha`)];
}

function sidesOf({ registration: { transform }, inputs }: Exportable): [template: Side, reference: Side] {
  return [
    { name: 'the template', ...inputs?.template, grid: transform.templateGrid },
    { name: 'the reference', ...inputs?.reference, grid: transform.referenceGrid },
  ];
}

/** The frames of the images whose points the exported transform takes, and gives. */
function ends({ template, reference }: Frames, { inverse }: ExportJob): [from: Frame, to: Frame] {
  return inverse ? [template, reference] : [reference, template];
}

function exportedField({ registration }: Exportable, job: ExportJob, frames: Frames): DisplacementField {
  const field = wholeField(registration.transform, job.inverse);
  return frames.areOurs ? field : restateField(field, ...ends(frames, job));
}

function itkTransform(source: Exportable, job: ExportJob, frames: Frames): ItkTransform {
  const { report, transform } = source.registration;
  return traitsOfResult(report).deforms
    ? itkField(exportedField(source, job, frames))
    : itkMatrix(transform.global, frames, job.inverse);
}

async function exportMatrix(source: Exportable, format: MatrixFormat, { out, inverse }: ExportJob): Promise<string[]> {
  const { report, transform } = source.registration;
  if (traitsOfResult(report).deforms)
    throw new InputError(
      `The format ${format} holds only a matrix, and this result deforms. Export it as itk, or register with the method rigid or affine.`,
    );
  const [template, reference] = sidesOf(source);
  const { text, warnings } = inverse
    ? encodeMatrix(format, invertAffine(transform.global), template, reference)
    : encodeMatrix(format, transform.global, reference, template);
  await writeAtomically(out, text);
  return warnings;
}

async function exportTransformix(source: Exportable, job: ExportJob, frames: Frames): Promise<string[]> {
  const [, fieldFile] = exportedFiles(job);
  const pair = await source.pair().catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
  });
  const background = pair ? backgroundValue(job.inverse ? pair.reference : pair.template) : 0;
  const fieldName = job.portable ? basename(fieldFile) : resolve(fieldFile).replaceAll(sep, '/');
  const parameters = transformixParameters(ends(frames, job)[0].grid, fieldName, background);
  await writeField(fieldFile, exportedField(source, job, frames));
  await writeAtomically(job.out, parameters);
  return pair
    ? []
    : [
        `The result does not hold its images, so DefaultPixelValue in ${basename(job.out)} is 0. Set it to their background.`,
      ];
}

/** Drawing needs fonts and an image library, which the other formats should not wait for. */
async function encodeFigure({ registration, pair, inputs, scores }: Exportable, format: ExportFormat): Promise<string> {
  if (format === 'report') {
    const { reportHtml } = await import('../figures/report.js');
    const images = await pair();
    const guided = scores?.landmarkError?.guided ?? Boolean(images.landmarks?.length);
    return reportHtml({ ...images, registration }, { inputs, guided, scores });
  }
  if (format === 'mesh-svg')
    return (await import('../figures/view-files.js')).viewSvg({ registration }, { kind: 'mesh' });
  const { deformedMesh, meshVtk } = await import('../figures/mesh-files.js');
  return meshVtk(deformedMesh({ registration }));
}

function encodeTransform(source: Exportable, job: ExportJob, frames: Frames): Contents | Promise<Contents> {
  const ending = endingOf(job);
  if (ending === '.h5' || ending === '.hdf5') return encodeH5(itkTransform(source, job, frames));
  if (ending === '.tfm' || ending === '.txt') return encodeTfm(itkTransform(source, job, frames));
  return encodeField(ending, exportedField(source, job, frames));
}

async function exportTable(
  { registration: { transform } }: Exportable,
  { out, inverse }: ExportJob,
): Promise<string[]> {
  const field = wholeField(transform, inverse);
  await writeAtomically(out, encodeFieldCsv(field, inverse ? transform.referenceGrid : transform.templateGrid));
  const rows = voxelCount(field.grid);
  return rows > SPREADSHEET_ROWS
    ? [`${basename(out)} has ${rows.toLocaleString('en')} rows, more than a spreadsheet opens.`]
    : [];
}

/** `mongereg export`. Returns warnings. */
export async function exportResult(source: Exportable, job: ExportJob): Promise<string[]> {
  exportedFiles(job);
  if (job.format === 'log-jacobian') return writeLogJacobian(job.out, source.registration, job.inverse);
  if (isMatrixFormat(job.format)) return exportMatrix(source, job.format, job);
  if (job.format === 'csv') return exportTable(source, job);
  if (FIGURES.includes(job.format)) {
    await writeAtomically(job.out, await encodeFigure(source, job.format));
    return [];
  }
  const frames = itkFrames(...sidesOf(source), job.forCopies);
  if (job.format === 'transformix') return [...frames.warnings, ...(await exportTransformix(source, job, frames))];
  await writeAtomically(job.out, await encodeTransform(source, job, frames));
  return frames.warnings;
}
