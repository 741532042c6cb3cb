// A result folder of `mongereg series` or `mongereg stack`, laid over the frames that it was made from.
import type { CallOutput } from '../../../src-shared/protocol/calls.js';
import type { Source } from '../../../src-shared/protocol/files.js';
import type { SeriesInput } from '../../../src-shared/protocol/series.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { hashFiles } from '../../results/inputs.js';
import { findSeries } from '../../series/series-folder.js';
import { checkFits } from '../../series/write-aligned.js';
import type { Context } from '../context.js';
import { copyFields, newMapsFolder, readMaps, sealMaps } from './maps-folder.js';
import { withInput } from './open-frames.js';

export async function openSeriesResult(
  source: Source,
  open: SeriesInput | undefined,
  context: Context,
): Promise<CallOutput<'openSeriesResult'>> {
  const stored = await findSeries(context.pathOf(source));
  if (!stored) return null;
  const maps = await readMaps(stored.folder);
  const [{ series }, record] = [maps, maps.inputs.series];
  if (stored.summary.undistorted || record.slice || record.ignoreCalibration)
    throw new InputError(`${source.name} was made with options that only the command line has. Open its aligned file.`);
  const unmatched = new InputError(
    `${source.name} is a result of ${record.name}. Open that on the Series screen first, and then this folder.`,
  );
  if (!open) throw unmatched;
  const channel = await withInput({ ...open, along: series.along }, context, async (frames) => {
    if ((await hashFiles(frames.files)) !== record.sha256) throw unmatched;
    checkFits(series, frames);
    return typeof record.channel === 'string'
      ? (await frames.read(0)).info.channels.indexOf(record.channel)
      : record.channel;
  }).catch((error: unknown) => Promise.reject(error instanceof InputError ? unmatched : error));
  const folder = await newMapsFolder(context);
  await copyFields(series, stored.folder, folder);
  return {
    input: { ...open, along: series.along, channel },
    maps: await sealMaps({ ...maps, folder, inputs: { series: { ...record, channel } } }, context),
    options: series.options,
    to: series.to === 'mean' ? undefined : series.to,
    leftOut: [...series.frames.keys()].filter((frame) => series.frames[frame].flag === 'left-out'),
  };
}
