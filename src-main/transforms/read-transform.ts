// Reads another program's transform, whose format is told by its content.
import { basename } from 'node:path';
import type { Grid } from '../../src-solver/image/grid.js';
import type { Chain } from '../../src-solver/transform/chain.js';
import { openFile, readWhole } from '../io/files/byte-source.js';
import { openStored } from '../io/detect.js';
import { Unreadable, reading } from '../io/files/file-errors.js';
import { type ElastixContext, isElastix, readElastix } from './elastix.js';
import { readFieldLink } from './field-file.js';
import { hdf5Records, isMatlab, itkChain, matlabRecords, textRecords } from './itk-files.js';
import { candidatesFor, identityOf, lastPart } from './named-files.js';

export interface TransformOptions {
  /** The grids of the images that it is for. */
  grids: readonly Grid[];
  /** What messages call the file, where its path would mean nothing to the user. */
  name?: string;
  /** If given, the file may name only these files and those in its own folder. */
  among?: readonly string[];
}

export interface TransformFile {
  chain: Chain;
  format: string;
  /** The file, and those that it names. */
  files: string[];
  warnings: string[];
}

const NOT_A_TRANSFORM =
  "is not a transform that MongeReg reads: a result folder, ITK's .tfm, .mat or .h5, a displacement field, or elastix's TransformParameters.";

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

function isBareMatrix(text: string): boolean {
  const words = text.trim().split(/\s+/);
  return [12, 16].includes(words.length) && words.every((word) => Number.isFinite(Number(word)));
}

async function readByContent(path: string, options: TransformOptions): Promise<TransformFile> {
  const file = await openFile(path);
  if (file.length === 0) throw new Unreadable('is empty.');
  const head = file.head.toString('latin1');
  const found = { format: 'ITK', files: [path], warnings: [] };
  if (/^\s*(#Insight Transform File|Transform:)/.test(head))
    return { ...found, chain: itkChain(textRecords(await readWhole(file))) };
  if (head.startsWith('\x89HDF')) return { ...found, chain: itkChain(await hdf5Records(await readWhole(file))) };
  if (isMatlab(file.head)) return { ...found, chain: itkChain(matlabRecords(await readWhole(file))) };
  if (isElastix(head))
    return { ...found, format: 'elastix', chain: await readElastix(path, elastixContext([path], options, found)) };
  if (isBareMatrix(head)) {
    throw new Unreadable(
      "is a bare matrix, as FSL and NiftyReg write, and does not say which coordinates it is in. Convert it to ITK's format.",
    );
  }
  const stored = await openStored(path).catch((error: unknown) => {
    throw error instanceof Unreadable && error.message.startsWith('is not an image')
      ? new Unreadable(NOT_A_TRANSFORM)
      : error;
  });
  return { ...found, format: 'displacement field', files: stored.files, chain: [await readFieldLink(path)] };
}

export function readTransformFile(path: string, options: TransformOptions): Promise<TransformFile> {
  return reading(options.name ?? path, () => readByContent(path, options));
}
