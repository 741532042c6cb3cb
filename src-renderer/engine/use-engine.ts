import { useEffect, useMemo, useRef, useState } from 'react';
import { type StoreApi, type UseBoundStore, create } from 'zustand';
import type { CallInput, CallName, CallOutput } from '../../src-shared/protocol/calls.js';
import { host } from '../host/host.js';
import { messageOf } from '../state/notice-store.js';
import { latestOnly } from './latest-only.js';

export interface Answer<Value> {
  /** While `pending`, the answer to an earlier input, so that nothing blinks. */
  value?: Value;
  error?: string;
  pending: boolean;
}

/** Counts the times that the engine's earlier answers stopped holding. */
export const useRestarts: UseBoundStore<StoreApi<number>> = create(() => 0);

/** Asks every question on the page again, since those in flight died with the engine. */
export function askAgain(): void {
  useRestarts.setState((count) => count + 1, true);
}

/** The engine's answer to a question that changes as the user works. Without an input it asks nothing. */
export function useEngine<Name extends CallName>(
  name: Name,
  input: CallInput<Name> | undefined,
): Answer<CallOutput<Name>> {
  const restarts = useRestarts();
  const key = input === undefined ? undefined : JSON.stringify({ input, restarts });
  const [answer, setAnswer] = useState<{ key?: string; value?: CallOutput<Name>; error?: string }>({});
  const enqueue = useMemo(() => latestOnly(), []);
  const interest = useRef<AbortSignal>(undefined);
  const asking = key !== undefined;

  // An outdated answer still beats none while a slider moves, so work is stopped only when nothing more is wanted.
  useEffect(() => {
    const controller = new AbortController();
    interest.current = controller.signal;
    return () => controller.abort();
  }, [asking]);

  useEffect(() => {
    const signal = interest.current;
    enqueue(async () => {
      if (key === undefined) return setAnswer({});
      try {
        const asked = JSON.parse(key) as { input: CallInput<Name> };
        setAnswer({ key, value: await host.call(name, asked.input, { signal }) });
      } catch (error) {
        if (!signal?.aborted) setAnswer(({ value }) => ({ key, value, error: messageOf(error) }));
      }
    });
  }, [name, key, enqueue]);

  if (key === undefined) return { pending: false };
  if (answer.key !== key) return { value: answer.value, pending: true };
  return answer.error === undefined ? { value: answer.value, pending: false } : { error: answer.error, pending: false };
}
