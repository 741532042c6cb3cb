// What `compose` and `--initial` call a TRANSFORM: a result folder, or another program's file.
import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { TransformRecord } from '../../src-shared/protocol/runs.js';
import type { Space } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import { invertAffine } from '../../src-solver/image/matrix.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import type { GivenTransform, Warning } from '../../src-solver/contract/registration.js';
import { affineChain, asAffine, dimensionsOf, fieldChain } from '../../src-solver/transform/chain.js';
import { reading } from '../io/files/file-errors.js';
import type { ItkSide } from '../io/stored/itk-reading.js';
import { type TransformFile, type TransformOptions, readTransformFile } from '../transforms/read-transform.js';
import { hashFiles } from './inputs.js';
import { readResult } from './read-result.js';
import { RESULT_FILES, SUMMARY_FILE } from './result-files.js';
import { type InputRecord, findSummary } from './summary.js';
import type { TransformSource } from './transform-source.js';

export interface OpenedTransform {
  transform: GivenTransform;
  record: TransformRecord;
  /** Of the files that were read. */
  paths?: string[];
  /** Set if it is a result of ours: the image whose points it takes, and the one that it takes them to. */
  images?: readonly [ItkSide, ItkSide];
  warnings: Warning[];
}

type Contents = TransformFile & Pick<GivenTransform, 'conservesMass'> & Pick<OpenedTransform, 'images'>;

export function imagesOf({ template, reference }: Record<Space, ItkSide>, inverse: boolean): OpenedTransform['images'] {
  return inverse ? [template, reference] : [reference, template];
}

async function refuseElastixFolder(folder: string, name: string): Promise<void> {
  if (existsSync(join(folder, SUMMARY_FILE))) return;
  const stages = (await readdir(folder)).filter((file) => /^TransformParameters\.\d+\.txt$/.test(file));
  const last = stages.toSorted(new Intl.Collator('en', { numeric: true }).compare).at(-1);
  if (last) throw new InputError(`${name} is a folder of elastix's. Give its last transform, ${last}.`);
}

async function readFolder(folder: string, name: string, inverse: boolean): Promise<Contents> {
  await refuseElastixFolder(folder, name);
  const result = await readResult(folder);
  const { summary } = result;
  const { deforms, conservesMass } = traitsOfResult(summary);
  const global = inverse ? invertAffine(summary.global) : summary.global;
  const field = deforms && (await (inverse ? result.inverse() : result.forward()));
  return {
    chain: field ? fieldChain(field, global) : affineChain(global),
    conservesMass,
    images: imagesOf(summary.inputs, inverse),
    format: 'MongeReg',
    files: [...(deforms ? RESULT_FILES.displacement : []), SUMMARY_FILE]
      .map((file) => join(folder, file))
      .filter(existsSync),
    warnings: summary.converged ? [] : [`The registration in ${basename(resolve(folder))} did not converge.`],
  };
}

/** A field that still lies in its result folder is in our coordinates. */
async function imagesOfField(path: string): Promise<OpenedTransform['images']> {
  const inverse = RESULT_FILES['inverse-displacement'].includes(basename(path));
  if (!inverse && !RESULT_FILES.displacement.includes(basename(path))) return undefined;
  const inputs = (await findSummary(dirname(path)))?.inputs;
  return inputs && imagesOf(inputs, inverse);
}

async function readFile(path: string, options: TransformOptions, inverse: boolean): Promise<Contents> {
  const file = await readTransformFile(path, options);
  if (!inverse) return { ...file, images: await imagesOfField(path) };
  const affine = asAffine(file.chain, dimensionsOf(file.chain[0]));
  if (affine) return { ...file, chain: affineChain(invertAffine(affine)) };
  throw new InputError(
    `${options.name ?? path} is more than a matrix, so it cannot be inverted here. Give the inverse that its program ` +
      'wrote, such as InverseWarp.nii.gz, or compose it into a result folder and invert that.',
  );
}

async function describeFile(path: string): Promise<InputRecord> {
  return { name: basename(path), sha256: await hashFiles([path]) };
}

export async function openTransform(
  { path: given, inverse = false }: TransformSource,
  options: TransformOptions,
): Promise<OpenedTransform> {
  const path = basename(given) === SUMMARY_FILE && !options.among ? dirname(given) : given;
  const called = options.name ?? path;
  const isFolder = (await reading(called, () => stat(path))).isDirectory();
  const { chain, conservesMass, images, format, files, warnings } = await (isFolder
    ? reading(called, () => readFolder(path, called, inverse))
    : readFile(path, options, inverse));
  const name = basename(resolve(path));
  const parts = await Promise.all(files.map(describeFile));
  return {
    transform: { name: inverse ? `the inverse of ${name}` : name, chain, conservesMass },
    paths: files,
    images,
    record: {
      name,
      sha256: parts[0].sha256,
      format,
      ...(inverse && { inverse }),
      ...((isFolder || parts.length > 1) && { files: parts }),
    },
    warnings: warnings.map((message) => ({ code: 'input', message })),
  };
}

/** One after another, so that only one file is being decoded at a time. */
export async function openTransforms(
  sources: readonly TransformSource[],
  options: TransformOptions,
): Promise<OpenedTransform[]> {
  const opened: OpenedTransform[] = [];
  for (const source of sources) opened.push(await openTransform(source, options));
  return opened;
}
