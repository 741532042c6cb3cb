import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { checkOutputFile, makeFolders, writeAtomically } from '../../io/files/atomic.js';
import { fileError } from '../../io/files/file-errors.js';
import { setThreads } from '../../runtime/threads.js';
import {
  type SchemeComparison,
  type Curve,
  EFFORT,
  type Effort,
  PROBLEMS,
  SCHEMES,
  curveOf,
} from '../../verify/schemes/comparison.js';
import {
  type ComputedTable,
  compute,
  countNotReproduced,
  tableText,
  verdictText,
} from '../../verify/report/computed-table.js';
import { verificationPage } from '../../verify/report/page.js';
import { TABLES, paperOf } from '../../verify/tables.js';
import { type Command, EXIT } from '../command.js';
import { THREADS_FLAG, threadsFrom } from '../flags/registration-flags.js';
import { ProgressBar, say } from '../terminal.js';

const PAPERS = [...new Set(TABLES.map(paperOf))];

const [PAGE, DATA] = ['verification.html', 'verification.json'];

/** Before the solves, so that a folder that will not do costs no time. */
function prepareFolder(folder: string, force: boolean): void {
  for (const name of [PAGE, DATA]) checkOutputFile(join(folder, name), force);
  try {
    makeFolders(folder);
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

async function compareSchemes(effort: Effort, bar: ProgressBar): Promise<SchemeComparison[]> {
  const comparisons: SchemeComparison[] = [];
  for (const { example, ...about } of PROBLEMS) {
    const curves: Curve[] = [];
    for (const scheme of SCHEMES) {
      bar.update(
        (comparisons.length + curves.length / SCHEMES.length) / PROBLEMS.length,
        `${about.problem}, ${scheme.name}`,
      );
      await setImmediate();
      curves.push(curveOf(scheme, example, effort));
    }
    comparisons.push({ ...about, curves });
  }
  bar.finish();
  return comparisons;
}

export const command: Command = {
  operands: [],
  description:
    "Computes the papers' tables afresh and prints each figure beside the published one. The exit status is 1 if any " +
    'fails. A published figure that we are known to miss is counted as not reproduced, and neither passes nor fails.',
  flags: {
    json: { help: 'Print JSON instead of tables.' },
    full: { help: "Go up to the papers' largest sizes, or near them. It takes many times as long." },
    out: { value: 'FOLDER', help: `Also compare the Monge–Ampère schemes, and write ${PAGE} and ${DATA} there.` },
    force: { help: 'Replace those two files if they exist.' },
    paper: { value: 'NAME', choices: PAPERS, help: `Only one of ${PAPERS.join(', ')}.` },
    ...THREADS_FLAG,
  },
  examples: ['verify', 'verify --full --paper multigrid --json', 'verify --out verification'],

  async run(args) {
    const [json, full, paper] = [args.has('json'), args.has('full'), args.text('paper')];
    const tables = TABLES.filter((table) => !paper || paperOf(table) === paper);
    const out = args.text('out');
    if (out !== undefined) prepareFolder(out, args.has('force'));
    // A handler would wait for a long solve to end. Nothing needs cleaning up, so the signals may simply kill.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.removeAllListeners(signal);
    setThreads(threadsFrom(args));
    const bar = new ProgressBar(!process.stderr.isTTY);
    const all: ComputedTable[] = [];
    for (const table of tables) {
      bar.update(all.length / tables.length, table.source);
      // Lets the output drain before a table's solves block the event loop.
      await setImmediate();
      const computed = await compute(table, full);
      all.push(computed);
      bar.finish();
      if (!json) process.stdout.write(tableText(computed));
    }
    const passed = all.every((table) => table.passed);
    const summary = { passed, notReproduced: countNotReproduced(all), full, tables: all };
    process.stdout.write(json ? `${JSON.stringify(summary, null, 2)}\n` : verdictText(all));
    if (out !== undefined) {
      const effort = full ? EFFORT.full : EFFORT.quick;
      const comparisons = await compareSchemes(effort, bar);
      await writeAtomically(join(out, DATA), `${JSON.stringify({ ...summary, comparisons }, null, 2)}\n`);
      await writeAtomically(join(out, PAGE), await verificationPage(comparisons, effort, all));
      say(`Wrote ${join(out, PAGE)}.`);
    }
    return passed ? EXIT.done : EXIT.failed;
  },
};
