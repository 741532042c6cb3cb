import type { Space } from '../../../src-shared/view/study.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { SERIES_METHODS } from '../../../src-solver/workflows/series/aligned-series.js';
import type { Command } from '../command.js';
import { alignInTerminal, seriesFlags } from '../run-series.js';

export const command: Command = {
  operands: ['IMAGE...'],
  description:
    'Aligns the frames of a time series, and writes them with their motion to a result folder. Give one file or DICOM ' +
    'folder with frames, or one for each frame, in order. Frames count from 0.',
  flags: seriesFlags(SERIES_METHODS, {
    to: { value: 'mean|first|middle|previous|N', help: 'What the frames are aligned to. Default: mean.' },
    labels: { value: 'IMAGE', help: 'Labels to follow through time, for labels.nii.gz and volumes.csv.' },
    'from-frame': { value: 'N', help: 'The frame that the labels were drawn on. Default: 0.' },
    distortion: { value: 'FOLDER', help: 'A result of --method distortion, to undo in the same resampling.' },
    undistort: {
      choices: ['template', 'reference'],
      help: 'The scan in that result whose phase encoding the series shares.',
    },
  }),
  examples: [
    'series bold.nii.gz --out result',
    'series bold.nii.gz --distortion field --undistort reference --out result',
    'series cine.nii.gz --method anatomical --to first --labels ventricle.nii.gz --out result',
    'series cells.tif --method transport --to previous --out result',
  ],
  stopsItself: true,

  async run(args, signal) {
    const [path, folder] = [args.text('labels'), args.text('distortion')];
    if (args.has('distortion') !== args.has('undistort'))
      throw new InputError('--distortion FOLDER and --undistort template|reference go together.');
    if (args.has('from-frame') && !path)
      throw new InputError('--from-frame says where --labels were drawn. Give both.');
    const labels = path ? { path, from: args.integer('from-frame', 0, 1_000_000) ?? 0 } : undefined;
    const distortion = folder ? { folder, encodedAs: args.text('undistort') as Space } : undefined;
    return alignInTerminal({ along: 'time', labels, distortion }, args, signal);
  },
};
