import { type RefObject, useEffect, useEffectEvent, useRef } from 'react';
import type { Point } from '../state/panes/camera.js';

const WHEEL_PX_PER_DOUBLING = 300;
const WHEEL_PX_PER_SLICE = 40;

interface Wheeled {
  slices: number;
  zoom(factor: number, onScreen: Point): void;
  scroll(steps: number): void;
}

export function positionIn(element: Element, { clientX, clientY }: { clientX: number; clientY: number }): Point {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** The wheel zooms a flat image and scrolls a volume; with Ctrl, which a pinch also sends, it always zooms. */
export function useWheel(ref: RefObject<HTMLElement | null>, picture: Wheeled | undefined): void {
  const travelled = useRef(0);
  const onWheel = useEffectEvent((element: HTMLElement, event: WheelEvent) => {
    if (!picture) return;
    event.preventDefault();
    if (picture.slices === 1 || event.ctrlKey || event.metaKey)
      return picture.zoom(2 ** (-event.deltaY / WHEEL_PX_PER_DOUBLING), positionIn(element, event));
    travelled.current += event.deltaY;
    if (Math.abs(travelled.current) < WHEEL_PX_PER_SLICE) return;
    picture.scroll(-Math.sign(travelled.current));
    travelled.current = 0;
  });
  useEffect(() => {
    const element = ref.current;
    const stop = new AbortController();
    // React's own wheel listener is passive, and could not keep the page from zooming.
    element?.addEventListener('wheel', (event) => onWheel(element, event), { passive: false, signal: stop.signal });
    return () => stop.abort();
  }, [ref]);
}
