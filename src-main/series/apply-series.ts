// `apply` and `points` on the result of a series or a stack. Each returns warnings.
import { basename, extname } from 'node:path';
import { containsPoint } from '../../src-solver/image/grid.js';
import { signalOf } from '../../src-solver/methods/distortion/signal.js';
import { InputError } from '../../src-solver/support/errors.js';
import { gridOfFrame, hasOwnMap, nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import type { FrameResampling } from '../../src-solver/workflows/series/resample-frame.js';
import { checkFrame, trackPoints } from '../../src-solver/workflows/series/tracks.js';
import { listFrames } from '../../src-solver/workflows/series/warnings.js';
import { writeAtomically } from '../io/files/atomic.js';
import { openSeries } from '../io/open-series.js';
import type { ImageChoice } from '../io/read-image.js';
import { formatCsv } from '../tables/csv.js';
import { AXIS_NAMES, rounded } from '../tables/point-table.js';
import { readPointTable } from '../tables/points.js';
import type { StoredSeries } from './series-folder.js';
import { checkFits, writeAligned } from './write-aligned.js';

export interface SeriesApplyJob extends Omit<FrameResampling, 'undistortion'> {
  /** One file with frames, or one for each. */
  paths: readonly string[];
  choice?: Omit<ImageChoice, 'frame'>;
  out: string;
  labels?: boolean;
}

function unalignedNote({ summary, folder }: StoredSeries): string[] {
  const frames = summary.frames.flatMap((map, frame) => (hasOwnMap(map) ? [] : [frame]));
  return frames.length > 0 ? [`${folder} has only a neighbour's map for ${listFrames(nounOf(summary), frames)}.`] : [];
}

/** Aligns another channel or echo as the series was aligned, its distortion included. */
export async function applyToSeries(stored: StoredSeries, job: SeriesApplyJob): Promise<string[]> {
  const { summary: series, fields } = stored;
  const { paths, choice, out, ...writing } = job;
  const source = await openSeries(paths, { ...choice, along: series.along, as: job.labels ? 'labels' : undefined });
  try {
    checkFits(series, source);
    const parts = await stored.undistortion();
    const undistortion = parts && { ...parts, baseline: signalOf((await source.read(0)).image).baseline };
    const chosen =
      choice?.channel === undefined
        ? source
        : {
            ...source,
            layout: 'grey' as const,
            read: (frame: number) => source.read(frame).then((read) => ({ ...read, channels: [read.image] })),
          };
    const warnings = await writeAligned(out, { series, fields, source: chosen }, { ...writing, undistortion });
    return [...unalignedNote(stored), ...warnings];
  } finally {
    source.close();
  }
}

/** The table's other columns follow the coordinates. */
export async function writeTracks(
  stored: StoredSeries,
  { table: path, from, out, encoding }: { table: string; from: number; out: string; encoding?: string },
): Promise<string[]> {
  const { summary: series, fields } = stored;
  checkFrame(series, from, series.frames.length);
  if (/^\.(pts|fcsv|json)$/i.test(extname(out)))
    throw new InputError(`Cannot write ${out}: that format has no place for the frame. Use .csv or .tsv.`);
  const grid = gridOfFrame(series, from);
  const { points, columns, rows, axes, warnings } = await readPointTable(path, grid, encoding);
  const tracks = await trackPoints(series, fields, points, from);
  const others = [...columns.keys()].filter(
    (column) => !axes.includes(column) && !/^(frame|z)$/i.test(columns[column]),
  );
  const body = tracks.flatMap((found, frame) =>
    found.map((point, row) => [frame, ...point.map(rounded), ...others.map((column) => rows[row][column])]),
  );
  const header = ['frame', ...AXIS_NAMES.slice(0, grid.size.length), ...others.map((column) => columns[column])];
  await writeAtomically(out, formatCsv([header, ...body], /^\.(tsv|txt)$/i.test(extname(out)) ? '\t' : ','));
  const outside = points.filter((point) => !containsPoint(grid, point)).length;
  const astray = `${outside} of the ${points.length} points in ${basename(path)} ${outside === 1 ? 'lies' : 'lie'} outside ${nounOf(series)} ${from}, where the map is only extrapolated. Coordinates must be LPS millimetres.`;
  return [...warnings, ...(outside > 0 ? [astray] : []), ...unalignedNote(stored)];
}
