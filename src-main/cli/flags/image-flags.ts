// The flags that say which part of a file or folder is the image.
import { InputError } from '../../../src-solver/support/errors.js';
import type { ImageChoice } from '../../io/read-image.js';
import { SeriesChoiceError } from '../../io/series-choice.js';
import type { Arguments } from '../arguments.js';
import type { Flags } from '../command.js';

const ROLES = ['template', 'reference'] as const;

export const IMAGE_FLAGS: Flags = {
  series: {
    value: 'N',
    help: 'Which series of a DICOM folder or a TIFF, or which level of a pyramid, as in 0.2. Several get a list.',
  },
  channel: { value: 'NAME', help: 'red, green, blue, alpha or a number from 0. Default: luminance.' },
  frame: {
    value: 'N',
    help: 'Which frame of a time series, from 0, or mean: that of the frames that match the first in contrast. Default: the first with a warning, unless the method takes the mean.',
  },
  slice: {
    value: '[AXIS:]N',
    help: 'One slice of a volume, from 0, across the array axis i, j or k. Default axis: k.',
  },
  'ignore-calibration': { help: "Set the file's spacing, origin and orientation aside, and count in pixels." },
};

/** Each of `IMAGE_FLAGS` for both images, and for one of them alone. */
export const PAIR_IMAGE_FLAGS: Flags = Object.fromEntries(
  Object.entries(IMAGE_FLAGS).flatMap(([name, flag]) => [
    [name, flag],
    ...ROLES.map((role) => [`${role}-${name}`, { ...flag, help: `The same, for the ${role} alone.` }]),
  ]),
);

function sliceFrom(args: Arguments, flag: string): ImageChoice['slice'] {
  const text = args.text(flag);
  if (text === undefined) return undefined;
  const [, axis = 'k', index] = /^(?:([ijk]):)?(\d+)$/.exec(text) ?? [];
  if (!index) throw new InputError(`--${flag} must be a number from 0, perhaps after i:, j: or k:, not "${text}".`);
  return { axis: 'ijk'.indexOf(axis), index: Number(index) };
}

export function imageChoiceFrom(args: Arguments, role?: (typeof ROLES)[number]): ImageChoice {
  const flagFor = (name: string): string => (role && args.has(`${role}-${name}`) ? `${role}-${name}` : name);
  return {
    series: args.text(flagFor('series')),
    channel: args.text(flagFor('channel')),
    frame: args.text(flagFor('frame')) === 'mean' ? 'mean' : args.integer(flagFor('frame'), 0, 1_000_000),
    slice: sliceFrom(args, flagFor('slice')),
    ignoreCalibration: args.has(flagFor('ignore-calibration')) || undefined,
  };
}

/** For `catch`: makes a list of series name the flags that choose from it. */
export function nameSeriesFlags(flags: string): (error: unknown) => never {
  return (error) => {
    throw error instanceof SeriesChoiceError
      ? new SeriesChoiceError(error.problem, error.series, `Choose one with ${flags}:`)
      : error;
  };
}
