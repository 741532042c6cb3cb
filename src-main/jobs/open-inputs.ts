// Opens all that a job names.
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { ImagePair, LandmarkPair, Warning } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { inOurFrames } from '../results/chain-frames.js';
import type { InputRecords } from '../results/summary.js';
import type { BothSides, InputImage, Job, Opener } from './job.js';
import type { OpenedLandmarks } from './landmark-tables.js';

export interface JobInputs {
  pair: ImagePair;
  labels?: Partial<BothSides<Image>>;
  landmarks?: readonly LandmarkPair[];
  records: InputRecords;
  warnings: Warning[];
}

async function openLandmarks(
  given: readonly LandmarkPair[] | BothSides<string>,
  pair: ImagePair,
): Promise<OpenedLandmarks> {
  if ('length' in given) return { pairs: given, records: [], warnings: [] };
  return (await import('./landmark-tables.js')).readLandmarks(given, pair);
}

export async function openInputs<ImageName, TransformName>(
  job: Job<ImageName, TransformName>,
  opener: Opener<ImageName, TransformName>,
  options: RegistrationOptions,
): Promise<JobInputs> {
  const [template, reference] = await Promise.all(
    [job.template, job.reference].map((name) => opener.image(name, options)),
  );
  const overlay = async (
    name: ImageName | undefined,
    as: 'mask' | 'labels',
    over: InputImage,
  ): Promise<InputImage | undefined> => (name === undefined ? undefined : opener.overlay(name, as, over));
  const overlays = await Promise.all([
    overlay(job.templateMask, 'mask', template),
    overlay(job.referenceMask, 'mask', reference),
    overlay(job.labels?.template, 'labels', template),
    overlay(job.labels?.reference, 'labels', reference),
  ]);
  const [templateMask, referenceMask, templateLabels, referenceLabels] = overlays;
  const images = { template: template.image, reference: reference.image };
  const landmarks = job.landmarks && (await openLandmarks(job.landmarks, images));
  const initial = job.initial?.length
    ? inOurFrames(
        await opener.transforms(job.initial, images),
        { ...template.record, grid: images.template.grid },
        { ...reference.record, grid: images.reference.grid },
      )
    : undefined;
  return {
    pair: {
      ...images,
      templateMask: templateMask?.image,
      referenceMask: referenceMask?.image,
      landmarks: job.guide ? landmarks?.pairs : undefined,
      initial: initial?.map(({ transform }) => transform),
    },
    labels: (templateLabels || referenceLabels) && {
      template: templateLabels?.image,
      reference: referenceLabels?.image,
    },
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
    warnings: [template, reference, ...overlays, landmarks, ...(initial ?? [])].flatMap(
      (input) => input?.warnings ?? [],
    ),
  };
}
