// What `register` and `compose` share: the progress bar, and the figures at the end.
import { formatDice, formatLength } from '../../src-shared/measure/formats.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import { summaryFacts } from '../../src-shared/view/summary.js';
import { remarksOf } from '../../src-shared/view/verdict.js';
import { wasSolved } from '../../src-solver/methods/catalogue.js';
import { type FileJob, registerFiles } from '../jobs/register-files.js';
import type { ResultSummary } from '../results/summary.js';
import { checkpointFor } from '../runtime/monitor.js';
import { setThreads } from '../runtime/threads.js';
import type { Arguments } from './arguments.js';
import type { ExitStatus } from './command.js';
import { nameSeriesFlags } from './flags/image-flags.js';
import { threadsFrom } from './flags/registration-flags.js';
import { conclude, figureList } from './output.js';
import { ProgressBar } from './terminal.js';

function describe(summary: ResultSummary, folder: string): string {
  const { converged, iterations, landmarkError, dice, inputs } = summary;
  const rows = summaryFacts(summary, lengthUnit(inputs.reference.grid)).map(({ label, value }) => [label, value]);
  if (landmarkError?.before && landmarkError.after) {
    const { before, after, unit, guided } = landmarkError;
    const change = `${formatLength(before.mean)} → ${formatLength(after.mean)} ${unit}`;
    rows.push(['Mean landmark error', guided ? `${change} (these landmarks guided the run)` : change]);
  }
  if (dice) rows.push(['Mean Dice', `${formatDice(dice.meanBefore)} → ${formatDice(dice.meanAfter)}`]);
  const outcome = wasSolved(summary)
    ? `${converged ? 'Converged' : 'Did not converge'} in ${iterations.length} steps`
    : `Composed ${summary.chain?.names.join(', then ')}`;
  return figureList(`${outcome}. The result is in ${folder}`, rows);
}

export async function registerInTerminal(
  job: FileJob,
  args: Arguments,
  signal: AbortSignal,
  remarks: (summary: ResultSummary) => string[] = () => [],
): Promise<ExitStatus> {
  setThreads(threadsFrom(args));
  const bar = new ProgressBar(args.has('quiet'));
  const summary = await registerFiles(job, {
    onProgress({ fraction, stage, iteration }) {
      bar.update(fraction, stage, iteration && `residual ${iteration.residual.toExponential(1)}`);
    },
    checkpoint: checkpointFor(signal),
  })
    .catch(nameSeriesFlags('--template-series or --reference-series'))
    .finally(() => bar.finish());
  const { warnings, note } = remarksOf(summary);
  const description = describe(summary, job.out) + (note ? `\n${note.message}` : '');
  return conclude(args, summary, description, remarks(summary), warnings);
}
