// What `series` and `stack` share.
import { FOR_PAIRS } from '../../src-shared/series/options.js';
import { formatNumber } from '../../src-shared/view/numbers.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import type { MethodName } from '../../src-solver/contract/options.js';
import { OPTION_NAMES, OPTION_SCHEMA, takesOption } from '../../src-solver/methods/schema.js';
import { InputError } from '../../src-solver/support/errors.js';
import type { Interpolation } from '../../src-solver/transform/resample.js';
import type { Target } from '../../src-solver/workflows/series/aligned-series.js';
import { median } from '../../src-solver/numerics/median.js';
import { checkpointFor } from '../runtime/monitor.js';
import { setThreads } from '../runtime/threads.js';
import { type SeriesJob, alignFiles } from '../series/align-files.js';
import type { SeriesSummary } from '../series/series-folder.js';
import { headline } from '../series/wording.js';
import type { Arguments } from './arguments.js';
import type { ExitStatus, Flags } from './command.js';
import { IMAGE_FLAGS, imageChoiceFrom, nameSeriesFlags } from './flags/image-flags.js';
import { OPTION_FLAGS, THREADS_FLAG, optionsFrom, threadsFrom } from './flags/registration-flags.js';
import { OUTPUT_FLAGS, conclude, destinationFrom, figureList } from './output.js';
import { ProgressBar } from './terminal.js';

export function seriesFlags(methods: readonly MethodName[], own: Flags): Flags {
  const taken = OPTION_NAMES.filter(
    (name) => !FOR_PAIRS.includes(name) && methods.some((method) => takesOption(method, name)),
  );
  const { frame: _, ...imageFlags } = IMAGE_FLAGS;
  return {
    out: { value: 'FOLDER', required: true, help: 'Where the result goes: a new or empty folder.' },
    method: { choices: methods, help: 'Default: rigid.' },
    ...own,
    'leave-out': {
      value: 'N,N',
      help: 'These are not matched, and have no effect on the others. They keep their places.',
    },
    interpolation: { choices: ['nearest', 'linear', 'cubic'], help: 'Default: cubic.' },
    ...Object.fromEntries(taken.map((name) => [OPTION_SCHEMA[name].flag, OPTION_FLAGS[OPTION_SCHEMA[name].flag]])),
    ...imageFlags,
    channel: {
      ...imageFlags.channel,
      help: `The channel that is matched. All are aligned. ${imageFlags.channel.help}`,
    },
    ...THREADS_FLAG,
    ...OUTPUT_FLAGS,
  };
}

function leftOutFrom(args: Arguments): number[] {
  const words = args.all('leave-out').flatMap((list) => list.split(','));
  if (words.every((word) => /^\d+$/.test(word.trim()))) return words.map(Number);
  throw new InputError(`--leave-out takes numbers from 0 with commas between, not "${words.join()}".`);
}

function describe(summary: SeriesSummary, folder: string): string {
  const { meanFramewiseDisplacement, frames, outliers, grid } = summary;
  return figureList(`${headline(summary)}. The result is in ${folder}`, [
    ['Mean framewise displacement', `${formatNumber(meanFramewiseDisplacement)} ${lengthUnit(grid)}`],
    ['Median match', formatNumber(median(frames.map(({ match }) => match)))],
    ['Outliers', String(outliers.length)],
  ]);
}

export async function alignInTerminal(
  own: Pick<SeriesJob, 'along' | 'labels' | 'distortion'>,
  args: Arguments,
  signal: AbortSignal,
): Promise<ExitStatus> {
  setThreads(threadsFrom(args));
  const [to, method] = [args.text('to'), (args.text('method') ?? 'rigid') as MethodName];
  const job: SeriesJob = {
    ...own,
    paths: args.operands,
    choice: imageChoiceFrom(args),
    options: { ...optionsFrom(args), method, check: false },
    to: /^\d+$/.test(to ?? '') ? Number(to) : (to as Target | undefined),
    leftOut: leftOutFrom(args),
    interpolation: args.text('interpolation') as Interpolation | undefined,
    ...destinationFrom(args),
  };
  const bar = new ProgressBar(args.has('quiet'));
  const summary = await alignFiles(job, {
    onProgress: ({ fraction, stage }) => bar.update(fraction, stage),
    checkpoint: checkpointFor(signal),
  })
    .catch(nameSeriesFlags('--series'))
    .finally(() => bar.finish());
  const idle = OPTION_NAMES.filter((name) => args.has(OPTION_SCHEMA[name].flag) && !takesOption(method, name));
  const remarks = idle.map((name) => `--${OPTION_SCHEMA[name].flag} does not change the maps of --method ${method}.`);
  return conclude(args, summary, describe(summary, job.out), remarks);
}
