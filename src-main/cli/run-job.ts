// What `register` and `compose` share: the progress bar, the figures at the end, and the exit status.
import { formatNumber } from '../../src-shared/view/numbers.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import { summaryFacts } from '../../src-shared/view/summary.js';
import { wasSolved } from '../../src-solver/methods/catalogue.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import type { Job } from '../results/job.js';
import { otherFilesIn } from '../results/result-folder.js';
import type { ResultSummary } from '../results/summary.js';
import { checkpointFor } from '../runtime/monitor.js';
import { setThreads } from '../runtime/threads.js';
import type { Arguments, Flags } from './arguments.js';
import { EXIT, type ExitStatus } from './command.js';
import { nameSeriesFlags } from './flags/image-flags.js';
import { optimiseOnlyHotCode } from './optimiser.js';
import { threadsFrom } from './flags/registration-flags.js';
import { ProgressBar, say, warn } from './terminal.js';

export const OUTPUT_FLAGS: Flags = {
  quiet: { help: 'Print only warnings and errors.' },
  force: { help: 'Replace an earlier result in FOLDER. Nothing else is ever replaced.' },
};

function describe(summary: ResultSummary, folder: string): string {
  const { converged, iterations, landmarkError, dice, inputs } = summary;
  const rows = summaryFacts(summary, lengthUnit(inputs.reference.grid)).map(({ label, value }) => [label, value]);
  if (landmarkError?.before && landmarkError.after) {
    const { before, after, unit, guided } = landmarkError;
    const change = `${formatNumber(before.mean)} → ${formatNumber(after.mean)} ${unit}`;
    rows.push(['Mean landmark error', guided ? `${change} (these landmarks guided the run)` : change]);
  }
  if (dice) rows.push(['Mean Dice', `${formatNumber(dice.meanBefore)} → ${formatNumber(dice.meanAfter)}`]);
  const width = Math.max(...rows.map(([label]) => label.length));
  const outcome = wasSolved(summary)
    ? `${converged ? 'Converged' : 'Did not converge'} in ${iterations.length} steps`
    : `Composed ${summary.chain?.names.join(', then ')}`;
  return [
    `${outcome}. The result is in ${folder}`,
    ...rows.map(([label, value]) => `  ${label.padEnd(width)}  ${value}`),
  ].join('\n');
}

export async function runJob(
  run: (job: Job, monitor: Monitor) => Promise<ResultSummary>,
  job: Job,
  args: Arguments,
  signal: AbortSignal,
  remarks: (summary: ResultSummary) => string[] = () => [],
): Promise<ExitStatus> {
  setThreads(threadsFrom(args));
  const bar = new ProgressBar(args.has('quiet'));
  const summary = await run(job, {
    onProgress({ fraction, stage, iteration }) {
      optimiseOnlyHotCode(stage !== 'Reading' && stage !== 'Writing');
      bar.update(fraction, stage, iteration && `residual ${iteration.residual.toExponential(1)}`);
    },
    checkpoint: checkpointFor(signal),
  })
    .catch(nameSeriesFlags('--template-series or --reference-series'))
    .finally(() => bar.finish());
  if (!args.has('quiet')) say(describe(summary, job.out));
  for (const message of [...summary.warnings.map((warning) => warning.message), ...remarks(summary)]) warn(message);
  const kept = job.force ? otherFilesIn(job.out) : [];
  if (kept.length > 0) warn(`${job.out} still holds files that may belong to the earlier result: ${kept.join(', ')}.`);
  return summary.converged ? EXIT.done : EXIT.notConverged;
}
