import { InputError } from '../../src-solver/support/errors.js';
import { withoutCalibration } from '../../src-solver/image/calibration.js';
import type { Image } from '../../src-solver/image/image.js';
import { COMPOSING, resolveOptions } from '../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { register as registerPair } from '../../src-solver/workflows/pair/register.js';
import type { ImagePair, LandmarkPair, Progress } from '../../src-solver/contract/registration.js';
import { inTurn } from '../runtime/in-turn.js';
import { checkpointFor } from '../runtime/monitor.js';
import { MOST_THREADS, setThreads } from '../runtime/threads.js';
import { placeOver } from '../io/overlay.js';
import { inOurFrames } from '../results/chain-frames.js';
import { checkImage, checkPoints } from './checks.js';
import { type Result, fileRecords, recordOf } from './result.js';
import { type TransformInput, openInputs } from './transforms.js';
import { withWholeMaps } from './whole-maps.js';

export interface ComposeOptions extends Pick<RegistrationOptions, 'check'> {
  /** The result is the same for any number. */
  threads?: number;
  /** Aborting it rejects the call with `CancelledError`. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

export interface RegisterOptions extends Partial<RegistrationOptions>, ComposeOptions {
  /** Takes both images for plain pictures, with spacing 1 and origin 0. Landmarks are then in pixels. */
  ignoreCalibration?: boolean;
  /** Non-zero where the image counts. */
  templateMask?: Image;
  referenceMask?: Image;
  /** Known matches that guide rigid, affine and anatomical alignment. */
  landmarks?: readonly LandmarkPair[];
  /** The map to start from, as `compose` takes it. The result includes it. */
  initial?: TransformInput | readonly TransformInput[];
}

function checkedPair(
  template: Image,
  reference: Image,
  { templateMask, referenceMask, landmarks }: RegisterOptions,
): ImagePair {
  checkImage(template, 'template');
  checkImage(reference, 'reference');
  if (templateMask) checkImage(templateMask, 'template mask');
  if (referenceMask) checkImage(referenceMask, 'reference mask');
  checkPoints(landmarks?.flatMap((pair) => [pair.template, pair.reference]) ?? [], reference.grid);
  return {
    template,
    reference,
    templateMask: templateMask && placeOver(templateMask, template),
    referenceMask: referenceMask && placeOver(referenceMask, reference),
    landmarks,
  };
}

async function run(
  template: Image,
  reference: Image,
  options: RegistrationOptions,
  given: RegisterOptions,
): Promise<Result> {
  const { templateMask, referenceMask, landmarks, initial = [], threads, signal, onProgress } = given;
  const pair = checkedPair(template, reference, { templateMask, referenceMask, landmarks });
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new InputError(`threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}.`);
  }
  const inputs: Result['inputs'] = {
    template: recordOf(template, 'template'),
    reference: recordOf(reference, 'reference'),
    templateMask: templateMask && recordOf(templateMask, 'template mask'),
    referenceMask: referenceMask && recordOf(referenceMask, 'reference mask'),
  };
  return inTurn(async () => {
    setThreads(threads);
    const opened = inOurFrames(
      await openInputs([initial].flat(), pair),
      { ...inputs.template, grid: template.grid },
      { ...inputs.reference, grid: reference.grid },
    );
    const startedAt = performance.now();
    const started = { ...pair, initial: opened.map(({ transform }) => transform) };
    const registration = await registerPair(started, options, { onProgress, checkpoint: checkpointFor(signal) });
    registration.report.warnings.push(...opened.flatMap(({ warnings }) => warnings));
    if (opened.length > 0) inputs.transforms = opened.map(({ record }) => record);
    const seconds = { read: 0, solve: (performance.now() - startedAt) / 1000 };
    return { ...withWholeMaps(registration), pair: async () => pair, inputs, seconds };
  });
}

function uncalibrated(image: Image, role: string): Image {
  checkImage(image, role);
  const plain = { ...image, grid: withoutCalibration(image.grid) };
  fileRecords.set(plain, { ...recordOf(image, role), ignoreCalibration: true });
  return plain;
}

/** Finds φ with template(φ(x)) ≈ reference(x). Check `report.converged` and `report.warnings` before using it. */
export async function register(template: Image, reference: Image, given: RegisterOptions = {}): Promise<Result> {
  const {
    templateMask,
    referenceMask,
    landmarks,
    initial,
    threads,
    signal,
    onProgress,
    ignoreCalibration,
    ...settings
  } = given;
  const rest = { templateMask, referenceMask, landmarks, initial, threads, signal, onProgress };
  if (ignoreCalibration)
    [template, reference] = [uncalibrated(template, 'template'), uncalibrated(reference, 'reference')];
  return run(template, reference, resolveOptions(settings), rest);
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
  return run(
    template,
    reference,
    { ...COMPOSING, check: resolveOptions({ check }).check },
    { initial: transforms, threads, signal, onProgress },
  );
}
