import type { Method } from '../../contract/method.js';
import { CHECK } from '../../doubt/description.js';
import { DENSITY } from '../../mass/options.js';
import type { NumberOption, OptionSchema } from '../../contract/options.js';
import { SIMILARITY } from '../anatomical/description.js';

export const REACH: NumberOption = {
  kind: 'number',
  flag: 'reach',
  label: 'Reach (mm)',
  help: 'About how far mass may travel before it counts as lost here and gained there. Without one, transport conserves mass.',
  advanced: true,
  unset: 'Not set',
  min: 1e-6,
  max: 1e6,
  integer: false,
};

export const OPTIONS: Partial<OptionSchema> = {
  prealign: {
    kind: 'choice',
    flag: 'prealign',
    label: 'Align first',
    help: 'Transport cannot rotate, so align turned images before it.',
    advanced: false,
    default: 'none',
    choices: {
      none: { label: 'No', help: 'Transport finds the shift by itself.' },
      rigid: { label: 'Rigid', help: 'Remove shift and rotation first.' },
      affine: { label: 'Affine', help: 'Remove shift, rotation, scale and shear first.' },
      anatomical: {
        label: 'Anatomical',
        help: 'Align the anatomy first, and transport only the mass that this leaves unexplained.',
      },
    },
  },
  density: DENSITY,
  shading: {
    kind: 'choice',
    flag: 'shading',
    label: 'Shading',
    help: 'A smooth gain that only one scan has, as from a coil, is taken for movement.',
    advanced: true,
    default: 'keep',
    choices: {
      keep: { label: 'Keep', help: 'Take the values as they are, and warn of shading.' },
      correct: { label: 'Correct', help: 'Give the template the reference’s shading first.' },
    },
  },
  floor: {
    kind: 'number',
    flag: 'floor',
    label: 'Background mass',
    help: 'Mass added to every pixel, as a share of the 99th percentile. Lower is more faithful and slower.',
    advanced: false,
    default: 0.03,
    min: 0.001,
    max: 10,
    integer: false,
    slider: [0.001, 1],
    isIdle: ({ density }) => density === 'raw',
  },
  boundary: {
    kind: 'choice',
    flag: 'boundary',
    label: 'Image edges',
    help: 'What the map does at the edges of the images.',
    advanced: true,
    default: 'periodic',
    choices: {
      periodic: { label: 'Free (periodic)', help: 'The edges may move. Fits an object on an even background.' },
      neumann: {
        label: 'Fixed walls (Neumann)',
        help: 'Edges map to edges. Fits cropped images with tissue at the border.',
      },
    },
  },
  scheme: {
    kind: 'choice',
    flag: 'scheme',
    label: 'Scheme',
    help: 'How the equation is discretised.',
    advanced: true,
    default: 'accurate',
    choices: {
      accurate: { label: 'Accurate', help: 'Second order, turning to the monotone operator only where it must.' },
      monotone: { label: 'Monotone', help: 'The mixed narrow and wide stencil with an upwind gradient; first order.' },
    },
  },
  tolerance: {
    kind: 'number',
    flag: 'tolerance',
    label: 'Tolerance',
    help: 'The root mean square residual at which the solve has converged.',
    advanced: true,
    default: 1e-4,
    min: 1e-300,
    max: 1,
    integer: false,
  },
  maxSteps: {
    kind: 'number',
    flag: 'max-steps',
    label: 'Step limit',
    help: 'The most Levenberg–Marquardt steps on any one level.',
    advanced: true,
    default: 100,
    min: 1,
    max: 10_000,
    integer: true,
  },
  reach: REACH,
  similarity: { ...SIMILARITY, isIdle: ({ prealign }) => prealign === 'none' },
  check: CHECK,
};

export const traits: Method['traits'] = ({ prealign, boundary }) => ({
  global: prealign === 'none' ? 'Translation' : prealign === 'rigid' ? 'Rigid' : 'Affine',
  deforms: true,
  conservesMass: true,
  guidable: prealign !== 'none',
  enclosesBoth: (prealign === 'none' || prealign === 'rigid') && boundary !== 'neumann',
});
