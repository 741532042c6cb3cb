import { type ReactElement, type RefObject, useEffect, useRef, useState } from 'react';
import { MASK_COLOURS } from '../../src-shared/annotations/label-colours.js';
import { isOnSlice } from '../../src-shared/view/slice.js';
import { brushDiameter, useMaskEditor } from '../state/mask-store.js';
import type { Point } from '../state/panes/camera.js';
import { type Scene, screenPointOf } from './scene.js';
import { positionIn } from './use-wheel.js';

/** Where the pointer is in the element's parent, since the element itself lets it through. */
function usePointerOver(ref: RefObject<Element | null>): Point | undefined {
  const [pointer, setPointer] = useState<Point>();
  useEffect(() => {
    const [parent, stop] = [ref.current?.parentElement, new AbortController()];
    parent?.addEventListener('pointermove', (event) => setPointer(positionIn(parent, event)), { signal: stop.signal });
    parent?.addEventListener('pointerleave', () => setPointer(undefined), { signal: stop.signal });
    return () => stop.abort();
  }, [ref]);
  return pointer;
}

/** The strokes that the picture does not have yet, and the brush's outline at the pointer. */
export function BrushMarks({ scene }: { scene: Scene }): ReactElement {
  const ref = useRef<SVGSVGElement>(null);
  const pointer = usePointerOver(ref);
  const { wet, size, picking } = useMaskEditor();
  const { view, placement } = scene;
  const here = wet.filter(
    ({ space, edit }) =>
      space === view.space && edit.plane === view.slice.plane && isOnSlice(view.slice, edit.points[0]),
  );
  return (
    <svg ref={ref} className="layer marks" aria-hidden>
      {here.map(({ space, edit }, at) => (
        <path
          key={at}
          className="wet-stroke"
          d={`M${edit.points.map((point) => screenPointOf(scene, point)).join('L')}h0`}
          stroke={edit.erase ? 'var(--stage)' : MASK_COLOURS[space]}
          strokeWidth={edit.diameter * placement.scale}
        />
      ))}
      {pointer && !picking && (
        <circle
          className="brush"
          cx={pointer[0]}
          cy={pointer[1]}
          r={(brushDiameter(size, scene) * placement.scale) / 2}
        />
      )}
    </svg>
  );
}
