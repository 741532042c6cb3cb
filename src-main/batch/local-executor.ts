import { CancelledError } from '../../src-solver/support/errors.js';
import { grantedBytes } from '../runtime/headroom.js';
import type { BatchSettings, Executor, Pair, PairListener } from './batch.js';
import { type Capacity, chooseCapacity } from './capacity.js';
import { Lane } from './lane.js';

/** @param kept Lanes that the caller closes. More are added to them as needed. */
export async function runInLanes(
  settings: BatchSettings,
  pairs: readonly Pair[],
  { jobs, threads }: Capacity,
  listener: PairListener,
  signal?: AbortSignal,
  kept?: Lane[],
): Promise<void> {
  const granted = grantedBytes();
  const lanes = Array.from({ length: jobs }, (_, at) => kept?.[at] ?? new Lane(granted && granted / jobs));
  kept?.push(...lanes.slice(kept.length));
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
    if (!kept) await closeAll();
  }
  if (signal?.aborted) throw new CancelledError();
}

export function localExecutor(wanted: Partial<Capacity> = {}): Executor {
  let kept: Lane[] | undefined;
  const executor: Executor = async (settings, pairs, listener, signal) => {
    // Idle workers hold memory, so a second look at what is free would allow fewer.
    const capacity = await chooseCapacity(pairs, { ...wanted, jobs: wanted.jobs ?? (kept?.length || undefined) });
    await runInLanes(settings, pairs, capacity, listener, signal, kept);
  };
  executor.keepingWorkers = async (work) => {
    const lanes = (kept = [] as Lane[]);
    try {
      return await work();
    } finally {
      kept = undefined;
      await Promise.all(lanes.map((lane) => lane.close()));
    }
  };
  return executor;
}
