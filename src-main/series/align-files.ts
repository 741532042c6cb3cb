// A series or a stack, from files to a result folder.
import type { Space } from '../../src-shared/view/study.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { during } from '../../src-solver/contract/progress.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { InputError } from '../../src-solver/support/errors.js';
import {
  type AlignedSeries,
  NAMED_TARGETS,
  SERIES_METHODS,
  STACK_METHODS,
  type Target,
} from '../../src-solver/workflows/series/aligned-series.js';
import type { FrameResampling } from '../../src-solver/workflows/series/resample-frame.js';
import { alignSeries } from '../../src-solver/workflows/series/series.js';
import { checkFrame } from '../../src-solver/workflows/series/tracks.js';
import { alignStack } from '../../src-solver/workflows/stack/stack.js';
import { type OpenedSeries, openSeries } from '../io/open-series.js';
import { placeOver } from '../io/overlay.js';
import { type ImageChoice, openImage } from '../io/read-image.js';
import { type Destination, checkResultFolder, fillResultFolder } from '../results/folder/result-folder.js';
import { describeInput, hashFiles } from '../results/inputs.js';
import { SERIES_FILES, type SeriesSummary, fieldsInFolder } from './series-folder.js';
import { type SeriesToWrite, alignedFile, writeSeriesFiles } from './write-series.js';

export interface SeriesJob extends Destination, Pick<FrameResampling, 'interpolation'> {
  along: AlignedSeries['along'];
  /** One file with frames, or one for each. */
  paths: readonly string[];
  choice?: Omit<ImageChoice, 'frame'>;
  options: RegistrationOptions;
  to?: Target;
  leftOut?: readonly number[];
  /** A label image that lies over one frame, to follow through the others. */
  labels?: { path: string; from: number };
  /** A result of the distortion method, and the scan in it whose phase encoding the series shares. */
  distortion?: { folder: string; encodedAs: Space };
}

/** The share of the progress that has passed when writing starts. */
const WRITING = 0.75;

function checkJob({ along, options, to, leftOut = [], labels }: SeriesJob, count: number): void {
  const [kind, methods] = along === 'time' ? ['series', SERIES_METHODS] : ['stack', STACK_METHODS];
  if (!methods.some((method) => method === options.method))
    throw new InputError(`The method of a ${kind} must be one of ${methods.join(', ')}, not "${options.method}".`);
  const names = along === 'time' ? NAMED_TARGETS : [];
  if (to !== undefined && typeof to !== 'number' && !names.some((name) => name === to))
    throw new InputError(
      `--to must be ${names.map((name) => `${name}, `).join('')}${names.length ? 'or ' : ''}a number from 0, not "${to}".`,
    );
  for (const frame of [...leftOut, ...(labels ? [labels.from] : [])]) checkFrame({ along }, frame, count);
}

/** An image that is drawn on one frame, such as labels. */
export function overFrame(image: Image, source: Pick<OpenedSeries, 'name' | 'gridOf'>, frame: number): Image {
  return placeOver(image, { name: source.name, grid: source.gridOf(frame), data: new Float32Array() });
}

async function openExtras(
  job: SeriesJob,
  source: OpenedSeries,
): Promise<Omit<SeriesToWrite, 'series' | 'fields' | 'source' | 'solveSeconds'>> {
  const { channel, slice, ignoreCalibration } = job.choice ?? {};
  const record = { name: source.name, sha256: await hashFiles(source.files), channel, slice, ignoreCalibration };
  const opened = job.labels && {
    ...(await openImage(job.labels.path, { as: 'labels', ignoreCalibration })),
    from: job.labels.from,
  };
  const labels = opened && { image: overFrame(opened.image, source, opened.from), from: opened.from };
  const found = job.distortion && (await (await import('./distortion.js')).openUndistortion(job.distortion, source));
  return {
    inputs: { series: record, labels: opened && { ...(await describeInput(opened)), fromFrame: opened.from } },
    labels,
    resampling: { interpolation: job.interpolation, undistortion: found?.undistortion },
    notes: [...(opened?.warnings.map(({ message }) => message) ?? []), ...(found?.warnings ?? [])],
  };
}

/** All that can be refused is refused before the solve, and the folder appears whole or not at all. */
export async function alignFiles(job: SeriesJob, monitor: Monitor = {}): Promise<SeriesSummary> {
  const { along, options, to, leftOut } = job;
  monitor.onProgress?.({ stage: 'Reading', fraction: 0 });
  const source = await openSeries(job.paths, { ...job.choice, along });
  try {
    checkJob(job, source.count);
    await checkResultFolder(job, [alignedFile(source), SERIES_FILES.motion, SERIES_FILES.overview]);
    const extras = await openExtras(job, source);
    return await fillResultFolder(job, async (staged) => {
      const [fields, startedAt] = [fieldsInFolder(staged), performance.now()];
      const align = along === 'time' ? alignSeries : alignStack;
      const series = await align(source, { options, to, leftOut, fields }, during(monitor, 0, WRITING));
      const solveSeconds = (performance.now() - startedAt) / 1000;
      return writeSeriesFiles(staged, { ...extras, series, fields, source, solveSeconds }, during(monitor, WRITING, 1));
    });
  } finally {
    source.close();
  }
}
