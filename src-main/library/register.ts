import { InputError } from '../../src-solver/support/errors.js';
import { withoutCalibration } from '../../src-solver/image/calibration.js';
import type { Image } from '../../src-solver/image/image.js';
import { traitsOf } from '../../src-solver/methods/catalogue.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { LandmarkPair } from '../../src-solver/contract/registration.js';
import { placeOver } from '../io/overlay.js';
import type { InputImage, Job, Opener } from '../jobs/job.js';
import { runJob } from '../jobs/runner.js';
import { checkPoints } from './checks.js';
import { type RunOptions, monitored } from './monitored.js';
import { type Result, type WarningOptions, inputOf, passOn } from './result.js';
import { type TransformInput, openInputs } from './transforms.js';
import { withWholeMaps } from './whole-maps.js';

export interface ComposeOptions extends Pick<RegistrationOptions, 'check'>, RunOptions {}

export interface RegisterOptions extends Partial<RegistrationOptions>, ComposeOptions, WarningOptions {
  /** Takes both images for plain pictures, with spacing 1 and origin 0. Landmarks are then in pixels. */
  ignoreCalibration?: boolean;
  /** Non-zero where the image counts. */
  templateMask?: Image;
  referenceMask?: Image;
  /** Known matches that guide rigid, affine and anatomical alignment. */
  landmarks?: readonly LandmarkPair[];
  /** As `--guide`: a method that the landmarks cannot guide is then refused. By default it warns. */
  guide?: boolean;
  /** The map to start from, as `compose` takes it. The result includes it. */
  initial?: TransformInput | readonly TransformInput[];
}

const opener: Opener<InputImage, TransformInput> = {
  image: (input) => input,
  overlay: (input, _as, over) => ({ ...input, image: placeOver(input.image, over.image) }),
  transforms: openInputs,
};

function run(job: Job<InputImage, TransformInput>, options: ComposeOptions): Promise<Result> {
  return monitored(options, async (monitor) => {
    const { registration, pair, inputs, seconds } = await runJob(job, opener, { monitor });
    const images = { ...pair, initial: undefined };
    return { ...withWholeMaps(registration), pair: async () => images, inputs, seconds };
  });
}

function uncalibrated({ image, record, warnings }: InputImage): InputImage {
  return {
    image: { ...image, grid: withoutCalibration(image.grid) },
    record: { ...record, ignoreCalibration: true },
    warnings,
  };
}

/** Finds φ with template(φ(x)) ≈ reference(x). Check `report.converged` and `report.warnings` before using it. */
export async function register(template: Image, reference: Image, given: RegisterOptions = {}): Promise<Result> {
  const { templateMask, referenceMask, landmarks, guide, initial = [], ignoreCalibration, ...rest } = given;
  const { threads, signal, onProgress, onWarning, ...settings } = rest;
  const options = resolveOptions(settings);
  const sides = [inputOf(template, 'template'), inputOf(reference, 'reference')];
  const [moving, fixed] = ignoreCalibration ? sides.map(uncalibrated) : sides;
  checkPoints(landmarks?.flatMap((pair) => [pair.template, pair.reference]) ?? [], reference.grid);
  const { guidable } = traitsOf(options);
  if (landmarks?.length && guide === undefined && !guidable)
    passOn([`Landmarks cannot guide ${options.method} itself, so they were not used.`], { onWarning });
  const job = {
    template: moving,
    reference: fixed,
    templateMask: templateMask && inputOf(templateMask, 'template mask'),
    referenceMask: referenceMask && inputOf(referenceMask, 'reference mask'),
    landmarks,
    guide: guide ?? guidable,
    initial: [initial].flat(),
    options,
  };
  return run(job, { threads, signal, onProgress });
}

/** Joins transforms into one result, which takes a point of the reference through them in the order given. */
export async function compose(
  transforms: readonly TransformInput[],
  template: Image,
  reference: Image,
  { check, threads, signal, onProgress }: ComposeOptions = {},
): Promise<Result> {
  if (!Array.isArray(transforms) || transforms.length === 0)
    throw new InputError('compose needs a list of one transform or more.');
  const images = { template: inputOf(template, 'template'), reference: inputOf(reference, 'reference') };
  return run(
    { ...images, initial: transforms, options: { method: 'composed', check } },
    { threads, signal, onProgress },
  );
}
