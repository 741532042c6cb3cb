// From the page's tickets to frames that can be read.
import type { Along, FrameFiles, SeriesInput } from '../../../src-shared/protocol/series.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { type OpenedSeries, openSeries } from '../../io/open-series.js';
import { type ReadOptions, openFrames } from '../../io/read-image.js';
import type { Context } from '../context.js';

type Paths = Pick<Context, 'pathOf'>;

function placeOf({ sources, areSlices, dicomSeries }: FrameFiles, { pathOf }: Paths): [string[], ReadOptions] {
  const paths = sources.map(pathOf);
  return [areSlices ? paths.slice(0, 1) : paths, { series: dicomSeries, members: areSlices ? paths : undefined }];
}

export function openInput(input: SeriesInput, context: Paths): Promise<OpenedSeries> {
  const [paths, options] = placeOf(input, context);
  return openSeries(paths, { ...options, along: input.along, channel: input.channel });
}

export async function withInput<Result>(
  input: SeriesInput,
  context: Paths,
  work: (source: OpenedSeries) => Promise<Result>,
): Promise<Result> {
  const source = await openInput(input, context);
  return work(source).finally(() => source.close());
}

/** A file that calls its parts frames is a time series. Plain pages and single files may be either. */
export async function surveyFrames(files: FrameFiles, context: Paths): Promise<{ alongs: Along[]; count: number }> {
  const [paths, options] = placeOf(files, context);
  const hasFrames = paths.length === 1 && (await openFrames(paths[0], options)).count > 1;
  const found = { alongs: [] as Along[], count: 0 };
  const refusals: InputError[] = [];
  for (const along of hasFrames ? (['time'] as const) : (['time', 'sections'] as const)) {
    try {
      found.count = await withInput({ ...files, along }, context, async ({ count }) => count);
      found.alongs.push(along);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
    }
  }
  if (found.alongs.length === 0) throw refusals[0];
  return found;
}
