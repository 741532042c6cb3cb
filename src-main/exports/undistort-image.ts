// Undoes a scanner's distortion in a further image or series, by a result that found it.
import type { Space } from '../../src-shared/view/study.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Image } from '../../src-solver/image/image.js';
import { type Undistorter, undistort } from '../../src-solver/methods/distortion/undistort.js';
import type { MapName, Registration, Report } from '../../src-solver/contract/registration.js';
import type { MultiChannelImage } from '../io/write-image.js';
import { type CarryOptions, checkCarryOptions } from './carry-image.js';
import { type FrameChange, type RewriteJob, rewriteImage } from './rewrite-image.js';

export interface DistortionSource {
  report: Report;
  map(name: MapName): Image | undefined | Promise<Image>;
}

export function distortionIn(registration: Registration): DistortionSource {
  return { report: registration.report, map: (name) => registration[name]?.() };
}

export interface UndistortOptions extends CarryOptions {
  /** The scan whose phase encoding the image shares. */
  undistort: Space;
}

function checkOptions(options: UndistortOptions): void {
  checkCarryOptions(options);
  if (options.undistort !== 'template' && options.undistort !== 'reference')
    throw new InputError('An image is undistorted as the "template" or as the "reference".');
  const idle = (['inverse', 'background', 'resolution'] as const).find((name) => (options[name] ?? false) !== false);
  if (idle) throw new InputError(`--${idle} does not go with --undistort, which keeps an image on its own grid.`);
}

/** Corrects frames, which must all be like the first that it is given. */
export async function undistortion(source: DistortionSource, options: UndistortOptions): Promise<FrameChange> {
  checkOptions(options);
  const { report } = source;
  if (!report.distortion)
    throw new InputError(`--undistort needs a result of --method distortion, and this is one of ${report.method}.`);
  const shift = await source.map('shift');
  if (!shift) throw new InputError('This result was saved without its shift. Register again.');
  // A result that was saved without this image still corrects a series.
  const corrected = options.labels ? undefined : await Promise.resolve(source.map('corrected')).catch(() => undefined);
  const found = { report, shift, corrected };
  let undistorter: Undistorter | undefined;
  return ({ channels, layout }: MultiChannelImage) => {
    const { correct, move, warnings } = (undistorter ??= undistort(found, options.undistort, channels[0]));
    const interpolation = options.labels ? 'nearest' : (options.interpolation ?? 'linear');
    const alpha = layout.endsWith('a') ? channels.at(-1) : undefined;
    const change = (channel: Image): Image => ({
      ...(options.labels || channel === alpha ? move : correct)(channel, interpolation),
      grid: channel.grid,
    });
    return { channels: channels.map(change), layout, warnings };
  };
}

/** `mongereg apply --undistort`. Returns warnings. */
export async function undistortImage(source: DistortionSource, job: UndistortOptions & RewriteJob): Promise<string[]> {
  return rewriteImage({ ...job, makesFractions: !job.labels }, await undistortion(source, job));
}
