// result.json.
import type { MethodName } from '../../src-solver/contract/options.js';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { LabelTable, LandmarkErrors, Overlap } from '../../src-shared/measure/measurements.js';
import type { TransformRecord } from '../../src-shared/protocol/runs.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Grid } from '../../src-solver/image/grid.js';
import { type ReducedSizes, areReducedSizes } from '../../src-solver/large/reduce.js';
import type { Report } from '../../src-solver/contract/registration.js';
import { errorCode, fileError } from '../io/files/file-errors.js';
import type { ItkFrame } from '../io/stored/itk-reading.js';
import type { ImageChoice } from '../io/read-image.js';
import { SUMMARY_FILE } from './result-files.js';

export const FORMAT_VERSION = 1;

export interface InputRecord extends ImageChoice {
  /** Without its folder, whose name may identify a patient. */
  name: string;
  sha256: string;
  /** The frames that were averaged. */
  meanOf?: number[];
  /** Set where ITK does not place the file as we do. */
  itk?: ItkFrame;
  /** A hash of DICOM's frame of reference, by which a DICOM registration object names the image. */
  frameOfReference?: string;
}

export interface InputRecords {
  template: InputRecord;
  reference: InputRecord;
  templateMask?: InputRecord;
  referenceMask?: InputRecord;
  templateLabels?: InputRecord;
  referenceLabels?: InputRecord;
  templateLandmarks?: InputRecord;
  referenceLandmarks?: InputRecord;
  /** What was composed, or what the run started from, in order. */
  transforms?: TransformRecord[];
}

export interface ImageRecord extends InputRecord {
  grid: Grid;
  unit?: 'HU';
}

/** Checks of a registration against what the user knows. */
export interface Scores {
  /** `guided` says that the same landmarks steered the registration, so that the error flatters it. */
  landmarkError?: Pick<LandmarkErrors, 'before' | 'after' | 'unit'> & { count: number; guided: boolean };
  dice?: Overlap;
  /** Each of the template's labels, and the size that the map gives it in the reference. */
  labelSizes?: LabelTable;
  /** Each of the reference's labels, and the size that the map gives it in the template. */
  referenceLabelSizes?: LabelTable;
}

/** What the result.json of every command holds. */
export interface FolderRecord {
  formatVersion: number;
  software: string;
  /** The arguments as given. Absent from a result of the app or the library. */
  command?: readonly string[];
  method: MethodName;
  /** The other files that were saved. */
  files: string[];
  /** Their sizes. Absent from older results. */
  bytes?: Record<string, number>;
}

export interface ResultSummary extends FolderRecord, Report, Scores {
  seconds: { read: number; solve: number; write: number };
  inputs: InputRecords & { template: ImageRecord; reference: ImageRecord };
  /** Set if the run worked on reduced images. */
  reduced?: ReducedSizes;
}

/** Indented, with each list of numbers on one line. */
export function formatJson(value: unknown): string {
  const text = JSON.stringify(value, undefined, 2);
  return `${text.replace(/\[\n[-+.,e\d\s]+\]/g, (list) => list.replace(/\s+/g, '').replaceAll(',', ', '))}\n`;
}

function isVector(value: unknown, length: number): boolean {
  return Array.isArray(value) && value.length === length && value.every(Number.isFinite);
}

function isMatrix(value: unknown, length: number): boolean {
  return Array.isArray(value) && value.length === length && value.every((row) => isVector(row, length));
}

function isGrid(grid: Grid | undefined, length: number): boolean {
  return (
    [grid?.size, grid?.spacing, grid?.origin].every((vector) => isVector(vector, length)) &&
    isMatrix(grid?.direction, length)
  );
}

function isComplete({
  inputs,
  global,
  warnings,
  iterations,
  files,
  options,
  reduced,
}: Partial<ResultSummary>): boolean {
  const dimensions = global?.offset?.length ?? 0;
  return (
    [2, 3].includes(dimensions) &&
    isVector(global?.offset, dimensions) &&
    isMatrix(global?.matrix, dimensions) &&
    [inputs?.template, inputs?.reference].every((input) => isGrid(input?.grid, dimensions)) &&
    [warnings, iterations, files].every(Array.isArray) &&
    (!reduced || areReducedSizes(reduced, dimensions)) &&
    options instanceof Object
  );
}

/** What a folder's result.json holds, if it is one of ours, of any version. */
export async function findSummary(folder: string): Promise<Partial<ResultSummary> | undefined> {
  try {
    const summary = JSON.parse(await readFile(join(folder, SUMMARY_FILE), 'utf8')) as Partial<ResultSummary> | null;
    return typeof summary?.formatVersion === 'number' && typeof summary.method === 'string' ? summary : undefined;
  } catch (error) {
    if (error instanceof SyntaxError || ['ENOENT', 'ENOTDIR', 'EISDIR'].includes(errorCode(error))) return undefined;
    throw fileError('read', join(folder, SUMMARY_FILE), error);
  }
}

export async function readSummary(folder: string): Promise<ResultSummary> {
  const summary = await findSummary(folder);
  if (!summary) throw new InputError(`${folder} is not a result folder: its ${SUMMARY_FILE} is missing or damaged.`);
  const path = join(folder, SUMMARY_FILE);
  if (summary.formatVersion !== FORMAT_VERSION) {
    throw new InputError(
      `${path} has format version ${summary.formatVersion}, and this MongeReg reads ${FORMAT_VERSION}. Update MongeReg.`,
    );
  }
  if ('along' in summary)
    throw new InputError(
      `${folder} holds a series or a stack, which has no single map. Only apply and points take it.`,
    );
  if (!isComplete(summary)) throw new InputError(`${path} is damaged: some of its entries are missing.`);
  return summary as ResultSummary;
}
