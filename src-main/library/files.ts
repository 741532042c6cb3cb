import type { Image } from '../../src-solver/image/image.js';
import { type ExportJob, exportResult as runExport } from '../exports/export-result.js';
import { type ImageChoice, openImage } from '../io/read-image.js';
import { type WriteOptions, writeImage as writeImageFile } from '../io/write-image.js';
import { describeInput } from '../results/inputs.js';
import { readResult as readResultFolder } from '../results/read-result.js';
import { type SaveOptions, writeResult as writeResultFolder } from '../results/write-result.js';
import { checkImage } from './checks.js';
import { type Result, type WarningOptions, fromFiles, passOn } from './result.js';
import { asHeld, withWholeMaps } from './whole-maps.js';

/** Reads a file or a DICOM folder as one channel, in physical space. */
export async function readImage(path: string, options: ImageChoice & WarningOptions = {}): Promise<Image> {
  const opened = await openImage(path, options);
  passOn(
    opened.warnings.map(({ message }) => message),
    options,
  );
  fromFiles.set(opened.image, { record: await describeInput(opened, options), warnings: opened.warnings });
  return opened.image;
}

/** Writes in the format that the name says, replacing any file of that name. */
export async function writeImage(
  path: string,
  image: Image,
  options: WriteOptions & WarningOptions = {},
): Promise<void> {
  checkImage(image, 'image');
  passOn(await writeImageFile(path, image, options), options);
}

export async function readResult(folder: string): Promise<Result> {
  const { registration, pair, summary } = await readResultFolder(folder);
  const { inputs, seconds } = summary;
  return { ...withWholeMaps(await registration()), pair, inputs, seconds };
}

/** Writes the folder that `mongereg register` writes. */
export async function writeResult(folder: string, result: Result, options: SaveOptions = {}): Promise<void> {
  const { inputs, seconds } = result;
  await writeResultFolder(
    folder,
    { registration: asHeld(result), pair: await result.pair(), inputs, seconds },
    options,
  );
}

/** Writes what `mongereg export` writes, replacing any file of that name. */
export async function exportResult(
  path: string,
  result: Result,
  options: Pick<ExportJob, 'format' | 'inverse' | 'forCopies'> & WarningOptions,
): Promise<void> {
  const { format, inverse, forCopies } = options;
  const { pair, inputs } = result;
  passOn(
    await runExport({ registration: asHeld(result), pair, inputs }, { format, inverse, forCopies, out: path }),
    options,
  );
}
