// The files of a series' or a stack's result folder.
import { join } from 'node:path';
import { during } from '../../src-solver/contract/progress.js';
import type { Monitor, Warning } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { traitsOf } from '../../src-solver/methods/catalogue.js';
import type { AlignedSeries, FieldStore } from '../../src-solver/workflows/series/aligned-series.js';
import { frameTransform } from '../../src-solver/workflows/series/frame-map.js';
import { motionOf } from '../../src-solver/workflows/series/motion.js';
import type { FrameResampling } from '../../src-solver/workflows/series/resample-frame.js';
import { carryToFrame, volumeCurves } from '../../src-solver/workflows/series/tracks.js';
import { warningsOf } from '../../src-solver/workflows/series/warnings.js';
import { writeField } from '../io/field.js';
import { writeNew } from '../io/files/atomic.js';
import { timingFields } from '../io/formats/nifti-fields.js';
import type { OpenedSeries } from '../io/open-series.js';
import { writeFrames } from '../io/write-frames.js';
import { type WriteOptions, writeImage } from '../io/write-image.js';
import type { FolderRecord } from '../results/summary.js';
import { SeriesPreview } from './preview.js';
import { SERIES_FILES, type SeriesSummary, fieldFile, fieldKeys } from './series-folder.js';
import { motionCsv, volumesCsv } from './tables.js';
import { writeAligned } from './write-aligned.js';

export interface SeriesToWrite extends Pick<SeriesSummary, 'inputs'> {
  series: AlignedSeries;
  fields: FieldStore;
  source: OpenedSeries;
  resampling?: FrameResampling;
  /** They lie over frame `from`. */
  labels?: { image: Image; from: number };
  /** On the inputs. */
  notes?: readonly string[];
  solveSeconds: number;
}

export function alignedFile({ isPicture }: Pick<OpenedSeries, 'isPicture'>): string {
  return isPicture ? 'aligned.tif' : 'aligned.nii.gz';
}

/** One image for each frame, with the series' timing. */
function writeForEachFrame(
  path: string,
  { source: { count, header } }: SeriesToWrite,
  imageOf: (frame: number) => Promise<Image>,
  monitor: Monitor,
  options?: WriteOptions,
): Promise<string[]> {
  async function* each(): ReturnType<Parameters<typeof writeFrames>[1]['each']> {
    for (let frame = 0; frame < count; frame++) {
      await monitor.checkpoint?.();
      yield { channels: [await imageOf(frame)], layout: 'grey' };
    }
  }
  return writeFrames(path, { ...header, nifti: timingFields(header.nifti), count, each }, options);
}

/** Returns the names of the files. */
async function writeMeasurements(folder: string, result: SeriesToWrite, monitor: Monitor): Promise<string[]> {
  const { series, fields, labels, resampling } = result;
  const files: string[] = [];
  const pathOf = (name: keyof typeof SERIES_FILES): string => join(folder, files[files.push(SERIES_FILES[name]) - 1]);
  await writeNew(pathOf('motion'), motionCsv(series));
  if (traitsOf(series.options).deforms) {
    const jacobianOf = async (frame: number): Promise<Image> =>
      (await frameTransform(series, frame, fields)).jacobian();
    await writeForEachFrame(pathOf('jacobian'), result, jacobianOf, monitor);
  }
  if (labels) {
    const { image, from } = labels;
    await writeNew(pathOf('volumes'), volumesCsv(series, await volumeCurves(series, fields, image, from), image));
    const labelsIn = async (to: number): Promise<Image> =>
      (await carryToFrame(series, fields, [image], { from, to, interpolation: 'nearest', background: 0 }))[0];
    await writeForEachFrame(pathOf('labels'), result, labelsIn, monitor, { type: 'int16', exact: true });
  }
  if (resampling?.undistortion) {
    await writeField(pathOf('distortion'), resampling.undistortion.field);
    await writeImage(pathOf('stretch'), resampling.undistortion.stretch);
  }
  return files;
}

/**
 * For `fillResultFolder`. The fields must be in the folder already: align with `fieldsInFolder`, or copy them there by
 * their `fieldKeys`.
 */
export async function writeSeriesFiles(
  folder: string,
  result: SeriesToWrite,
  monitor: Monitor = {},
): Promise<Omit<SeriesSummary, Exclude<keyof FolderRecord, 'method' | 'files'>>> {
  const startedAt = performance.now();
  const { series, source, resampling, inputs, notes = [] } = result;
  const [aligned, preview] = [alignedFile(source), new SeriesPreview(series, source.layout)];
  const drawing = import('./overview.js');
  const writing = { ...resampling, onFrame: preview.add.bind(preview) };
  const losses = await writeAligned(join(folder, aligned), result, writing, during(monitor, 0, 0.9));
  const measured = await writeMeasurements(folder, result, monitor);
  const onInputs = [...notes, ...losses].map((message): Warning => ({
    code: 'input',
    message: message.replace(join(folder, aligned), aligned),
  }));
  const warnings = [...warningsOf(series), ...onInputs];
  const picture = await (await drawing).seriesOverviewPng(series, preview, source.name, warnings);
  await writeNew(join(folder, SERIES_FILES.overview), picture);
  const steps = motionOf(series).map(({ framewiseDisplacement }) => framewiseDisplacement);
  const { frames, ...about } = series;
  return {
    method: series.options.method,
    converged: frames.every(({ unconverged }) => !unconverged),
    warnings,
    outliers: frames.flatMap(({ flag }, frame) => (flag ? [frame] : [])),
    meanFramewiseDisplacement: steps.reduce((sum, step) => sum + step) / (steps.length - 1),
    ...about,
    ...(resampling?.undistortion && { undistorted: true as const }),
    inputs,
    seconds: { solve: result.solveSeconds, write: (performance.now() - startedAt) / 1000 },
    files: [aligned, ...measured, SERIES_FILES.overview, ...fieldKeys(series).map(fieldFile)],
    frames,
  };
}
