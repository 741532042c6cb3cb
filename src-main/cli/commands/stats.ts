import type { Finding, Question } from '../../../src-shared/protocol/stats.js';
import {
  describePrediction,
  describeRegions,
  describeSample,
  describeVariable,
  predictionVerdict,
  questionOf,
} from '../../../src-shared/cohort/finding-wording.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { setThreads } from '../../runtime/threads.js';
import { readSubjectTable } from '../../stats/read-design.js';
import { runStats } from '../../stats/write-stats.js';
import type { Arguments } from '../arguments.js';
import type { Command, ExitStatus } from '../command.js';
import { TEST_FLAGS, testSettingsFrom } from '../flags/batch-flags.js';
import { THREADS_FLAG, threadsFrom } from '../flags/registration-flags.js';
import { OUTPUT_FLAGS, conclude, destinationFrom, figureList } from '../output.js';
import { ProgressBar } from '../terminal.js';

function questionFrom(args: Arguments): Question {
  const list = (flag: string): string[] => args.all(flag).flatMap((text) => text.split(',').map((name) => name.trim()));
  if (args.all('test').length > 1) throw new InputError('--test takes one column. Name the others after --adjust.');
  if (args.has('contrast') && !args.has('subject')) throw new InputError('--contrast needs --subject.');
  return {
    test: args.required('test'),
    unit: args.text('unit'),
    adjust: list('adjust'),
    subject: args.text('subject'),
    groups: args.has('groups') ? list('groups') : undefined,
    categorical: list('categorical'),
    contrast: args.text('contrast') as Question['contrast'],
  };
}

function describe(finding: Finding, out: string): string {
  const { test, adjust, prediction, notes } = finding;
  const rows = [test, ...adjust].map((variable) => [variable.name, describeVariable(variable)]);
  return [
    figureList(`${questionOf(finding)}, in ${describeSample(finding)}`, rows),
    ...notes,
    describeRegions(finding),
    ...(prediction ? [figureList(predictionVerdict(prediction, finding), describePrediction(prediction))] : []),
    `The result is in ${out}`,
  ].join('\n');
}

async function run(args: Arguments, signal: AbortSignal): Promise<ExitStatus> {
  setThreads(threadsFrom(args));
  const request = {
    folder: args.operands[0],
    question: questionFrom(args),
    settings: { ...testSettingsFrom(args), fdr: args.has('fdr'), predict: args.has('predict') },
    table: await readSubjectTable(args.required('table'), args.text('encoding')),
    reference: args.text('reference'),
    mask: args.text('mask'),
  };
  const [destination, bar] = [destinationFrom(args), new ProgressBar(args.has('quiet'))];
  const { summary } = await runStats(request, destination, {
    onProgress: ({ fraction, stage }) => bar.update(fraction, stage),
    checkpoint: checkpointFor(signal),
  }).finally(() => bar.finish());
  return conclude(args, summary, describe(summary, destination.out));
}

export const command: Command = {
  operands: ['FOLDER'],
  description:
    'Finds where local size (μ, the log Jacobian) goes with a variable or differs between two groups, by a linear ' +
    'model at every voxel. FOLDER is that of a batch or an atlas, and the rows of the table are matched to its scans by ' +
    'their id. Of two groups, the effect is the one that the table names second minus the first.',
  flags: {
    table: { value: 'CSV', required: true, help: 'A row for each scan, with the column id.' },
    test: { value: 'COLUMN', required: true, help: 'The variable to test: numbers, or two groups.' },
    out: { value: 'FOLDER', required: true, help: 'Where the result goes: a new or empty folder.' },
    adjust: { value: 'COLUMN,COLUMN', help: 'Covariates: numbers, or groups.' },
    subject: { value: 'COLUMN', help: 'Rows with one value in it are repeated scans of one subject.' },
    predict: { help: 'Also predict the variable from the maps, by cross-validation, and make images along it.' },
    unit: { value: 'WORD', help: 'What one unit of the variable is called, such as year.' },
    fdr: { help: 'Let the regions go by the false discovery rate, and not by the family-wise error.' },
    groups: { value: 'FIRST,SECOND', help: 'The two groups to compare.' },
    categorical: { value: 'COLUMN,COLUMN', help: 'Columns whose numbers name groups, such as sites.' },
    contrast: {
      choices: ['between', 'within'],
      help: 'Compare subjects with each other, or each with their own scans. Default: within, if the variable changes in a quarter of them.',
    },
    mask: {
      value: 'FILE',
      help: "The voxels to test. Default: the batch's reference mask, or else the reference's tissue.",
    },
    reference: { value: 'FILE', help: 'The reference, if the batch was saved without its inputs.' },
    encoding: { value: 'NAME', help: "The table's code page, such as windows-1251, if it is not Unicode." },
    ...TEST_FLAGS,
    ...THREADS_FLAG,
    ...OUTPUT_FLAGS,
  },
  examples: [
    'stats atlas --table subjects.csv --test group --adjust age,sex --out groups',
    'stats atlas --table subjects.csv --test age --predict --out ageing',
    'stats results --table visits.csv --test years --subject patient --out change',
  ],
  stopsItself: true,
  run,
};
