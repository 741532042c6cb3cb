import { join, resolve } from 'node:path';
import { describeAtlas } from '../../../src-shared/cohort/atlas-wording.js';
import type { BatchEvent } from '../../../src-shared/protocol/cohort.js';
import { ATLAS_METHODS, ROUND_LIMITS } from '../../../src-solver/workflows/atlas/schedule.js';
import { readSubjects } from '../../atlas/read-subjects.js';
import { runAtlas } from '../../atlas/run-atlas.js';
import { ATLAS_FILES } from '../../batch/batch.js';
import { resolveSaveNames } from '../../results/result-files.js';
import type { Arguments } from '../arguments.js';
import { Reporter, concludeBatch } from '../batch-output.js';
import type { Command, ExitStatus } from '../command.js';
import {
  EXECUTOR_FLAGS,
  GROUP_FLAGS,
  MANIFEST_FLAGS,
  SLURM_FLAGS,
  executorFrom,
  groupSettingsFrom,
} from '../flags/batch-flags.js';
import { IMAGE_FLAGS, imageChoiceFrom } from '../flags/image-flags.js';
import { SAVE_FLAG, saveFrom } from '../flags/job-flags.js';
import { THREADS_FLAG, optionFlagsOf, optionsFrom } from '../flags/registration-flags.js';
import { PIPELINE_FLAGS } from '../output.js';
import { say, warn } from '../terminal.js';

async function run(args: Arguments, signal: AbortSignal): Promise<ExitStatus> {
  const out = args.required('out');
  const settings = {
    folder: resolve(out),
    options: optionsFrom(args, 'anatomical'),
    save: resolveSaveNames(saveFrom(args)),
    choices: { template: imageChoiceFrom(args) },
    command: args.command,
  };
  const [executor, group] = [executorFrom(args), groupSettingsFrom(args)];
  const rounds = args.integer('rounds', ...ROUND_LIMITS);
  const { pairs, warnings } = await readSubjects(args.operands[0], settings.folder, args.text('encoding'));
  warnings.forEach(warn);
  const reporter = new Reporter(args.has('quiet'));
  const onEvent = (event: BatchEvent): void => reporter.show(event);
  const job = { settings, pairs, executor, group, rounds, force: args.has('force'), signal, onEvent };
  const summary = await runAtlas(job).finally(() => reporter.bar.finish());
  for (const { message } of summary.atlas.warnings) warn(message);
  if (!args.has('quiet')) say(`${describeAtlas(summary.atlas)} It is ${join(out, ATLAS_FILES.image)}.`);
  return concludeBatch(args, summary, reporter);
}

export const command: Command = {
  operands: ['MANIFEST'],
  description:
    "Builds the image that has a group's mean shape, FOLDER/atlas.nii.gz, and registers every subject to it as batch " +
    'does. Running it again goes on where it stopped.\n' +
    'MANIFEST is a CSV file with the column template, and optionally id, group, template_labels and template_mask. ' +
    'Its paths are relative to it. It may be a folder of images instead.',
  flags: {
    out: { value: 'FOLDER', required: true, help: 'Where the results go.' },
    method: {
      choices: ATLAS_METHODS,
      help: 'anatomical, the default, matches anatomy. transport gives the Wasserstein barycentre.',
    },
    rounds: {
      value: 'N',
      help: 'How many times to deform the subjects and average them. Default: until the shape settles.',
    },
    ...EXECUTOR_FLAGS,
    force: { help: 'Start again from the first round.' },
    quiet: { help: 'Report only what goes wrong.' },
    ...PIPELINE_FLAGS,
    ...MANIFEST_FLAGS,
    ...optionFlagsOf(ATLAS_METHODS, ['reach']),
    ...SAVE_FLAG,
    ...THREADS_FLAG,
    ...GROUP_FLAGS,
    ...SLURM_FLAGS,
    ...IMAGE_FLAGS,
  },
  examples: [
    'atlas study.csv --out atlas',
    'atlas slices --method transport --out barycentre',
    'atlas study.csv --out /shared/atlas --executor slurm --partition short --time 30 --memory 8G',
  ],
  stopsItself: true,
  run,
};
