// The frame on show, those that playing is about to reach, and the cut through all of them.
import { useEffect, useMemo, useState, useSyncExternalStore } from 'react';
import type { CallOutput } from '../../src-shared/protocol/calls.js';
import type { BeforeAndAfter } from '../../src-shared/protocol/series.js';
import { paint } from '../../src-shared/view/drawing/colours.js';
import type { Layer, Window } from '../../src-shared/view/view.js';
import { HeldAnswers } from '../engine/held-answers.js';
import { type Answer, useRestarts } from '../engine/use-engine.js';
import { host } from '../host/host.js';
import { isCancellation, messageOf } from '../state/notice-store.js';
import { usePlayer } from '../state/series-store.js';
import type { Shown } from './use-shown.js';

export type SampledFrame = CallOutput<'sampleFrame'>;

/** Several hundred slices of MR, or a few colour sections, which then loop with no call. */
const HELD_BYTES = 80e6;
const FRAMES_AHEAD = 4;
/** A cut reads every frame, so it waits for a slider to rest. */
const CUT_DELAY_MS = 120;

function bytesOf({ before, after = [] }: BeforeAndAfter): number {
  return [...before, ...after].reduce((sum, values) => sum + values.byteLength, 0);
}

/** Playing waits for a frame that is late, and skips none: a single bad one is what the user looks for. */
export function useFrame({ info: { count }, view }: Shown): Answer<SampledFrame> {
  const { frame, isPlaying, framesPerSecond } = usePlayer();
  const [held] = useState(() => new HeldAnswers<SampledFrame>(bytesOf, HELD_BYTES));
  const viewKey = JSON.stringify([view, useRestarts()]);
  const questions = Array.from({ length: isPlaying ? Math.min(count, FRAMES_AHEAD + 1) : 1 }, (_, ahead) => {
    const wanted = (frame + ahead) % count;
    return { key: `${wanted} ${viewKey}`, ask: () => host.call('sampleFrame', { ...view, frame: wanted }) };
  });
  useEffect(() => held.want(questions));
  useEffect(() => () => held.want([]), [held]);

  const [{ key }] = questions;
  const answer = useSyncExternalStore(held.subscribe, () => held.answerTo(key));
  const pending = answer?.key !== key;
  useEffect(() => {
    if (!isPlaying || pending) return undefined;
    const timer = setTimeout(() => usePlayer.setState({ frame: (frame + 1) % count }), 1000 / framesPerSecond);
    return () => clearTimeout(timer);
  }, [isPlaying, pending, frame, count, framesPerSecond]);
  return { value: answer?.value, pending, error: pending || answer.value ? undefined : messageOf(answer.error) };
}

/** Unlike `useEngine`, it stops a question that is outdated, since one may take long. */
export function useCut({ view }: Shown): Answer<BeforeAndAfter> {
  const line = usePlayer((state) => state.line);
  const key = JSON.stringify({ ...view, line, restarts: useRestarts() });
  const [answer, setAnswer] = useState<{ key?: string; value?: BeforeAndAfter; error?: string }>({});
  useEffect(() => {
    const controller = new AbortController();
    const ask = (): Promise<unknown> =>
      host.call('sampleCut', JSON.parse(key), { signal: controller.signal }).then(
        (value) => setAnswer({ key, value }),
        (error: unknown) => isCancellation(error) || setAnswer({ key, error: messageOf(error) }),
      );
    const timer = setTimeout(() => void ask(), CUT_DELAY_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [key]);
  return { ...answer, pending: answer.key !== key };
}

function layerOf(size: BeforeAndAfter, channels: Float32Array[], window: Window): Layer {
  const [layer, ...colours] = channels.map((values) => paint(size, '', values, 'grey', window));
  colours.forEach(({ rgba }, colour) => {
    for (let at = colour + 1; at < rgba.length; at += 4) layer.rgba[at] = rgba[at];
  });
  return layer;
}

/** All frames share one window, so that a change of contrast shows as one. */
export function useLayer(
  values: BeforeAndAfter | undefined,
  side: 'before' | 'after',
  window: Window,
): Layer | undefined {
  const brightness = usePlayer((state) => state.brightness);
  return useMemo(() => {
    const high = window.low + (window.high - window.low) / 2 ** brightness;
    return values?.[side] && layerOf(values, values[side], { low: window.low, high });
  }, [values, side, window, brightness]);
}
