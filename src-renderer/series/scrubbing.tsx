// The cuts and the plot give each frame an equal share of their width.
import type { DOMAttributes, PointerEvent, ReactElement } from 'react';
import { clamp } from '../state/panes/camera.js';
import { showFrame, usePlayer } from '../state/series-store.js';

/** Props that make a press, and the drag that follows it, choose the frame. */
export function scrubbing(count: number): DOMAttributes<HTMLElement> {
  const scrub = ({ currentTarget: element, pointerId, clientX, type, button }: PointerEvent<HTMLElement>): void => {
    if (type === 'pointerdown' && button === 0) element.setPointerCapture(pointerId);
    if (!element.hasPointerCapture(pointerId)) return;
    const { left, width } = element.getBoundingClientRect();
    showFrame(clamp(Math.floor((count * (clientX - left)) / width), 0, count - 1));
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
