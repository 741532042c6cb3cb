import type { ChoiceOption, DensityKind } from '../contract/options.js';

export const DENSITY: ChoiceOption<'auto' | DensityKind> = {
  kind: 'choice',
  flag: 'density',
  label: 'What counts as mass',
  help: 'How pixel values become mass.',
  advanced: false,
  default: 'auto',
  choices: {
    auto: { label: 'Automatic', help: 'Pick bright, dark or CT from the images, and say which.' },
    bright: { label: 'Bright pixels', help: 'The values, less an offset if both images show one.' },
    amount: { label: 'Amounts', help: 'The values with nothing taken off, zeros included.' },
    dark: { label: 'Dark pixels', help: 'Stained tissue on white.' },
    ct: { label: 'CT density', help: 'Hounsfield units + 1000.' },
    raw: { label: 'Values as they are', help: 'Positive values with no floor, clipping or smoothing.' },
  },
};
