import type { Monitor, Progress } from '../../src-solver/contract/registration.js';
import { InputError } from '../../src-solver/support/errors.js';
import { inTurn } from '../runtime/in-turn.js';
import { checkpointFor } from '../runtime/monitor.js';
import { MOST_THREADS, setThreads } from '../runtime/threads.js';

export interface RunOptions {
  /** The result is the same for any number. */
  threads?: number;
  /** Aborting it rejects the call with `CancelledError`. */
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** Does long work in its turn, since all calls share the kernels' threads. */
export async function monitored<Value>(
  { threads, signal, onProgress }: RunOptions,
  work: (monitor: Monitor) => Promise<Value>,
): Promise<Value> {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS)) {
    throw new InputError(`threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}.`);
  }
  return inTurn(() => {
    setThreads(threads);
    return work({ onProgress, checkpoint: checkpointFor(signal) });
  });
}
