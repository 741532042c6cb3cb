import { setImmediate } from 'node:timers/promises';
import { CancelledError } from '../../src-solver/support/errors.js';
import { allSent } from './outbox.js';

const YIELD_EVERY_MS = 25;

/** A `Monitor.checkpoint` that keeps the event loop turning and stops the solve once the signal is aborted. */
export function checkpointFor(signal?: AbortSignal): () => Promise<void> {
  let lastYield = performance.now();
  return async () => {
    if (performance.now() - lastYield >= YIELD_EVERY_MS) {
      // A request that comes in on the first turn begins its work on the second.
      await setImmediate();
      await setImmediate();
      await allSent();
      lastYield = performance.now();
    }
    if (signal?.aborted) throw new CancelledError();
  };
}
