// A result of the distortion method, as a step of the resampling that aligns a series.
import type { Space } from '../../src-shared/view/study.js';
import { undistort } from '../../src-solver/methods/distortion/undistort.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Undistortion } from '../../src-solver/workflows/series/resample-frame.js';
import type { OpenedSeries } from '../io/open-series.js';
import { readResult } from '../results/read-result.js';

export async function openUndistortion(
  { folder, encodedAs }: { folder: string; encodedAs: Space },
  source: OpenedSeries,
): Promise<{ undistortion: Undistortion; warnings: string[] }> {
  const { summary: report, map } = await readResult(folder);
  if (!report.distortion)
    throw new InputError(
      `--distortion needs a result of --method distortion, and ${folder} is one of ${report.method}.`,
    );
  const found = { report, shift: await map('shift'), corrected: await map('corrected').catch(() => undefined) };
  const { parts, warnings } = undistort(found, encodedAs, (await source.read(0)).image);
  const [{ field, stretch, baseline }, grid] = [parts(), source.gridOf(0)];
  return { undistortion: { field: { ...field, grid }, stretch: { grid, data: stretch }, baseline }, warnings };
}
