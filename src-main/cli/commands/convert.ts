import { statisticsOf } from '../../../src-solver/image/statistics.js';
import { checkOutputFile } from '../../io/files/atomic.js';
import { openExactly } from '../../io/read-image.js';
import { formatFor, writeImage } from '../../io/write-image.js';
import { type Command, EXIT } from '../command.js';
import { IMAGE_FLAGS, imageChoiceFrom, nameSeriesFlags } from '../flags/image-flags.js';
import { warn } from '../terminal.js';

export const command: Command = {
  operands: ['IMAGE', 'FILE'],
  description:
    "Writes an image as MongeReg reads it: one channel, rescaled, with its geometry and nothing else from its header. FILE's " +
    'name gives the format: .nii.gz, .nii, .nrrd, .mha, .mgz, .tif, .png or .jpg.',
  flags: {
    ...IMAGE_FLAGS,
    'all-channels': { help: 'Keep colour, or all the components of a vector.' },
    labels: { help: "Take the values for labels: a palette's indices, or one id for each colour." },
    force: { help: 'Replace FILE if it exists.' },
  },
  examples: ['convert dicom-folder scan.nii.gz', 'convert fmri.nii.gz slice.png --frame 10 --slice 24'],

  async run(args) {
    const [source, target] = args.operands;
    const { brightest } = formatFor(target);
    checkOutputFile(target, args.has('force'), [source]);
    const choice = { ...imageChoiceFrom(args), as: args.has('labels') ? ('labels' as const) : undefined };
    const opened = await openExactly(source, choice).catch(nameSeriesFlags('--series'));
    const image = args.has('all-channels') ? opened : { channels: [opened.image], layout: 'grey' as const };
    // A rescale or luminance gives fractions, which the stored type would round away.
    const { whole } = statisticsOf(...image.channels.map(({ data }) => data));
    const keepsType = whole || (brightest !== undefined && opened.layout !== 'grey');
    const losses = await writeImage(target, image, {
      type: keepsType ? opened.info.type : 'float32',
      exact: args.has('labels'),
    });
    for (const message of [...opened.warnings.map((warning) => warning.message), ...losses]) warn(message);
    return EXIT.done;
  },
};
