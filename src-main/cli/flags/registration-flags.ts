// The flags of the registration options, derived from their schema.
import { OPTION_NAMES, OPTION_SCHEMA, resolveOptions, takesOption } from '../../../src-solver/methods/schema.js';
import type { MethodName, Option, OptionName, RegistrationOptions } from '../../../src-solver/contract/options.js';
import { MOST_THREADS } from '../../runtime/threads.js';
import type { Arguments } from '../arguments.js';
import type { Flag, Flags } from '../command.js';

function flagFor(option: Option): Flag {
  if (option.kind === 'switch')
    return { help: option.default ? `Do not ${option.label.toLowerCase()}. ${option.help}` : option.help };
  const help = `${option.help} Default: ${option.kind === 'number' ? (option.default ?? option.unset?.toLowerCase()) : option.default}.`;
  if (option.kind === 'number') return { value: option.integer ? 'N' : 'NUMBER', help };
  const choices = Object.entries(option.choices).map(([name, choice]) => `${name}: ${choice.help}`);
  return { choices: Object.keys(option.choices), help: [help, ...choices].join('\n') };
}

export const OPTION_FLAGS: Flags = Object.fromEntries(
  OPTION_NAMES.map((name) => [OPTION_SCHEMA[name].flag, flagFor(OPTION_SCHEMA[name])]),
);

/** For a command that runs only these methods, and has its own --method if any. */
export function optionFlagsOf(methods: readonly MethodName[], except: readonly OptionName[] = []): Flags {
  const names = OPTION_NAMES.filter(
    (name) => name !== 'method' && !except.includes(name) && methods.some((method) => takesOption(method, name)),
  );
  return Object.fromEntries(names.map((name) => [OPTION_SCHEMA[name].flag, flagFor(OPTION_SCHEMA[name])]));
}

export function optionsFrom(args: Arguments, usualMethod?: MethodName): RegistrationOptions {
  const valueOf = (option: Option): unknown =>
    option.kind === 'switch' ? args.has(option.flag) !== option.default : args.text(option.flag);
  const given = Object.fromEntries(OPTION_NAMES.map((name) => [name, valueOf(OPTION_SCHEMA[name])]));
  return resolveOptions({ ...given, method: given.method ?? usualMethod });
}

export const THREADS_FLAG: Flags = {
  threads: { value: 'N', help: 'How many threads to use. The result is the same for any number.' },
};

export function threadsFrom(args: Arguments): number | undefined {
  return args.integer('threads', 1, MOST_THREADS);
}
