import { join } from 'node:path';
import type { Image } from '../../src-solver/image/image.js';
import { slabSourceOf } from '../../src-solver/image/slabs.js';
import { mapSource, reductionOf } from '../../src-solver/large/enlarge.js';
import { mapOf } from '../../src-solver/contract/maps.js';
import { METHOD_MAPS, methodOf, traitsOfResult } from '../../src-solver/methods/catalogue.js';
import type { ImagePair, Monitor, Registration } from '../../src-solver/contract/registration.js';
import { fieldSource, wholeField } from '../../src-solver/transform/sample.js';
import type { Transform } from '../../src-solver/transform/transform.js';
import { writeNew } from '../io/files/atomic.js';
import { flushFile } from '../io/files/durable.js';
import { SIGNATURE } from '../io/files/signature.js';
import { encodeField } from '../io/field.js';
import { type WrittenType, narrowestType } from '../io/stored/samples.js';
import { writeBySlabs } from '../io/write-by-slabs.js';
import { encodeImage } from '../io/write-image.js';
import { formatCsv } from '../tables/csv.js';
import { itkFrames } from '../transforms/itk-frames.js';
import { encodeTfm, itkMatrix } from '../transforms/itk-transform.js';
import { encodeChain } from './chain-file.js';
import {
  MASK_FILES,
  RESULT_FILES,
  type SaveName,
  checkSaveNames,
  reducedFile,
  resolveSaveNames,
  tablesSavedWith,
} from './result-files.js';
import { type Destination, fillResultFolder } from './folder/result-folder.js';
import { type InputRecords, type ResultSummary, type Scores } from './summary.js';

export interface PairResult {
  registration: Registration;
  pair: ImagePair;
  inputs: InputRecords;
  seconds: { read: number; solve: number };
  scores?: Scores;
}

export interface SaveOptions {
  /** Names from `SAVE_NAMES`; all of them by default. */
  save?: readonly string[];
  /** Replace an earlier result. */
  force?: boolean;
}

/** Beyond this, files are written one after another and by slabs, so that no encoded copy is held whole. */
const MOST_OVERLAPPED_VOXELS = 8e6;

function isLarge({ pair: { template, reference }, registration }: PairResult): boolean {
  return (
    Math.max(template.data.length, reference.data.length) > MOST_OVERLAPPED_VOXELS ||
    !!registration.transform.isCoarse ||
    !!registration.reduction
  );
}

/** The images that `inputs` saves, by their files. */
function inputFiles(pair: ImagePair): Map<string, Image> {
  const [template, reference] = RESULT_FILES.inputs;
  const files = new Map<string, Image>().set(template, pair.template).set(reference, pair.reference);
  if (pair.templateMask) files.set(MASK_FILES.templateMask, pair.templateMask);
  if (pair.referenceMask) files.set(MASK_FILES.referenceMask, pair.referenceMask);
  return files;
}

async function saveField(path: string, transform: Transform, inverse: boolean, bySlabs?: Monitor): Promise<void> {
  if (!bySlabs) return writeNew(path, await encodeField(path, wholeField(transform, inverse)));
  const source = fieldSource(transform, inverse);
  return writeBySlabs(path, { ...source, type: 'float32', components: source.grid.size.length }, bySlabs);
}

function saveMatrix(path: string, { registration: { transform }, inputs }: PairResult): Promise<void> {
  const frames = itkFrames(
    { ...inputs.template, grid: transform.templateGrid },
    { ...inputs.reference, grid: transform.referenceGrid },
  );
  return writeNew(path, encodeTfm(itkMatrix(transform.global, frames), ` (${SIGNATURE})`));
}

async function saveImage(path: string, image: Image, type: WrittenType, bySlabs?: Monitor): Promise<void> {
  if (!bySlabs || image.labels) return writeNew(path, (await encodeImage(path, image, { type })).bytes);
  return writeBySlabs(path, { ...slabSourceOf(image), type }, bySlabs);
}

/** Computes a small result's file now, and leaves its compression to other threads. */
function save(
  folder: string,
  name: SaveName,
  file: string,
  result: PairResult,
  names: SaveName[],
  monitor: Monitor,
): Promise<void> | undefined {
  const { registration, pair } = result;
  const [path, bySlabs] = [join(folder, file), isLarge(result) ? monitor : undefined];
  switch (name) {
    case 'displacement':
    case 'inverse-displacement':
      return saveField(path, registration.transform, name !== 'displacement', bySlabs);
    case 'matrix':
      return traitsOfResult(registration.report).deforms ? undefined : saveMatrix(path, result);
    case 'chain':
      return encodeChain(registration.transform, names.includes('displacement'))?.then((bytes) =>
        writeNew(path, bytes),
      );
    case 'overview':
      return import('../figures/overview.js').then(async ({ overviewPng }) =>
        writeNew(path, await overviewPng({ ...pair, registration })),
      );
    case 'inputs': {
      const image = inputFiles(pair).get(file)!;
      return saveImage(path, image, narrowestType(image.data), bySlabs);
    }
    default: {
      const table = tablesSavedWith(name).find((candidate) => candidate.file === file);
      if (table) return writeNew(path, formatCsv(table.rows(registration.report)));
      if (registration.reduction?.sources[name])
        return writeBySlabs(path, { ...mapSource(registration, name)!, type: 'float32' }, monitor);
      const image = mapOf(registration, name);
      return image && saveImage(path, image, 'float32', bySlabs);
    }
  }
}

async function writeFiles(folder: string, result: PairResult, names: SaveName[], monitor: Monitor): Promise<string[]> {
  const writes = new Map<string, Promise<void>>();
  const method = methodOf(result.registration.report.method);
  const filesOf = (name: SaveName): readonly string[] =>
    name === 'inputs'
      ? [...inputFiles(result.pair).keys()]
      : [...RESULT_FILES[name], ...tablesSavedWith(name, [method]).map(({ file }) => file)];
  // The overview goes first, so that another thread rasterises it while this one encodes the rest.
  const order = names.toSorted((a, b) => Number(b === 'overview') - Number(a === 'overview'));
  try {
    for (const name of order) {
      for (const file of filesOf(name)) {
        await monitor.checkpoint?.();
        const write = save(folder, name, file, result, names, monitor);
        if (!write) continue;
        // The disk takes one file while the next is computed.
        const flushed = write.then(() => flushFile(join(folder, file)));
        // A failure is reported below, once no write is still under way in the folder that is then removed.
        flushed.catch(() => undefined);
        writes.set(file, flushed);
        if (isLarge(result)) await write;
      }
    }
  } finally {
    await Promise.allSettled(writes.values());
  }
  await Promise.all(writes.values());
  return names.flatMap(filesOf).filter((file) => writes.has(file));
}

async function writeReduced(
  folder: string,
  { registration }: PairResult,
  names: SaveName[],
  monitor: Monitor,
): Promise<string[]> {
  const small = names.includes('displacement') && reductionOf(registration)?.registration;
  if (!small || !registration.transform.isCoarse) return [];
  await saveField(join(folder, reducedFile('displacement')), small.transform, false, monitor);
  const maps = METHOD_MAPS.map(({ name }) => name).filter(
    (name) => names.includes(name) && registration.reduction!.sources[name],
  );
  for (const name of maps) await saveImage(join(folder, reducedFile(name)), mapOf(small, name)!, 'float32', monitor);
  return (['displacement', ...maps] as const).map(reducedFile);
}

function summarise(
  { registration, pair, inputs, seconds, scores }: PairResult,
  files: string[],
  write: number,
): Omit<ResultSummary, 'formatVersion' | 'software'> {
  const { iterations, ...figures } = registration.report;
  const rounded = (value: number): number => Math.round(value * 1000) / 1000;
  return {
    ...figures,
    ...scores,
    seconds: { read: rounded(seconds.read), solve: rounded(seconds.solve), write: rounded(write) },
    inputs: {
      ...inputs,
      template: { ...inputs.template, grid: pair.template.grid, unit: pair.template.unit },
      reference: { ...inputs.reference, grid: pair.reference.grid, unit: pair.reference.unit },
    },
    reduced: reductionOf(registration)?.sizes,
    files,
    iterations,
  };
}

/** The result appears whole or not at all. Files in the folder that are no part of a result stay as they are. */
export function writeResult(
  folder: string,
  result: PairResult,
  { save, force, command }: SaveOptions & Pick<Destination, 'command'> = {},
  monitor: Monitor = {},
): Promise<ResultSummary> {
  const startedAt = performance.now();
  return fillResultFolder({ out: folder, force, command }, async (staged) => {
    const names = resolveSaveNames(save);
    checkSaveNames(names, traitsOfResult(result.registration.report).deforms);
    const files = await writeFiles(staged, result, names, monitor);
    files.push(...(await writeReduced(staged, result, names, monitor)));
    await monitor.checkpoint?.();
    return summarise(result, files, (performance.now() - startedAt) / 1000);
  });
}
