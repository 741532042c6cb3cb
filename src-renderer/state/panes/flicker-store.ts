// One clock for every flicker, so that three planes turn and pause together.
import { create } from 'zustand';

const FLICKER_MS = 500;

interface Flicker {
  playing: boolean;
  /** Whether the second image is on show. */
  flipped: boolean;
}

export const useFlicker = create<Flicker>(() => ({
  playing: !matchMedia('(prefers-reduced-motion: reduce)').matches,
  flipped: false,
}));

export function flip(): void {
  useFlicker.setState(({ flipped }) => ({ flipped: !flipped }));
}

let [watchers, timer] = [0, 0];

/** The clock runs until all who started it have stopped it. */
export function startFlickerClock(): () => void {
  if (watchers++ === 0) timer = window.setInterval(flip, FLICKER_MS);
  return () => {
    if (--watchers === 0) window.clearInterval(timer);
  };
}
