import { EXPORT_FORMATS, type ExportFormat } from '../../../src-shared/export-formats.js';
import { setThreads } from '../../runtime/threads.js';
import { exportResult, exportedFiles } from '../../exports/export-result.js';
import { type Command, EXIT } from '../command.js';
import { THREADS_FLAG, threadsFrom } from '../flags/registration-flags.js';
import { OUTPUT_FLAGS, openSavedResult } from '../saved-result.js';
import { warn } from '../terminal.js';

export const command: Command = {
  operands: ['FOLDER'],
  description:
    "Writes the result in FOLDER, or in the app's zip file, for another program. A transform takes the reference's points to the template's, in LPS " +
    'millimetres, which is what ITK, ANTs, 3D Slicer, transformix and plastimatch need to move the template.',
  flags: {
    format: {
      choices: Object.keys(EXPORT_FORMATS),
      required: true,
      help: Object.entries(EXPORT_FORMATS)
        .map(([name, { help }]) => `${name}: ${help}`)
        .join('\n'),
    },
    ...OUTPUT_FLAGS,
    inverse: { help: "The inverse transform, on the template's grid, which moves the reference." },
    'for-copies': {
      help: 'Fit the copies that convert writes of the two images, where ITK places the original files otherwise.',
    },
    ...THREADS_FLAG,
  },
  examples: ['export result --format itk --out warp.nii.gz', 'export result --format transformix --out warp.txt'],

  async run(args) {
    const job = {
      format: args.required('format') as ExportFormat,
      out: args.required('out'),
      inverse: args.has('inverse'),
      forCopies: args.has('for-copies'),
    };
    setThreads(threadsFrom(args));
    const { registration, pair, summary } = await openSavedResult(args, exportedFiles(job));
    const source = {
      registration: await registration(),
      pair,
      inputs: summary.inputs,
      scores: summary,
    };
    const warnings = await exportResult(source, job);
    warnings.forEach(warn);
    return EXIT.done;
  },
};
