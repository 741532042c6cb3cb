import { useEffect, useState } from 'react';

/** Scrolling has ended once no slice has come for so long. */
const REST_MS = 200;

export interface Scrolling {
  /** From the second change of slice in quick succession, so that a single step is drawn in full at once. */
  isScrolling: boolean;
  /** The slices that the next steps are expected to take. 0 if there is no telling. */
  stride: number;
}

/** A wheel's steps are alike. Those of a pane that follows it through the map are small, but uneven. */
function strideAfter(before: number, step: number): number {
  if (Math.abs(step) === Math.abs(before)) return step;
  return before !== 0 && Math.abs(step) <= 2 ? Math.sign(step) : 0;
}

export function useScrolling(index: number): Scrolling {
  const [last, setLast] = useState({ index, step: 0, isScrolling: false, stride: 0 });
  if (index !== last.index) {
    const step = index - last.index;
    setLast({ index, step, isScrolling: last.step !== 0, stride: strideAfter(last.step, step) });
  }
  useEffect(() => {
    if (last.step === 0) return;
    const timer = setTimeout(() => setLast({ ...last, step: 0, isScrolling: false, stride: 0 }), REST_MS);
    return () => clearTimeout(timer);
  }, [last]);
  return last;
}
