import { CancelledError } from '../../src-solver/support/errors.js';
import { grantedBytes } from '../runtime/headroom.js';
import type { BatchSettings, Executor, Pair, PairListener } from './batch.js';
import { type Capacity, chooseCapacity } from './capacity.js';
import { Lane } from './lane.js';

export async function runInLanes(
  settings: BatchSettings,
  pairs: readonly Pair[],
  { jobs, threads }: Capacity,
  listener: PairListener,
  signal?: AbortSignal,
): Promise<void> {
  const granted = grantedBytes();
  const lanes = Array.from({ length: jobs }, () => new Lane(granted && granted / jobs));
  const closeAll = (): Promise<unknown> => Promise.all(lanes.map((lane) => lane.close()));
  const queue = pairs.values();
  const drain = async (lane: Lane): Promise<void> => {
    for (const pair of queue) {
      if (signal?.aborted) return;
      listener.onStart?.(pair);
      const outcome = await lane.run({ settings, pair, threads });
      if (signal?.aborted && outcome.status === 'failed') return;
      listener.onOutcome(pair, outcome);
    }
  };
  signal?.addEventListener('abort', closeAll);
  try {
    await Promise.all(lanes.map(drain));
  } finally {
    signal?.removeEventListener('abort', closeAll);
    await closeAll();
  }
  if (signal?.aborted) throw new CancelledError();
}

export function localExecutor(wanted: Partial<Capacity> = {}): Executor {
  return async (settings, pairs, listener, signal) =>
    runInLanes(settings, pairs, await chooseCapacity(pairs, wanted), listener, signal);
}
