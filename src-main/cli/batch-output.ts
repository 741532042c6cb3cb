// What the commands that run a batch show while it runs, and say at its end.
import { join } from 'node:path';
import { describeComparison, describeRows } from '../../src-shared/cohort/wording.js';
import type { BatchEvent, CohortSummary } from '../../src-shared/protocol/cohort.js';
import { GROUP_FOLDER, SUMMARY_FILE } from '../batch/batch.js';
import type { Arguments } from './arguments.js';
import { EXIT, type ExitStatus } from './command.js';
import { exitStatus, printJson } from './output.js';
import { ProgressBar, say, warn } from './terminal.js';

/** A log has no bar, so it gets a line this often. */
const LOG_EVERY_MS = 30_000;

/** Shows events on the terminal, and counts the pairs that needed no work. */
export class Reporter {
  reused = 0;
  readonly bar: ProgressBar;
  private loggedAt = performance.now();

  constructor(private readonly quiet: boolean) {
    this.bar = new ProgressBar(quiet);
  }

  show(event: BatchEvent): void {
    if (event.kind === 'progress') this.showProgress(event.fraction, event.stage, event.detail);
    if (event.kind !== 'finished') return;
    if (event.reused) this.reused++;
    if (event.outcome.status === 'failed') say(`${event.id} failed. ${event.outcome.error}`);
    if (event.outcome.status === 'unconverged') warn(`${event.id} did not converge.`);
  }

  private showProgress(fraction: number, stage: string, detail: string): void {
    this.bar.update(fraction, stage, detail);
    if (this.quiet || process.stderr.isTTY || !detail || performance.now() - this.loggedAt < LOG_EVERY_MS) return;
    this.loggedAt = performance.now();
    say(detail);
  }
}

function describe({ rows, group }: CohortSummary, reused: number, out: string): void {
  say(
    `${describeRows(rows)}${reused > 0 ? ` An earlier run had done ${reused}.` : ''} See ${join(out, SUMMARY_FILE)}.`,
  );
  if (group?.comparison) say(describeComparison(group.comparison));
  if (group) say(`The group results of ${group.subjects} subjects are in ${join(out, GROUP_FOLDER)}.`);
}

export function concludeBatch(args: Arguments, summary: CohortSummary, { reused }: Reporter): ExitStatus {
  if (!args.has('quiet')) {
    summary.notes.forEach(say);
    describe(summary, reused, args.required('out'));
  }
  printJson(args, { command: args.command, ...summary });
  const outcomes = summary.rows.map(({ outcome }) => outcome);
  if (outcomes.some(({ status }) => status === 'failed')) return EXIT.failed;
  const converged = outcomes.every(({ status }) => status === 'done');
  return exitStatus(
    args,
    converged,
    outcomes.flatMap(({ figures }) => figures?.warningCodes ?? []),
  );
}
