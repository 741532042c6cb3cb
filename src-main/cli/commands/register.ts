import { METHOD_MAPS } from '../../../src-solver/methods/catalogue.js';
import { OPTION_NAMES, OPTION_SCHEMA, takesOption } from '../../../src-solver/methods/schema.js';
import type { FileJob } from '../../jobs/register-files.js';
import type { ResultSummary } from '../../results/summary.js';
import type { Arguments } from '../arguments.js';
import type { Command } from '../command.js';
import { PAIR_IMAGE_FLAGS, imageChoiceFrom } from '../flags/image-flags.js';
import {
  CHECK_FLAGS,
  INITIAL_FLAG,
  MASK_FLAGS,
  SAVE_FLAG,
  checksFrom,
  initialFrom,
  masksFrom,
  saveFrom,
} from '../flags/job-flags.js';
import { OPTION_FLAGS, THREADS_FLAG, optionsFrom } from '../flags/registration-flags.js';
import { OUTPUT_FLAGS, destinationFrom } from '../output.js';
import { registerInTerminal } from '../run-job.js';

function jobFrom(args: Arguments): FileJob {
  const [template, reference] = args.operands;
  return {
    template: { path: template, ...imageChoiceFrom(args, 'template') },
    reference: { path: reference, ...imageChoiceFrom(args, 'reference') },
    ...masksFrom(args),
    ...checksFrom(args),
    initial: initialFrom(args),
    options: optionsFrom(args),
    ...destinationFrom(args),
    save: saveFrom(args),
  };
}

/** On what the user asked for and may wrongly think has happened. */
function remarks(args: Arguments, { method, files }: ResultSummary): string[] {
  const idle = OPTION_NAMES.filter((name) => args.has(OPTION_SCHEMA[name].flag) && !takesOption(method, name));
  const absent = METHOD_MAPS.filter((map) => args.text('save')?.includes(map.name) && !files.includes(map.file));
  return [
    ...idle.map((name) => `--${OPTION_SCHEMA[name].flag} does not change the map of --method ${method}.`),
    ...absent.map(({ file }) => `This run of --method ${method} has no ${file}.`),
  ];
}

export const command: Command = {
  operands: ['TEMPLATE', 'REFERENCE'],
  description:
    'Finds the map between two images and writes it, with the moved image and its figures, to a result folder. ' +
    'The template moves and the reference stays. Each is a file or a DICOM folder.',
  flags: {
    out: { value: 'FOLDER', required: true, help: 'Where the result goes: a new or empty folder.' },
    ...OPTION_FLAGS,
    ...INITIAL_FLAG,
    ...MASK_FLAGS,
    ...CHECK_FLAGS,
    ...PAIR_IMAGE_FLAGS,
    ...SAVE_FLAG,
    ...THREADS_FLAG,
    ...OUTPUT_FLAGS,
  },
  examples: [
    'register before.png after.png --out result',
    'register visit1.nii.gz visit2.nii.gz --out result --prealign rigid --save displacement,warped',
    'register atlas.nrrd dicom-folder --reference-series 4 --method anatomical --out result',
    'register moving.nii.gz fixed.nii.gz --initial 0GenericAffine.mat --method anatomical --out result',
  ],
  stopsItself: true,

  run: (args, signal) => registerInTerminal(jobFrom(args), args, signal, (summary) => remarks(args, summary)),
};
