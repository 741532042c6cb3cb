// The registration options, declared once. The command line, the messages and the settings panel derive from this.
import { InputError } from './errors.js';

export type Method = 'transport' | 'anatomical' | 'affine' | 'rigid';
export type DensityKind = 'bright' | 'dark' | 'ct' | 'raw';

export interface RegistrationOptions {
  method: Method;
  prealign: 'none' | 'rigid' | 'affine';
  boundary: 'periodic' | 'neumann';
  scheme: 'accurate' | 'monotone';
  density: 'auto' | DensityKind;
  floor: number;
  tolerance: number;
  maxSteps: number;
  similarity: 'auto' | 'correlation' | 'mutual-information';
}

interface Described {
  /** The long flag, without its dashes. */
  flag: string;
  label: string;
  help: string;
  /** The methods that it affects. */
  methods: readonly Method[];
  advanced: boolean;
}

export interface ChoiceOption<Value extends string = string> extends Described {
  kind: 'choice';
  default: Value;
  choices: Record<Value, { label: string; help: string }>;
}

export interface NumberOption extends Described {
  kind: 'number';
  default: number;
  min: number;
  max: number;
  integer: boolean;
}

type Schema = {
  [Name in keyof RegistrationOptions]: RegistrationOptions[Name] extends string
    ? ChoiceOption<RegistrationOptions[Name]>
    : NumberOption;
};

const EVERY_METHOD: readonly Method[] = ['transport', 'anatomical', 'affine', 'rigid'];

export const OPTION_SCHEMA: Schema = {
  method: {
    kind: 'choice',
    flag: 'method',
    label: 'Your question',
    help: 'What to find out about the two images.',
    methods: EVERY_METHOD,
    advanced: false,
    default: 'transport',
    choices: {
      transport: {
        label: 'Where did the mass go?',
        help: 'Optimal transport. Fits when intensity is an amount that is conserved and the images are not rotated.',
      },
      anatomical: {
        label: 'Which point is which?',
        help: 'Affine, then a smooth deformation. Fits matching anatomy across subjects, visits or contrasts.',
      },
      affine: {
        label: 'How was it moved and stretched?',
        help: 'Shift, rotation, scale and shear. Fits one object imaged at another size or angle.',
      },
      rigid: { label: 'How was it moved?', help: 'Shift and rotation. Fits one object that kept its shape.' },
    },
  },
  prealign: {
    kind: 'choice',
    flag: 'prealign',
    label: 'Align first',
    help: 'Transport cannot rotate, so align turned images before it.',
    methods: ['transport'],
    advanced: false,
    default: 'none',
    choices: {
      none: { label: 'No', help: 'Transport finds the shift by itself.' },
      rigid: { label: 'Rigid', help: 'Remove shift and rotation first.' },
      affine: { label: 'Affine', help: 'Remove shift, rotation, scale and shear first.' },
    },
  },
  density: {
    kind: 'choice',
    flag: 'density',
    label: 'What counts as mass',
    help: 'How pixel values become mass.',
    methods: ['transport'],
    advanced: false,
    default: 'auto',
    choices: {
      auto: { label: 'Automatic', help: 'Pick bright, dark or CT from the images, and say which.' },
      bright: { label: 'Bright pixels', help: 'Light tissue on a dark background.' },
      dark: { label: 'Dark pixels', help: 'Stained tissue on white.' },
      ct: { label: 'CT density', help: 'Hounsfield units + 1000.' },
      raw: { label: 'Values as they are', help: 'Positive values with no floor, clipping or smoothing.' },
    },
  },
  floor: {
    kind: 'number',
    flag: 'floor',
    label: 'Background mass',
    help: 'Mass added to every pixel, as a share of the 99th percentile. Lower is more faithful and slower.',
    methods: ['transport'],
    advanced: false,
    default: 0.03,
    min: 0.001,
    max: 10,
    integer: false,
  },
  boundary: {
    kind: 'choice',
    flag: 'boundary',
    label: 'Image edges',
    help: 'What the map does at the edges of the images.',
    methods: ['transport'],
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
    methods: ['transport'],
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
    methods: ['transport'],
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
    methods: ['transport'],
    advanced: true,
    default: 100,
    min: 1,
    max: 10_000,
    integer: true,
  },
  similarity: {
    kind: 'choice',
    flag: 'similarity',
    label: 'Similarity',
    help: 'How likeness is measured in rigid, affine and anatomical alignment.',
    methods: EVERY_METHOD,
    advanced: true,
    default: 'auto',
    choices: {
      auto: { label: 'Automatic', help: 'Pick from the images, and say which.' },
      correlation: { label: 'Same contrast', help: 'Local cross-correlation.' },
      'mutual-information': { label: 'Different contrast', help: 'Mutual information.' },
    },
  },
};

export type OptionName = keyof RegistrationOptions;

export const OPTION_NAMES = Object.keys(OPTION_SCHEMA) as OptionName[];

function checked(option: ChoiceOption | NumberOption, value: unknown): string | number {
  if (option.kind === 'choice') {
    if (typeof value === 'string' && Object.hasOwn(option.choices, value)) return value;
    const choices = Object.keys(option.choices).join(', ');
    throw new InputError(`--${option.flag} must be one of ${choices}, not "${String(value)}".`);
  }
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  const inRange = typeof number === 'number' && number >= option.min && number <= option.max;
  if (inRange && (!option.integer || Number.isInteger(number))) return number;
  const kind = option.integer ? 'a whole number' : 'a number';
  throw new InputError(`--${option.flag} must be ${kind} from ${option.min} to ${option.max}, not "${String(value)}".`);
}

/** Fills in the defaults and checks every value. Numbers may be given as text. */
export function resolveOptions(given: Partial<Record<OptionName, unknown>> = {}): RegistrationOptions {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(OPTION_SCHEMA, name));
  if (unknown) throw new InputError(`There is no option "${unknown}". The options are ${OPTION_NAMES.join(', ')}.`);
  const entries = OPTION_NAMES.map((name) => {
    const option: ChoiceOption | NumberOption = OPTION_SCHEMA[name];
    return [name, checked(option, given[name] ?? option.default)];
  });
  return Object.fromEntries(entries) as RegistrationOptions;
}
