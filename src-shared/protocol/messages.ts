// What travels between the page and the engine.
import { CancelledError, InputError } from '../../src-solver/support/errors.js';
import type { CallName } from './calls.js';
import type { Notice } from './host.js';

export type Request = { kind: 'call'; id: number; name: CallName; input: unknown } | { kind: 'cancel'; id: number };

/** An error as plain data, since no boundary here keeps an Error's class. */
export interface Failure {
  cause: 'input' | 'cancelled' | 'fault';
  message: string;
}

export type Reply =
  | { kind: 'event'; id: number; event: unknown }
  | { kind: 'done'; id: number; output: unknown }
  | { kind: 'failed'; id: number; failure: Failure };

export type PageMessage = Reply | { kind: 'notice'; notice: Notice };

export function failureOf(error: unknown): Failure {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof CancelledError) return { cause: 'cancelled', message };
  return { cause: error instanceof InputError ? 'input' : 'fault', message };
}

export function errorOf({ cause, message }: Failure): Error {
  if (cause === 'cancelled') return new CancelledError();
  return cause === 'input' ? new InputError(message) : new Error(message);
}
