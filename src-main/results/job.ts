// A registration of files, and the reading of all that it names.
import { basename } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { isPlain } from '../../src-solver/image/calibration.js';
import type { Grid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { ImagePair, LandmarkPair, Warning } from '../../src-solver/contract/registration.js';
import { cutBySlice, placeOver } from '../io/overlay.js';
import { type ImageChoice, openImage } from '../io/read-image.js';
import { inOurFrames } from './chain-frames.js';
import { pointsByRow } from '../tables/point-table.js';
import { describeInput, hashFiles } from './inputs.js';
import type { InputRecord, InputRecords } from './summary.js';
import type { TransformSource } from './transform-source.js';
import type { SaveOptions } from './write-result.js';

export interface ImageSource extends ImageChoice {
  path: string;
}

interface PathPair {
  template: string;
  reference: string;
}

export interface Job extends SaveOptions {
  template: ImageSource;
  reference: ImageSource;
  templateMask?: ImageSource;
  referenceMask?: ImageSource;
  /** Label images, for Dice. */
  labels?: PathPair;
  /** Point tables whose rows match. They measure the error, and steer the registration only with `guide`. */
  landmarks?: PathPair & { guide?: boolean };
  /** The transforms to start from, or to compose. */
  initial?: readonly TransformSource[];
  options?: Partial<RegistrationOptions>;
  out: string;
}

export interface JobInputs {
  pair: ImagePair;
  labels?: { template: Image; reference: Image };
  landmarks?: LandmarkPair[];
  records: InputRecords;
  warnings: Warning[];
}

interface Input {
  image: Image;
  record: InputRecord;
  warnings: Warning[];
}

async function readInput({ path, ...choice }: ImageSource, over?: Grid): Promise<Input> {
  const opened = await openImage(path, { ...choice, over });
  return { image: opened.image, record: await describeInput(opened, choice), warnings: opened.warnings };
}

/** A volume follows its image's choice of slice: by its place, or if either has no geometry, by its number. */
export async function readOverlay(
  source: ImageSource | undefined,
  image: Image,
  { slice }: ImageChoice,
): Promise<Input | undefined> {
  if (!source) return undefined;
  const whole = await readInput(source, image.grid.ignored ?? image.grid);
  const isCut = slice && whole.image.grid.size.length === 3;
  if (isCut && !isPlain(whole.image.grid) && !image.grid.ignored)
    return { ...whole, image: cutBySlice(whole.image, image.grid) };
  const input = isCut ? await readInput({ ...source, slice }) : whole;
  return { ...input, image: placeOver(input.image, image) };
}

async function readLandmarks(
  paths: PathPair,
  pair: ImagePair,
): Promise<{ pairs: LandmarkPair[]; records: InputRecord[]; warnings: Warning[] }> {
  const { readPointTable } = await import('../tables/points.js');
  const template = await readPointTable(paths.template, pair.template.grid);
  const reference = await readPointTable(paths.reference, pair.reference.grid);
  const [ofTemplate, ofReference] = [pointsByRow(template), pointsByRow(reference)];
  if (ofTemplate.length !== ofReference.length) {
    throw new InputError(
      `${paths.template} has ${ofTemplate.length} points and ${paths.reference} has ${ofReference.length}. ` +
        'Each row must mark the same spot in both.',
    );
  }
  const describe = async (path: string): Promise<InputRecord> => ({
    name: basename(path),
    sha256: await hashFiles([path]),
  });
  return {
    pairs: ofTemplate.flatMap((point, row) =>
      point && ofReference[row] ? [{ template: point, reference: ofReference[row] }] : [],
    ),
    records: [await describe(paths.template), await describe(paths.reference)],
    warnings: [...template.warnings, ...reference.warnings].map((message) => ({ code: 'input', message })),
  };
}

export async function readJobInputs(job: Job): Promise<JobInputs> {
  const [template, reference] = await Promise.all([readInput(job.template), readInput(job.reference)]);
  const [templateMask, referenceMask, templateLabels, referenceLabels] = await Promise.all([
    readOverlay(job.templateMask && { ...job.templateMask, as: 'mask' }, template.image, job.template),
    readOverlay(job.referenceMask && { ...job.referenceMask, as: 'mask' }, reference.image, job.reference),
    readOverlay(job.labels && { path: job.labels.template, as: 'labels' }, template.image, job.template),
    readOverlay(job.labels && { path: job.labels.reference, as: 'labels' }, reference.image, job.reference),
  ]);
  const images = { template: template.image, reference: reference.image };
  const landmarks = job.landmarks && (await readLandmarks(job.landmarks, images));
  const grids = [template.image.grid, reference.image.grid];
  const initial = job.initial?.length
    ? inOurFrames(
        await (await import('./read-chain.js')).openTransforms(job.initial, { grids, pair: images }),
        { ...template.record, grid: grids[0] },
        { ...reference.record, grid: grids[1] },
      )
    : undefined;
  const everything = [
    template,
    reference,
    templateMask,
    referenceMask,
    templateLabels,
    referenceLabels,
    landmarks,
    ...(initial ?? []),
  ];
  return {
    pair: {
      ...images,
      templateMask: templateMask?.image,
      referenceMask: referenceMask?.image,
      landmarks: job.landmarks?.guide ? landmarks?.pairs : undefined,
      initial: initial?.map(({ transform }) => transform),
    },
    labels: templateLabels && referenceLabels && { template: templateLabels.image, reference: referenceLabels.image },
    landmarks: landmarks?.pairs,
    records: {
      template: template.record,
      reference: reference.record,
      templateMask: templateMask?.record,
      referenceMask: referenceMask?.record,
      templateLabels: templateLabels?.record,
      referenceLabels: referenceLabels?.record,
      templateLandmarks: landmarks?.records[0],
      referenceLandmarks: landmarks?.records[1],
      transforms: initial?.map(({ record }) => record),
    },
    warnings: everything.flatMap((input) => input?.warnings ?? []),
  };
}
