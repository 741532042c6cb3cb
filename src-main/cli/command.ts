import type { Arguments, Syntax } from './arguments.js';

export type { Flag, Flags } from './arguments.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, notConverged: 3, wrongMap: 4 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

export interface Command extends Syntax {
  description: string;
  /** Each is what follows `mongereg`. */
  examples: readonly string[];
  /** Set where `run` winds down by itself once the signal is aborted. Ctrl-C ends any other command at once. */
  stopsItself?: boolean;
  run(args: Arguments, signal: AbortSignal): Promise<ExitStatus>;
}
