import { parseArgs } from 'node:util';
import { InputError } from '../../src-solver/support/errors.js';
import { didYouMean } from './suggest.js';

export interface Flag {
  /** What help calls its value, such as FILE. A flag with neither this nor `choices` is a switch. */
  value?: string;
  choices?: readonly string[];
  required?: boolean;
  help: string;
}

/** By long name, without the dashes. */
export type Flags = Record<string, Flag>;

/** What a command accepts. */
export interface Syntax {
  /** What help calls each operand. An optional one stands in square brackets, and one may end in dots, for several. */
  operands: readonly string[];
  flags: Flags;
}

/** A command's arguments. Unknown flags, missing ones and wrong choices have been refused by now. */
export class Arguments {
  constructor(
    readonly operands: readonly string[],
    private readonly values: ReadonlyMap<string, readonly string[]>,
    /** The command's name, and its arguments as given. */
    readonly command: readonly string[],
  ) {}

  has(flag: string): boolean {
    return this.values.has(flag);
  }

  /** The last value, if the flag is repeated. */
  text(flag: string): string | undefined {
    return this.all(flag).at(-1);
  }

  all(flag: string): readonly string[] {
    return this.values.get(flag) ?? [];
  }

  required(flag: string): string {
    const value = this.text(flag);
    if (value === undefined) throw new InputError(`--${flag} is required.`);
    return value;
  }

  integer(flag: string, min: number, max: number): number | undefined {
    const text = this.text(flag);
    if (text === undefined) return undefined;
    if (/^[+-]?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InputError(`--${flag} must be a whole number from ${min} to ${max}, not "${text}".`);
  }
}

/** How a flag's value is shown in help, or undefined for a switch. */
export function placeholder(flag: Flag): string | undefined {
  return flag.value ?? flag.choices?.join('|');
}

interface GivenFlag {
  name: string;
  rawName: string;
  value?: string;
  inlineValue?: boolean;
}

function checkedValue({ name, rawName, value, inlineValue }: GivenFlag, { flags }: Syntax): string {
  if (!Object.hasOwn(flags, name)) {
    const known = Object.keys(flags).map((flag) => `--${flag}`);
    throw new InputError(`There is no option ${rawName}. ${didYouMean(rawName, known) ?? 'See --help for the list.'}`);
  }
  const { choices } = flags[name];
  const expected = placeholder(flags[name]);
  if (!expected) {
    if (value !== undefined) throw new InputError(`${rawName} takes no value.`);
    return '';
  }
  if (!value || (!inlineValue && value.startsWith('--'))) {
    throw new InputError(`${rawName} needs a value: ${rawName} ${expected}.`);
  }
  if (choices && !choices.includes(value)) {
    throw new InputError(`${rawName} must be one of ${choices.join(', ')}, not "${value}".`);
  }
  return value;
}

export function usage(name: string, { operands, flags }: Syntax): string {
  const entries = Object.entries(flags);
  const required = entries.filter(([, flag]) => flag.required).map(([key, flag]) => `--${key} ${placeholder(flag)}`);
  const optional = required.length < entries.length ? ['[options]'] : [];
  return ['mongereg', name, ...operands, ...required, ...optional].join(' ');
}

function findOmission({ operands, flags }: Syntax, args: Arguments): string | undefined {
  const extra = operands.some((operand) => operand.endsWith('...')) ? undefined : args.operands[operands.length];
  if (extra !== undefined) return `"${extra}" is one argument too many.`;
  const missing = [
    ...operands
      .filter((operand, position) => !operand.startsWith('[') && !args.operands[position])
      .map((operand) => operand.replace('...', '')),
    ...Object.keys(flags)
      .filter((key) => flags[key].required && !args.has(key))
      .map((key) => `--${key}`),
  ];
  if (missing.length === 0) return undefined;
  return `${new Intl.ListFormat('en-GB').format(missing)} ${missing.length > 1 ? 'are' : 'is'} missing.`;
}

export function parseArguments(name: string, command: Syntax, given: string[]): Arguments {
  const options = Object.fromEntries(
    Object.entries(command.flags).map(
      ([key, flag]) => [key, { type: placeholder(flag) ? 'string' : 'boolean' }] as const,
    ),
  );
  // Not strict, because Node's own messages speak to programmers.
  const { tokens, positionals } = parseArgs({ args: given, options, strict: false, tokens: true });
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind === 'option')
      values.set(token.name, [...(values.get(token.name) ?? []), checkedValue(token, command)]);
  }
  const args = new Arguments(positionals, values, [name, ...given]);
  const omission = findOmission(command, args);
  if (omission) throw new InputError(`${omission} Usage: ${usage(name, command)}`);
  return args;
}
