import { stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { BatchEvent } from '../../../src-shared/protocol/cohort.js';
import { counted } from '../../../src-shared/cohort/wording.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { SUMMARY_FILE } from '../../batch/batch.js';
import { type CommonFiles, type PairList, readManifest, readTemplateFolder } from '../../batch/manifest.js';
import { type Batch, findFinished, runBatch } from '../../batch/run-batch.js';
import { type SlurmRequest, previewScript } from '../../batch/slurm/executor.js';
import { checkOutputFile } from '../../io/files/atomic.js';
import { reading } from '../../io/files/file-errors.js';
import { openTransforms } from '../../results/read-chain.js';
import { resolveSaveNames } from '../../results/result-files.js';
import type { Arguments } from '../arguments.js';
import { Reporter, concludeBatch } from '../batch-output.js';
import {
  EXECUTOR_FLAGS,
  GROUP_FLAGS,
  MANIFEST_FLAGS,
  SLURM_FLAGS,
  executorFrom,
  groupSettingsFrom,
  slurmRequestFrom,
} from '../flags/batch-flags.js';
import { type Command, EXIT, type ExitStatus } from '../command.js';
import { PAIR_IMAGE_FLAGS, imageChoiceFrom } from '../flags/image-flags.js';
import { INITIAL_FLAG, MASK_FLAGS, SAVE_FLAG, initialFrom, saveFrom } from '../flags/job-flags.js';
import { OPTION_FLAGS, THREADS_FLAG, optionsFrom } from '../flags/registration-flags.js';
import { PIPELINE_FLAGS } from '../output.js';
import { say, warn } from '../terminal.js';

async function commonFilesFrom(args: Arguments): Promise<CommonFiles> {
  const [reference, templateMask, referenceMask, referenceLabels] = await Promise.all(
    ['reference', ...Object.keys(MASK_FLAGS), 'reference-labels'].map(async (flag) => {
      const path = args.text(flag);
      if (path) await reading(path, () => stat(path));
      return path && resolve(path);
    }),
  );
  return { reference, templateMask, referenceMask, referenceLabels };
}

async function pairsFrom(args: Arguments, out: string): Promise<PairList> {
  const [path] = args.operands;
  const common = await commonFilesFrom(args);
  if (!(await reading(path, () => stat(path))).isDirectory()) {
    checkOutputFile(join(out, SUMMARY_FILE), true, [path]);
    return readManifest(path, common, args.text('encoding'));
  }
  if (!common.reference)
    throw new InputError(`${path} is a folder. Name the reference of its templates with --reference FILE.`);
  return readTemplateFolder(path, common, out);
}

/** Gives --initial to every pair that names no start of its own. */
async function withCommonStart({ pairs, warnings }: PairList, args: Arguments): Promise<PairList> {
  const initial = initialFrom(args).map((source) => ({ ...source, path: resolve(source.path) }));
  if (initial.length === 0) return { pairs, warnings };
  await openTransforms(initial, { grids: [] });
  const own = pairs.filter((pair) => pair.initial).length;
  return {
    pairs: pairs.map((pair) => ({ initial, ...pair })),
    warnings:
      own > 0
        ? [...warnings, `--initial is not used for the ${counted(own, 'row')} with a start of their own.`]
        : warnings,
  };
}

async function dryRun(batch: Batch, slurm: SlurmRequest | undefined): Promise<ExitStatus> {
  const finished = await findFinished({ ...batch, onEvent: () => {} });
  const rest = batch.pairs.filter(({ id }) => !finished.has(id));
  say(`${counted(rest.length, 'pair')} to register, and ${finished.size} up to date.`);
  if (rest.length === 0) return EXIT.done;
  process.stdout.write(
    slurm ? await previewScript(batch.settings, rest, slurm) : rest.map(({ id }) => `${id}\n`).join(''),
  );
  return EXIT.done;
}

async function run(args: Arguments, signal: AbortSignal): Promise<ExitStatus> {
  const out = args.required('out');
  const choices = { template: imageChoiceFrom(args, 'template'), reference: imageChoiceFrom(args, 'reference') };
  const settings = {
    folder: resolve(out),
    options: optionsFrom(args),
    save: resolveSaveNames(saveFrom(args)),
    choices,
    command: args.command,
  };
  const [slurm, group] = [slurmRequestFrom(args), groupSettingsFrom(args)];
  const executor = executorFrom(args);
  const { pairs, warnings } = await withCommonStart(await pairsFrom(args, settings.folder), args);
  warnings.forEach(warn);
  const reporter = new Reporter(args.has('quiet'));
  const onEvent = (event: BatchEvent): void => reporter.show(event);
  const batch = { settings, pairs, executor, group, force: args.has('force'), signal, onEvent };
  if (args.has('dry-run')) return dryRun(batch, slurm);
  const summary = await runBatch(batch).finally(() => reporter.bar.finish());
  return concludeBatch(args, summary, reporter);
}

export const command: Command = {
  operands: ['MANIFEST'],
  description:
    'Registers many pairs, each into FOLDER/ID, and lists them in FOLDER/summary.csv. Pairs that share a reference ' +
    'also get group results, and labels give FOLDER/volumes.csv. Running it again does only what is missing or has changed.\n' +
    'MANIFEST is a CSV file with the columns template and reference, and optionally id, group, template_mask, ' +
    'reference_mask, template_labels, reference_labels and initial (transforms, separated by |). Its paths are relative to it. With --reference, it may be a folder of templates instead.',
  flags: {
    out: { value: 'FOLDER', required: true, help: 'Where the results go.' },
    reference: { value: 'FILE', help: 'The reference of every pair that names none.' },
    'reference-labels': { value: 'FILE', help: "The reference's label image, for every pair that names none." },
    ...EXECUTOR_FLAGS,
    'dry-run': { help: 'Print the Slurm script, or the ids that are left to do, and change nothing.' },
    force: { help: 'Do every pair again.' },
    quiet: { help: 'Report only what goes wrong.' },
    ...PIPELINE_FLAGS,
    ...MANIFEST_FLAGS,
    ...OPTION_FLAGS,
    ...INITIAL_FLAG,
    ...MASK_FLAGS,
    ...SAVE_FLAG,
    ...THREADS_FLAG,
    ...GROUP_FLAGS,
    ...SLURM_FLAGS,
    ...PAIR_IMAGE_FLAGS,
  },
  examples: [
    'batch study.csv --out results',
    'batch subjects --reference atlas.nii.gz --out results --prealign affine',
    'batch study.csv --out /shared/results --executor slurm --partition short --time 30 --memory 8G',
  ],
  stopsItself: true,
  run,
};
