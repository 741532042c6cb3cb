// The maps of an aligned series, as a result folder without its images. A folder is never changed once it is written,
// so Undo, the recovery copy and the project need only its ticket.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Source } from '../../../src-shared/protocol/files.js';
import { InputError } from '../../../src-solver/support/errors.js';
import type { AlignedSeries } from '../../../src-solver/workflows/series/aligned-series.js';
import { writeNew } from '../../io/files/atomic.js';
import { mirror } from '../../io/files/mirror.js';
import { SUMMARY_FILE } from '../../results/result-files.js';
import { FORMAT_VERSION } from '../../results/summary.js';
import { type SeriesSummary, type StoredSeries, fieldFile, fieldKeys, findSeries } from '../../series/series-folder.js';
import type { Context } from '../context.js';

export interface Maps extends Pick<StoredSeries, 'folder' | 'fields'>, Pick<SeriesSummary, 'inputs'> {
  series: AlignedSeries;
  solveSeconds: number;
}

export async function readMaps(folder: string): Promise<Maps> {
  const stored = await findSeries(folder);
  if (!stored) throw new InputError('The maps of this series cannot be found. Align it again.');
  const { along, options, to, referenceFrames, grid, grids, frames, inputs, seconds } = stored.summary;
  const series = { along, options, to, referenceFrames, grid, grids, frames };
  return { folder, fields: stored.fields, series, inputs, solveSeconds: seconds.solve };
}

export async function newMapsFolder({ scratchFolder }: Pick<Context, 'scratchFolder'>): Promise<string> {
  const folder = join(await scratchFolder(), 'maps');
  await mkdir(folder);
  return folder;
}

/** Those of the series' fields that `from` holds. */
export async function copyFields(series: AlignedSeries, from: string, to: string): Promise<void> {
  for (const file of fieldKeys(series).map(fieldFile)) await mirror(join(from, file), join(to, file));
}

/** The fields must be in the folder already. */
export async function sealMaps(maps: Omit<Maps, 'fields'>, { issue }: Pick<Context, 'issue'>): Promise<Source> {
  const { folder, series, inputs, solveSeconds } = maps;
  const record = { formatVersion: FORMAT_VERSION, method: series.options.method, files: [] };
  const summary = { ...record, ...series, inputs, seconds: { solve: solveSeconds } };
  await writeNew(join(folder, SUMMARY_FILE), JSON.stringify(summary));
  return issue({ path: folder, access: 'read', isCopy: true });
}
