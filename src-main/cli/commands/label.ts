import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { describeLabels } from '../../../src-shared/cohort/atlas-wording.js';
import { readSubjects } from '../../atlas/read-subjects.js';
import { checkLabelFolder, labelImage, writeLabelled } from '../../atlas/run-label.js';
import { checkpointFor } from '../../runtime/monitor.js';
import { setThreads } from '../../runtime/threads.js';
import type { Arguments } from '../arguments.js';
import type { Command, ExitStatus } from '../command.js';
import { MANIFEST_FLAGS, executorFrom } from '../flags/batch-flags.js';
import { IMAGE_FLAGS, imageChoiceFrom, nameSeriesFlags } from '../flags/image-flags.js';
import { THREADS_FLAG, optionFlagsOf, optionsFrom, threadsFrom } from '../flags/registration-flags.js';
import { OUTPUT_FLAGS, conclude, destinationFrom } from '../output.js';
import { ProgressBar, warn } from '../terminal.js';

async function run(args: Arguments, signal: AbortSignal): Promise<ExitStatus> {
  const destination = destinationFrom(args);
  const [options, executor, choice] = [optionsFrom(args, 'anatomical'), executorFrom(args), imageChoiceFrom(args)];
  await checkLabelFolder(destination);
  const { pairs, warnings } = await readSubjects(
    args.required('atlases'),
    resolve(destination.out),
    args.text('encoding'),
  );
  warnings.forEach(warn);
  setThreads(threadsFrom(args));
  const bar = new ProgressBar(args.has('quiet'));
  const image = { path: args.operands[0], ...choice };
  const atlasChoice = { ignoreCalibration: choice.ignoreCalibration };
  const labelled = await labelImage({ image, atlases: pairs, atlasChoice, options, executor, signal }, tmpdir(), {
    checkpoint: checkpointFor(signal),
    onProgress: ({ fraction, stage }) => bar.update(fraction, stage),
  })
    .catch(nameSeriesFlags('--series'))
    .finally(() => bar.finish());
  const summary = await writeLabelled(labelled, destination);
  return conclude(args, summary, `${describeLabels(summary)} The result is in ${destination.out}`);
}

export const command: Command = {
  operands: ['IMAGE'],
  description:
    'Labels an image from several labelled atlases. It registers each to IMAGE, and at every place trusts those that ' +
    'look most like it. It writes labels.nii.gz, confidence.nii.gz and volumes.csv.',
  flags: {
    atlases: {
      value: 'MANIFEST',
      required: true,
      help: 'A CSV file with the columns template and template_labels, and optionally id and template_mask. Or a folder with NAME and NAME-labels for each atlas.',
    },
    out: { value: 'FOLDER', required: true, help: 'Where the result goes: a new or empty folder.' },
    jobs: { value: 'N', help: 'How many atlases are registered at once. Default: as many as cores and memory allow.' },
    ...MANIFEST_FLAGS,
    ...optionFlagsOf(['anatomical'], ['check']),
    ...IMAGE_FLAGS,
    ...THREADS_FLAG,
    ...OUTPUT_FLAGS,
  },
  examples: ['label new.nii.gz --atlases labelled.csv --out labels'],
  stopsItself: true,
  run,
};
