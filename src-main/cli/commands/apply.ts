import type { Space } from '../../../src-shared/view/study.js';
import { InputError } from '../../../src-solver/support/errors.js';
import type { Interpolation } from '../../../src-solver/transform/resample.js';
import { setThreads } from '../../runtime/threads.js';
import type { Resolution } from '../../exports/apply-grids.js';
import { applyToImage } from '../../exports/apply-image.js';
import { checkCarryOptions } from '../../exports/carry-image.js';
import { undistortImage } from '../../exports/undistort-image.js';
import { type Command, EXIT } from '../command.js';
import { IMAGE_FLAGS, imageChoiceFrom, nameSeriesFlags } from '../flags/image-flags.js';
import { TRANSFORM_HELP } from '../flags/job-flags.js';
import { THREADS_FLAG, threadsFrom } from '../flags/registration-flags.js';
import { PAIR_FLAGS, openGivenTransform } from '../given-transform.js';
import { OUTPUT_FLAGS, openSavedResult } from '../saved-result.js';
import { openSavedSeries } from '../saved-series.js';
import { warn } from '../terminal.js';

const FOR_PAIRS = ['template', 'reference', 'inverse', 'conserve-mass', 'undistort', 'resolution', 'frame'];

export const command: Command = {
  operands: ['TRANSFORM...', 'IMAGE'],
  description:
    "Carries an image that lies over the template onto the reference's grid, through the transforms. Every frame " +
    "and channel is carried. FILE's name gives the format: .nii.gz, .nii, .nrrd, .mha, .mgz, .tif, .png or .jpg.\n" +
    'With the result of a series or a stack, IMAGE is another channel or echo with as many frames, in one file or in one for each.\n' +
    TRANSFORM_HELP,
  flags: {
    ...OUTPUT_FLAGS,
    ...PAIR_FLAGS,
    inverse: { help: "Carry an image that lies over the reference onto the template's grid." },
    labels: { help: 'Take the nearest value, so that no new label appears.' },
    'conserve-mass': { help: 'Take the values for densities, and keep their sum times the voxel volume.' },
    undistort: {
      choices: ['template', 'reference'],
      help: "Undo the scanner's distortion that the result found, and restore the intensity. Name the scan whose phase encoding IMAGE shares.",
    },
    interpolation: {
      choices: ['nearest', 'linear', 'cubic'],
      help: 'Default: linear, and cubic for a series or a stack.',
    },
    background: { value: 'NUMBER', help: 'The value outside the image. Default: that of its border.' },
    resolution: {
      choices: ['result', 'own'],
      help: "own: as fine as IMAGE, for a slide that was registered at low magnification. Default: own for a magnified picture without geometry, and otherwise the result's grid.",
    },
    ...IMAGE_FLAGS,
    frame: { ...IMAGE_FLAGS.frame, help: 'Carry only this frame of a time series, from 0.' },
    channel: {
      ...IMAGE_FLAGS.channel,
      help: 'Carry only red, green, blue, alpha or the channel of this number, from 0.',
    },
    ...THREADS_FLAG,
  },
  examples: [
    'apply result atlas.nii.gz --labels --out atlas-on-reference.nii.gz',
    'apply fsl:flirt.mat t1.nii.gz --reference mni.nii.gz --out t1-on-mni.nii.gz',
    'apply result stain.png --out moved.png',
    'apply result slide.ome.tif --resolution own --out moved.tif',
    'apply result dwi.nii.gz --undistort reference --out dwi-corrected.nii.gz',
  ],

  async run(args) {
    setThreads(threadsFrom(args));
    const job = {
      image: args.operands.at(-1)!,
      choice: imageChoiceFrom(args),
      out: args.required('out'),
      inverse: args.has('inverse'),
      labels: args.has('labels'),
      conserveMass: args.has('conserve-mass'),
      interpolation: args.text('interpolation') as Interpolation | undefined,
      resolution: args.text('resolution') as Resolution | undefined,
      background: args.has('background') ? Number(args.text('background')) : undefined,
    };
    const series = await openSavedSeries(args, FOR_PAIRS);
    if (series) {
      const { applyToSeries } = await import('../../series/apply-series.js');
      const { choice, out, labels, interpolation, background } = job;
      checkCarryOptions(job);
      const own = { paths: args.operands.slice(1), choice, out, labels, interpolation, background };
      (await applyToSeries(series, own).catch(nameSeriesFlags('--series'))).forEach(warn);
      return EXIT.done;
    }
    const undistort = args.text('undistort') as Space | undefined;
    if (undistort && args.operands.length > 2) throw new InputError('--undistort takes one result.');
    const result = undistort && (await openSavedResult(args));
    const use = {
      from: job.inverse ? 'reference' : 'template',
      image: { path: job.image, choice: job.choice },
    } as const;
    const applying = result
      ? undistortImage({ report: result.summary, map: result.map }, { ...job, undistort })
      : openGivenTransform(args, use).then((transform) => applyToImage(transform, job));
    const warnings = await applying.catch(nameSeriesFlags('--series'));
    warnings.forEach(warn);
    return EXIT.done;
  },
};
