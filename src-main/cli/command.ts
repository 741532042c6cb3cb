import type { Arguments } from './arguments.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, notConverged: 3 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

export interface Flag {
  /** What help calls its value, such as FILE. A flag with neither this nor `choices` is a switch. */
  value?: string;
  choices?: readonly string[];
  required?: boolean;
  help: string;
}

/** By long name, without the dashes. */
export type Flags = Record<string, Flag>;

export interface Command {
  /** What help calls each operand. An optional one stands in square brackets. */
  operands: readonly string[];
  description: string;
  flags: Flags;
  /** Each is what follows `mongereg`. */
  examples: readonly string[];
  /** Set where `run` winds down by itself once the signal is aborted. Ctrl-C ends any other command at once. */
  stopsItself?: boolean;
  run(args: Arguments, signal: AbortSignal): Promise<ExitStatus>;
}
