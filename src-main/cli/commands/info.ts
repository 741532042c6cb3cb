import { openExactly } from '../../io/read-image.js';
import { formatJson } from '../../results/summary.js';
import { type Command, EXIT } from '../command.js';
import { IMAGE_FLAGS, imageChoiceFrom, nameSeriesFlags } from '../flags/image-flags.js';
import { warn } from '../terminal.js';

export const command: Command = {
  operands: ['IMAGE'],
  description:
    'Prints, as JSON, how MongeReg reads an image file or a DICOM folder: its size, its geometry in LPS millimetres, ' +
    'its stored type, and the range and mean of its values after any rescale in the header.',
  flags: IMAGE_FLAGS,
  examples: ['info scan.nii.gz', 'info dicom-folder --series 2'],

  async run(args) {
    const { info, warnings } = await openExactly(args.operands[0], imageChoiceFrom(args)).catch(
      nameSeriesFlags('--series'),
    );
    for (const { message } of warnings) warn(message);
    process.stdout.write(formatJson(info));
    return EXIT.done;
  },
};
