// Time series and stacks. They may not fit in memory, so they go from files to a folder.
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Warning } from '../../src-solver/contract/registration.js';
import type { Grid, WorldPoint } from '../../src-solver/image/grid.js';
import { resolveOptions } from '../../src-solver/methods/schema.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { FrameFlag, SERIES_METHODS, STACK_METHODS } from '../../src-solver/workflows/series/aligned-series.js';
import { frameTransform } from '../../src-solver/workflows/series/frame-map.js';
import { type Motion, motionOf } from '../../src-solver/workflows/series/motion.js';
import { checkFrame, trackPoints } from '../../src-solver/workflows/series/tracks.js';
import type { DisplacementField } from '../../src-solver/transform/transform.js';
import { checkCarryOptions } from '../exports/carry-image.js';
import { type SeriesJob, alignFiles } from '../series/align-files.js';
import { type SeriesApplyJob, applyToSeries } from '../series/apply-series.js';
import { findSeries } from '../series/series-folder.js';
import { checkPoints } from './checks.js';
import { type RunOptions, monitored } from './monitored.js';
import { type WarningOptions, passOn } from './result.js';

type MethodOptions = Partial<Omit<RegistrationOptions, 'method' | 'check' | 'symmetric' | 'mirror'>>;

interface CommonOptions
  extends RunOptions, MethodOptions, Pick<SeriesJob, 'out' | 'force' | 'leftOut' | 'interpolation'> {
  /** Which part of the files is read, and which channel is matched. */
  read?: SeriesJob['choice'];
}

export interface SeriesOptions extends CommonOptions, Pick<SeriesJob, 'to' | 'labels' | 'distortion'> {
  method?: (typeof SERIES_METHODS)[number];
}

export interface StackOptions extends CommonOptions {
  method?: (typeof STACK_METHODS)[number];
  /** The section that stays. By default the middle one. */
  to?: number;
}

/** A row of motion.csv. */
export interface FrameResult extends Motion {
  match: number;
  /** Set for an outlier. */
  flag?: FrameFlag;
  /** Of transport: the distance from the frame before. */
  wasserstein?: number;
}

export interface SeriesResult {
  converged: boolean;
  warnings: Warning[];
  /** Where the aligned frames lie. */
  grid: Grid;
  frames: FrameResult[];
  /** The displacement from the aligned grid into a frame. */
  displacement(frame: number): Promise<DisplacementField>;
  /** For each frame, where the points of frame `from` lie in it. */
  track(points: readonly WorldPoint[], from: number): Promise<WorldPoint[][]>;
  /** Aligns another channel or echo with as many frames, replacing any file of that name. */
  apply(
    images: string | readonly string[],
    out: string,
    options?: Pick<SeriesApplyJob, 'labels' | 'interpolation' | 'background'> & WarningOptions,
  ): Promise<void>;
}

/** Opens the folder that `series` or `stack` wrote. */
export async function readSeries(folder: string): Promise<SeriesResult> {
  const stored = await findSeries(folder);
  if (!stored) throw new InputError(`${folder} is not the result of a series or a stack.`);
  const { summary, fields } = stored;
  const { converged, warnings, grid, frames } = summary;
  return {
    converged,
    warnings,
    grid,
    frames: motionOf(summary).map((motion, frame) => {
      const { match, flag, flow } = frames[frame];
      return { ...motion, match, ...(flag && { flag }), ...(flow && { wasserstein: flow.wasserstein }) };
    }),
    async displacement(frame) {
      checkFrame(summary, frame, frames.length);
      return (await frameTransform(summary, frame, fields)).field();
    },
    async track(points, from) {
      checkPoints(points, grid);
      return trackPoints(summary, fields, points, from);
    },
    async apply(images, out, { onWarning, ...options } = {}) {
      checkCarryOptions(options);
      passOn(await applyToSeries(stored, { ...options, paths: [images].flat(), out }), { onWarning });
    },
  };
}

async function align(
  along: SeriesJob['along'],
  images: string | readonly string[],
  given: SeriesOptions,
): Promise<SeriesResult> {
  const { out, force, to, leftOut, labels, distortion, interpolation, read: choice, ...rest } = given ?? {};
  const { threads, signal, onProgress, method = 'rigid', ...settings } = rest;
  if (typeof out !== 'string') throw new InputError('Give the folder for the result as the option "out".');
  const options = resolveOptions({ ...settings, method, check: false });
  const job = {
    along,
    paths: [images].flat(),
    choice,
    options,
    to,
    leftOut,
    labels,
    distortion,
    interpolation,
    out,
    force,
  };
  await monitored({ threads, signal, onProgress }, (monitor) => alignFiles(job, monitor));
  return readSeries(out);
}

/** As `mongereg series`: one file with frames, or a file for each. Check `converged` and `warnings` before using it. */
export function series(images: string | readonly string[], options: SeriesOptions): Promise<SeriesResult> {
  return align('time', images, options);
}

/** As `mongereg stack`: one volume or TIFF of sections, or a file for each. */
export function stack(images: string | readonly string[], options: StackOptions): Promise<SeriesResult> {
  return align('sections', images, options);
}
