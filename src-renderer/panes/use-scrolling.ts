import { useEffect, useState } from 'react';

/** Scrolling has ended once no slice has come for so long. */
const REST_MS = 200;

export interface Scrolling {
  /** From the second change of slice in quick succession, so that a single step is drawn in full at once. */
  isScrolling: boolean;
  /** The slices of each step, while the steps are alike, as a wheel's are. Otherwise 0. */
  stride: number;
}

export function useScrolling(index: number): Scrolling {
  const [last, setLast] = useState({ index, step: 0, isScrolling: false, stride: 0 });
  if (index !== last.index) {
    const step = index - last.index;
    const isSteady = Math.abs(step) === Math.abs(last.step);
    setLast({ index, step, isScrolling: last.step !== 0, stride: isSteady ? step : 0 });
  }
  useEffect(() => {
    if (last.step === 0) return;
    const timer = setTimeout(() => setLast({ ...last, step: 0, isScrolling: false, stride: 0 }), REST_MS);
    return () => clearTimeout(timer);
  }, [last]);
  return last;
}
