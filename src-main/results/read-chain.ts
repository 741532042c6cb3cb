// What `compose` and `--initial` call a TRANSFORM: a result, or another program's file.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import type { TransformRecord } from '../../src-shared/protocol/runs.js';
import type { Space } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import { invertAffine } from '../../src-solver/image/matrix.js';
import { traitsOfResult } from '../../src-solver/methods/catalogue.js';
import type { GivenTransform, ImagePair, Warning } from '../../src-solver/contract/registration.js';
import { affineChain, asAffine, dimensionsOf, fieldChain } from '../../src-solver/transform/chain.js';
import { Unreadable, reading } from '../io/files/file-errors.js';
import { Ambiguous } from '../transforms/field-file.js';
import { type TransformOptions, readTransformFile } from '../transforms/read-transform.js';
import type { Placed, Side, TransformFile } from '../transforms/transform-file.js';
import { hashFiles } from './inputs.js';
import { readResult } from './read-result.js';
import { needsPrefix } from './readings.js';
import { RESULT_FILES, SUMMARY_FILE } from './result-files.js';
import { type ResultStore, findResultStore } from './result-store.js';
import { type InputRecord, findSummary } from './summary.js';
import type { TransformSource } from './transform-source.js';

export interface OpenOptions extends TransformOptions {
  /** The images, which can tell how to read a file that does not say whose it is. */
  pair?: ImagePair;
}

/** `inOurFrames` must fit it to the images before its chain is used. */
export interface OpenedTransform extends Pick<TransformFile, 'between' | 'grids'> {
  transform: GivenTransform;
  record: TransformRecord;
  /** Of the files that were read. */
  paths?: string[];
  /** Set if it is a result of ours: the image whose points it takes, and the one that it takes them to. */
  images?: readonly [Side, Side];
  warnings: Warning[];
}

type Contents = TransformFile & Pick<GivenTransform, 'conservesMass'> & Pick<OpenedTransform, 'images'>;

export function imagesOf({ template, reference }: Record<Space, Side>, inverse: boolean): readonly [Side, Side] {
  return inverse ? [template, reference] : [reference, template];
}

async function refuseElastixFolder(folder: string, name: string): Promise<void> {
  if (existsSync(join(folder, SUMMARY_FILE))) return;
  const stages = (await readdir(folder)).filter((file) => /^TransformParameters\.\d+\.txt$/.test(file));
  const last = stages.toSorted(new Intl.Collator('en', { numeric: true }).compare).at(-1);
  if (last) throw new InputError(`${name} is a folder of elastix's. Give its last transform, ${last}.`);
}

async function readStored(store: ResultStore, name: string, inverse: boolean): Promise<Contents> {
  if (!store.isZip) await refuseElastixFolder(store.path, name);
  const result = await readResult(store.path);
  const { summary } = result;
  const { deforms, conservesMass } = traitsOfResult(summary);
  const global = inverse ? invertAffine(summary.global) : summary.global;
  const files = [...(deforms ? [...RESULT_FILES.displacement, ...RESULT_FILES.chain] : []), SUMMARY_FILE];
  const images = imagesOf(summary.inputs, inverse);
  return {
    chain: !deforms
      ? affineChain(global)
      : inverse
        ? fieldChain(await result.inverse(), global)
        : (await result.transform()).chain,
    conservesMass,
    images,
    grids: [images[0].grid, images[1].grid],
    format: 'MongeReg',
    files: store.isZip ? [store.path] : files.filter(store.has).map((file) => join(store.path, file)),
    warnings: summary.converged ? [] : [`The registration in ${basename(resolve(store.path))} did not converge.`],
  };
}

/** A field that still lies in its result folder is in our coordinates. */
async function imagesOfField(path: string): Promise<OpenedTransform['images']> {
  const inverse = RESULT_FILES['inverse-displacement'].includes(basename(path));
  if (!inverse && !RESULT_FILES.displacement.includes(basename(path))) return undefined;
  const inputs = (await findSummary(dirname(path)))?.inputs;
  return inputs && imagesOf(inputs, inverse);
}

function inverted({ chain, warnings }: Placed): Placed {
  const affine = asAffine(chain, dimensionsOf(chain[0]));
  if (affine) return { chain: affineChain(invertAffine(affine)), warnings };
  throw new Unreadable(
    'is more than a matrix, so it cannot be inverted here. Give the inverse that its program wrote, such as ' +
      'InverseWarp.nii.gz, or compose it into a result folder and invert that.',
  );
}

async function readFile({ path, inverse, program }: TransformSource, options: OpenOptions): Promise<Contents> {
  const file = await readTransformFile(path, { ...options, program }).catch(async (error: Error) => {
    if (!(error.cause instanceof Ambiguous)) throw error;
    const about = { name: options.name ?? path, cause: error.cause.message, programs: error.cause.programs };
    throw await needsPrefix(about, options.pair, (as, backwards) =>
      readFile({ path, program: as, inverse: backwards }, options),
    );
  });
  if (!inverse) return { ...file, images: await imagesOfField(path) };
  const { between, grids } = file;
  return {
    ...file,
    ...inverted(file),
    between: between && ((from, to) => inverted(between(to, from))),
    grids: grids?.[1] && [grids[1], grids[0]],
  };
}

async function describeFile(path: string): Promise<InputRecord> {
  return { name: basename(path), sha256: await hashFiles([path]) };
}

export async function openTransform(source: TransformSource, options: OpenOptions): Promise<OpenedTransform> {
  const { inverse = false, program } = source;
  const called = options.name ?? source.path;
  const isLoose = options.among && basename(source.path) === SUMMARY_FILE;
  const store = isLoose ? undefined : await findResultStore(source.path, called);
  if (store && program) throw new InputError(`${called} is a folder or a result. Give it without ${program}:.`);
  const { chain, conservesMass, images, between, grids, format, files, warnings } = await reading(called, () =>
    store ? readStored(store, called, inverse) : readFile(source, options),
  );
  const name = basename(resolve(store?.path ?? source.path));
  const parts = await Promise.all(files.map(describeFile));
  return {
    transform: { name: inverse ? `the inverse of ${name}` : name, chain, conservesMass },
    paths: files,
    images,
    between,
    grids,
    record: {
      name,
      sha256: parts[0].sha256,
      format,
      ...(inverse && { inverse }),
      ...((store || parts.length > 1) && { files: parts }),
    },
    warnings: warnings.map((message) => ({ code: 'input', message })),
  };
}

/** One after another, so that only one file is being decoded at a time. */
export async function openTransforms(
  sources: readonly TransformSource[],
  options: OpenOptions,
): Promise<OpenedTransform[]> {
  const opened: OpenedTransform[] = [];
  for (const source of sources) opened.push(await openTransform(source, options));
  return opened;
}
