import { join } from 'node:path';
import { InputError } from '../../src-solver/support/errors.js';
import { checkOutputFile } from '../io/files/atomic.js';
import { SUMMARY_FILE } from '../results/result-files.js';
import { type StoredSeries, findSeries } from '../series/series-folder.js';
import type { Arguments } from './arguments.js';

/** The series or stack in the first operand, if it is one. The output may overwrite none of it, and no other input. */
export async function openSavedSeries(
  args: Arguments,
  pairFlags: readonly string[],
): Promise<StoredSeries | undefined> {
  const [folder, ...others] = args.operands;
  const series = await findSeries(folder);
  if (!series) return undefined;
  const idle = pairFlags.find((flag) => args.has(flag));
  const kind = series.summary.along === 'time' ? 'series' : 'stack';
  const advice = idle === 'from' ? ' Use --from-frame N.' : '';
  if (idle) throw new InputError(`--${idle} is for a pair, and ${folder} holds a ${kind}.${advice}`);
  const own = [SUMMARY_FILE, ...series.summary.files].map((file) => join(folder, file));
  checkOutputFile(args.required('out'), args.has('force'), [...others, ...own]);
  return series;
}
