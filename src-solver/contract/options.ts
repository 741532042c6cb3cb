// What an option is. Each method declares its own in its description, and methods/schema.ts gathers them.
import { InputError } from '../support/errors.js';

export type MethodName = 'transport' | 'anatomical' | 'change' | 'distortion' | 'affine' | 'rigid' | 'composed';
export type DensityKind = 'bright' | 'amount' | 'dark' | 'ct' | 'raw';
export type ModelName = 'smooth' | 'flexible';

/** A method's description says what each of its options means. One that a stored result may lack is optional. */
export interface RegistrationOptions {
  method: MethodName;
  check?: boolean;
  density: 'auto' | DensityKind;

  // Alignment
  similarity: 'auto' | 'correlation' | 'mutual-information';
  model?: 'auto' | ModelName;
  stiffness?: number;
  symmetric?: boolean;
  mirror?: boolean;

  // Transport
  prealign: 'none' | 'rigid' | 'affine' | 'anatomical';
  shading?: 'keep' | 'correct';
  floor: number;
  boundary: 'periodic' | 'neumann';
  scheme: 'accurate' | 'monotone';
  tolerance: number;
  maxSteps: number;
  reach?: number;

  // Echo-planar distortion
  axis?: 'auto' | 'i' | 'j' | 'k';
  readout?: number;
  positive?: 'auto' | 'template' | 'reference';
}

export type OptionName = keyof RegistrationOptions;
export type OptionValue = string | number | boolean | undefined;

interface Described {
  /** The long flag, without its dashes. */
  flag: string;
  label: string;
  help: string;
  advanced: boolean;
  /** Whether the other options leave it without effect. */
  isIdle?(options: RegistrationOptions): boolean;
}

export interface ChoiceOption<Value extends string = string> extends Described {
  kind: 'choice';
  default: Value;
  choices: Record<Value, { label: string; help: string }>;
}

export interface NumberOption extends Described {
  kind: 'number';
  /** Without one, the option may be left unset. */
  default?: number;
  /** What it means to leave it unset, in a word or two. */
  unset?: string;
  min: number;
  max: number;
  integer: boolean;
  /** The app then shows a logarithmic slider between these values. */
  slider?: readonly [number, number];
}

/** Its flag turns it from its default: `no-check` off, and `symmetric` on. */
export interface SwitchOption extends Described {
  kind: 'switch';
  default: boolean;
}

export type Option = ChoiceOption | NumberOption | SwitchOption;

type OptionFor<Value> = [Value] extends [string]
  ? ChoiceOption<Value>
  : [Value] extends [number]
    ? NumberOption
    : SwitchOption;

export type OptionSchema = { [Name in OptionName]: OptionFor<NonNullable<RegistrationOptions[Name]>> };

/** The value if it suits the option, and an `InputError` otherwise. A number may be given as text. */
export function checkOption(option: Option, value: unknown): OptionValue {
  if (option.kind === 'switch') {
    if (typeof value === 'boolean') return value;
    throw new InputError(`The option behind --${option.flag} must be true or false, not "${String(value)}".`);
  }
  if (option.kind === 'choice') {
    if (typeof value === 'string' && Object.hasOwn(option.choices, value)) return value;
    const choices = Object.keys(option.choices).join(', ');
    throw new InputError(`--${option.flag} must be one of ${choices}, not "${String(value)}".`);
  }
  if (value === undefined) return undefined;
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  const inRange = typeof number === 'number' && number >= option.min && number <= option.max;
  if (inRange && (!option.integer || Number.isInteger(number))) return number;
  const kind = option.integer ? 'a whole number' : 'a number';
  throw new InputError(`--${option.flag} must be ${kind} from ${option.min} to ${option.max}, not "${String(value)}".`);
}
