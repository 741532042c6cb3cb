import { CHECK } from '../../../src-solver/doubt/description.js';
import { parseTransformSource } from '../../results/transform-source.js';
import type { Command } from '../command.js';
import { PAIR_IMAGE_FLAGS, imageChoiceFrom } from '../flags/image-flags.js';
import { CHECK_FLAGS, SAVE_FLAG, TRANSFORM_HELP, checksFrom, saveFrom } from '../flags/job-flags.js';
import { OPTION_FLAGS, THREADS_FLAG } from '../flags/registration-flags.js';
import { OUTPUT_FLAGS, destinationFrom } from '../output.js';
import { registerInTerminal } from '../run-job.js';

const { guide: _, ...SCORE_FLAGS } = CHECK_FLAGS;

export const command: Command = {
  operands: ['TRANSFORM...'],
  description:
    'Joins transforms into one result folder, with no resampling between them. A point of the reference goes through ' +
    `them in the order given, as in antsApplyTransforms -t A -t B.\n${TRANSFORM_HELP}`,
  flags: {
    template: { value: 'IMAGE', required: true, help: 'The image that moves.' },
    reference: { value: 'IMAGE', required: true, help: 'The image on whose grid the result lies.' },
    out: { value: 'FOLDER', required: true, help: 'Where the result goes: a new or empty folder.' },
    [CHECK.flag]: OPTION_FLAGS[CHECK.flag],
    ...SCORE_FLAGS,
    ...PAIR_IMAGE_FLAGS,
    ...SAVE_FLAG,
    ...THREADS_FLAG,
    ...OUTPUT_FLAGS,
  },
  examples: [
    'compose 1Warp.nii.gz 0GenericAffine.mat --template moving.nii.gz --reference fixed.nii.gz --out result',
    'compose TransformParameters.1.txt --template moving.mha --reference fixed.mha --out result',
    "compose b-to-c '[b-to-a,1]' --template a.nii.gz --reference c.nii.gz --out a-to-c",
  ],
  stopsItself: true,

  run(args, signal) {
    const job = {
      template: { path: args.required('template'), ...imageChoiceFrom(args, 'template') },
      reference: { path: args.required('reference'), ...imageChoiceFrom(args, 'reference') },
      initial: args.operands.map(parseTransformSource),
      ...checksFrom(args),
      options: { method: 'composed', check: !args.has(CHECK.flag) } as const,
      ...destinationFrom(args),
      save: saveFrom(args),
    };
    return registerInTerminal(job, args, signal);
  },
};
