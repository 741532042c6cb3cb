import { type DOMAttributes, type RefObject, useRef } from 'react';
import { snapToVoxel } from '../../src-shared/view/slice.js';
import { setHover } from '../state/panes/cursor-store.js';
import { aimDraft } from '../state/panes/tool-store.js';
import { type Gesture, startGesture } from './gestures.js';
import { keyAction } from './pane-keys.js';
import { type Scene, isOverImage, scrollSlices, surfaceOf, worldPointAt, zoomAt } from './scene.js';
import { positionIn, useWheel } from './use-wheel.js';

/** The handlers to spread on a pane's viewport. */
export function usePaneInput(ref: RefObject<HTMLElement | null>, scene: Scene | undefined): DOMAttributes<HTMLElement> {
  const gesture = useRef<Gesture>(undefined);
  useWheel(
    ref,
    scene && {
      slices: scene.view.slice.count,
      zoom: (factor, onScreen) => zoomAt(scene, factor, onScreen),
      scroll(steps) {
        setHover(undefined);
        scrollSlices(scene, steps);
      },
    },
  );
  if (!scene) return {};
  return {
    onPointerDown(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      gesture.current = startGesture(scene, positionIn(event.currentTarget, event), event);
    },
    onPointerMove(event) {
      const at = positionIn(event.currentTarget, event);
      const point = worldPointAt(scene, at);
      gesture.current?.move?.(scene, at);
      aimDraft(surfaceOf(scene), point);
      const probing = !gesture.current && isOverImage(scene, at);
      setHover(probing ? { space: scene.view.space, point: snapToVoxel(scene.grid, point) } : undefined);
    },
    onPointerUp(event) {
      gesture.current?.end?.(scene, positionIn(event.currentTarget, event));
      gesture.current = undefined;
    },
    onPointerCancel() {
      gesture.current?.cancel?.();
      gesture.current = undefined;
    },
    onPointerLeave: () => setHover(undefined),
    onContextMenu: (event) => event.preventDefault(),
    onKeyDown(event) {
      const action = keyAction(scene, event);
      if (action) event.preventDefault();
      action?.();
    },
  };
}
