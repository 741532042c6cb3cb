// What the commands that write a result folder share: their flags, their last words and their exit status.
import type { Report, Warning, WarningCode } from '../../src-solver/contract/registration.js';
import { otherFilesIn } from '../results/folder/occupants.js';
import type { Destination } from '../results/folder/result-folder.js';
import { type FolderRecord, formatJson } from '../results/summary.js';
import type { Arguments, Flags } from './arguments.js';
import { EXIT, type ExitStatus } from './command.js';
import { say, warn } from './terminal.js';

/** The warnings that say that a map is wrong, and not merely in need of care. */
const FAILURES: readonly WarningCode[] = ['poor-match', 'folded'];

export const PIPELINE_FLAGS: Flags = {
  strict: {
    help: `Exit with status ${EXIT.wrongMap} on the warning ${FAILURES.join(' or ')}. The result is still written.`,
  },
  json: { help: 'Print the result as JSON on standard output.' },
};

export const OUTPUT_FLAGS: Flags = {
  quiet: { help: 'Print only warnings and errors.' },
  force: { help: 'Replace an earlier result in FOLDER. Nothing else is ever replaced.' },
  ...PIPELINE_FLAGS,
};

export function destinationFrom(args: Arguments): Destination {
  return { out: args.required('out'), force: args.has('force'), command: args.command };
}

export function printJson(args: Arguments, result: unknown): void {
  if (args.has('json')) process.stdout.write(formatJson(result));
}

export function exitStatus(args: Arguments, converged: boolean, codes: readonly WarningCode[]): ExitStatus {
  if (args.has('strict') && codes.some((code) => FAILURES.includes(code))) return EXIT.wrongMap;
  return converged ? EXIT.done : EXIT.notConverged;
}

/** A heading, and figures in two columns below it. */
export function figureList(heading: string, rows: readonly (readonly string[])[]): string {
  const width = Math.max(...rows.map(([label]) => label.length));
  return [heading, ...rows.map(([label, value]) => `  ${label.padEnd(width)}  ${value}`)].join('\n');
}

/**
 * Reports a result that has been written. `remarks` are warnings about the command, which result.json does not hold.
 * `shown` leaves out the result's warnings that the description covers.
 */
export function conclude(
  args: Arguments,
  summary: FolderRecord & Pick<Report, 'converged' | 'warnings'>,
  description: string,
  remarks: readonly string[] = [],
  shown: readonly Warning[] = summary.warnings,
): ExitStatus {
  const { out, force } = destinationFrom(args);
  if (!args.has('quiet')) say(description);
  for (const message of [...shown.map((warning) => warning.message), ...remarks]) warn(message);
  const kept = force ? otherFilesIn(out, summary.files) : [];
  if (kept.length > 0) warn(`${out} still holds files that may belong to the earlier result: ${kept.join(', ')}.`);
  printJson(args, summary);
  return exitStatus(
    args,
    summary.converged,
    summary.warnings.map(({ code }) => code),
  );
}
