// The cuts and the plot give each frame an equal share of their width.
import type { DOMAttributes, PointerEvent, ReactElement } from 'react';
import { clamp } from '../state/camera.js';
import { showFrame, usePlayer } from '../state/series-store.js';

/** Where a press, or the drag that follows it, lies in an element: from 0 to 1 across and down. */
export function shareOf(event: PointerEvent<HTMLElement>): [number, number] | undefined {
  const { currentTarget: element, pointerId, clientX, clientY } = event;
  if (event.type === 'pointerdown' && event.button === 0) element.setPointerCapture(pointerId);
  if (!element.hasPointerCapture(pointerId)) return undefined;
  const { left, top, width, height } = element.getBoundingClientRect();
  return [clamp((clientX - left) / width, 0, 1), clamp((clientY - top) / height, 0, 1)];
}

export function scrubbing(count: number): DOMAttributes<HTMLElement> {
  const scrub = (event: PointerEvent<HTMLElement>): void => {
    const share = shareOf(event);
    if (share) showFrame(Math.min(count - 1, Math.floor(share[0] * count)));
  };
  return { onPointerDown: scrub, onPointerMove: scrub };
}

export function leftOf(frame: number, count: number): string {
  return `${(100 * (frame + 0.5)) / count}%`;
}

export function FrameCursor({ count }: { count: number }): ReactElement {
  return (
    <span
      className="series-cursor"
      style={{
        left: leftOf(
          usePlayer((state) => state.frame),
          count,
        ),
      }}
    />
  );
}
