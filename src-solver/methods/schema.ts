// The options of all methods. The command line, the messages and the settings panel derive from this.
import { InputError } from '../support/errors.js';
import {
  type ChoiceOption,
  type MethodName,
  type Option,
  type OptionName,
  type OptionSchema,
  type OptionValue,
  type RegistrationOptions,
  checkOption,
} from '../contract/options.js';
import { METHODS } from './list.js';
import { methodOf } from './catalogue.js';

const METHOD_OPTION: ChoiceOption<MethodName> = {
  kind: 'choice',
  flag: 'method',
  label: 'Your question',
  help: 'What to find out about the two images.',
  advanced: false,
  default: METHODS[0].name,
  choices: Object.fromEntries(
    METHODS.map(({ name, presentation: { question, help } }) => [name, { label: question, help }]),
  ) as ChoiceOption<MethodName>['choices'],
};

export const OPTION_SCHEMA = Object.assign(
  { method: METHOD_OPTION },
  ...METHODS.map(({ options }) => options),
) as Required<OptionSchema>;

export const OPTION_NAMES = Object.keys(OPTION_SCHEMA) as OptionName[];

export function describeOption(name: OptionName): Option {
  return OPTION_SCHEMA[name];
}

/** Fills in the defaults and checks every value. Numbers may be given as text. */
export function resolveOptions(given: Partial<Record<OptionName, unknown>> = {}): RegistrationOptions {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(OPTION_SCHEMA, name));
  if (unknown) throw new InputError(`There is no option "${unknown}". The options are ${OPTION_NAMES.join(', ')}.`);
  const entries = OPTION_NAMES.map((name) => {
    const option = describeOption(name);
    return [name, checkOption(option, given[name] ?? option.default)];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as RegistrationOptions;
}

export const DEFAULT_OPTIONS: RegistrationOptions = resolveOptions();

/** Makes `register` take the initial transforms as the whole map. */
export const COMPOSING: RegistrationOptions = { ...DEFAULT_OPTIONS, method: 'composed' };

export function takesOption(method: MethodName, name: OptionName): boolean {
  return name === 'method' || Object.hasOwn(methodOf(method).options, name);
}

/** Whether an option has any effect, given the others. */
export function optionApplies(name: OptionName, options: RegistrationOptions): boolean {
  return takesOption(options.method, name) && !methodOf(options.method).options[name]?.isIdle?.(options);
}

/** The options that have an effect and are not at their defaults. */
export function changedOptions(options: RegistrationOptions): OptionName[] {
  return OPTION_NAMES.filter(
    (name) =>
      optionApplies(name, options) && options[name] !== undefined && options[name] !== OPTION_SCHEMA[name].default,
  );
}

/** A value in the settings panel's words. */
export function valueText(name: OptionName, value: OptionValue): string {
  const option = describeOption(name);
  if (option.kind === 'switch') return (value ?? option.default) ? 'Yes' : 'No';
  if (option.kind === 'number') return String(value ?? option.unset);
  return option.choices[String(value)]?.label ?? String(value);
}

/** What sets a value on the command line. */
export function flagWords(name: OptionName, value: OptionValue): string[] {
  const { flag, kind, default: usual } = describeOption(name);
  if (value === undefined) return [];
  if (kind === 'switch') return value === usual ? [] : [`--${flag}`];
  return [`--${flag}`, String(value)];
}
