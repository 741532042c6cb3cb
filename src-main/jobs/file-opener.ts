// Opens the inputs of a job that names them by their paths.
import { isPlain } from '../../src-solver/image/calibration.js';
import type { Grid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import { methodOf } from '../../src-solver/methods/catalogue.js';
import { cutBySlice, placeOver } from '../io/overlay.js';
import { type ImageChoice, openImage } from '../io/read-image.js';
import { describeInput } from '../results/inputs.js';
import type { TransformSource } from '../results/transform-source.js';
import type { InputImage, Opener } from './job.js';

/** A file or a DICOM folder, and which part of it is the image. */
export interface ImageFile extends ImageChoice {
  path: string;
}

export type FileOpener = Opener<ImageFile, TransformSource>;

async function readInput({ path, ...choice }: ImageFile, over?: Grid): Promise<InputImage> {
  const opened = await openImage(path, { ...choice, over });
  return { image: opened.image, record: await describeInput(opened, choice), warnings: opened.warnings };
}

/** A volume follows its image's choice of slice: by its place, or if either has no geometry, by its number. */
export async function readOverlay(source: ImageFile, image: Image, { slice }: ImageChoice): Promise<InputImage> {
  const whole = await readInput(source, image.grid.ignored ?? image.grid);
  const isCut = slice && whole.image.grid.size.length === 3;
  if (isCut && !isPlain(whole.image.grid) && !image.grid.ignored)
    return { ...whole, image: cutBySlice(whole.image, image.grid) };
  const input = isCut ? await readInput({ ...source, slice }) : whole;
  return { ...input, image: placeOver(input.image, image) };
}

export const fileOpener: FileOpener = {
  image: (file, { method }) => readInput({ ...file, frame: file.frame ?? methodOf(method).defaultFrame }),
  overlay: (file, as, { image, record }) => readOverlay({ ...file, as }, image, record),
  transforms: async (sources, pair) =>
    (await import('../results/read-chain.js')).openTransforms(sources, {
      grids: [pair.template.grid, pair.reference.grid],
      pair,
    }),
};
