import { type KeyboardEvent, type PointerEvent, type ReactElement, useRef } from 'react';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import { dragged, turned } from '../../src-shared/view/placement.js';
import { type Plane, type PlanePoint, moveToSlice, planeToWorld, sliceOf } from '../../src-shared/view/slice.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import { Slider } from '../controls/slider.js';
import { useEngine } from '../engine/use-engine.js';
import { LayerCanvas } from '../pictures/picture.js';
import { PLANE_LABELS } from '../state/panes/layout-store.js';
import '../pictures/picture.css';

/** Along the longer side: sharp enough, and quick enough to follow the pointer. */
const MOST_PIXELS = 480;
/** The ring's radius, as a share of the slice's shorter side. */
const RING = 0.46;
/** One press of an arrow key: a share of the slice's width, or degrees. Shift makes it ten times that. */
const KEY_STEP = { move: 0.004, turn: 1 };

const ARROWS: Record<string, PlanePoint> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface Props {
  template: ImageInfo;
  reference: ImageInfo;
  plane: Plane;
  through: WorldPoint;
  placement: Affine;
  setThrough(point: WorldPoint): void;
  setPlacement(placement: Affine): void;
}

interface Drag {
  from: PlanePoint;
  placement: Affine;
  turns: boolean;
}

/** One slice of the reference, on which the template is dragged and turned. */
export function PlacementPane({
  template,
  reference,
  plane,
  through,
  placement,
  setThrough,
  setPlacement,
}: Props): ReactElement {
  const slice = sliceOf(reference.grid, plane, through);
  const { widthMm, heightMm, letters } = slice;
  const images = { template: template.id, reference: reference.id };
  const { value: view, pending } = useEngine('renderPlacement', {
    ...images,
    placement,
    plane,
    through,
    maxPixels: MOST_PIXELS,
  });
  const drag = useRef<Drag>(undefined);
  const [x, y] = [widthMm / 2, heightMm / 2];
  const [pivot, radius] = [planeToWorld(slice, [x, y]), RING * Math.min(widthMm, heightMm)];

  function pointOf({ currentTarget, clientX, clientY }: PointerEvent): PlanePoint {
    const box = currentTarget.getBoundingClientRect();
    return [((clientX - box.left) / box.width) * widthMm, ((clientY - box.top) / box.height) * heightMm];
  }

  function begin(event: PointerEvent): void {
    if (event.button !== 0) return;
    drag.current = { from: pointOf(event), placement, turns: event.altKey || event.target instanceof SVGCircleElement };
    event.currentTarget.setPointerCapture(event.pointerId);
  }

  function follow(event: PointerEvent): void {
    if (!drag.current) return;
    const [{ from, placement: before, turns }, to] = [drag.current, pointOf(event)];
    const bearing = (point: PlanePoint): number => (180 / Math.PI) * Math.atan2(point[1] - y, point[0] - x);
    setPlacement(
      turns
        ? turned(before, slice, pivot, bearing(to) - bearing(from))
        : dragged(before, slice, [to[0] - from[0], to[1] - from[1]]),
    );
  }

  function nudge(event: KeyboardEvent): void {
    if (!Object.hasOwn(ARROWS, event.key)) return;
    event.preventDefault();
    const [across, down] = ARROWS[event.key].map((sign) => sign * (event.shiftKey ? 10 : 1));
    const step = KEY_STEP.move * widthMm;
    setPlacement(
      event.altKey
        ? turned(placement, slice, pivot, (across + down) * KEY_STEP.turn)
        : dragged(placement, slice, [across * step, down * step]),
    );
  }

  const aspect = widthMm / heightMm;
  return (
    <div className="stack">
      <div className="fitted-picture placement-stage" aria-busy={pending}>
        <span
          className="placement-slice"
          role="application"
          aria-label={letters ? `${PLANE_LABELS[plane]} placement` : 'Placement of the template'}
          tabIndex={0}
          style={{ aspectRatio: aspect, width: `min(100cqw, 100cqh * ${aspect})` }}
          onPointerDown={begin}
          onPointerMove={follow}
          onLostPointerCapture={() => (drag.current = undefined)}
          onKeyDown={nudge}
        >
          {view && <LayerCanvas layer={view.layers[0]} />}
          <svg className="layer" viewBox={`0 0 ${widthMm} ${heightMm}`} aria-hidden>
            <circle className="placement-grip" cx={x} cy={y} r={radius} />
            <circle className="placement-ring" cx={x} cy={y} r={radius} />
          </svg>
        </span>
        {letters &&
          Object.entries(letters).map(([side, text]) => (
            <b key={side} className="placement-letter" data-side={side}>
              {text}
            </b>
          ))}
      </div>
      {letters && (
        <Slider
          label={`${PLANE_LABELS[plane]} slice`}
          {...{ min: 0, max: slice.count - 1, value: slice.index }}
          valueText={`${slice.index + 1} / ${slice.count}`}
          onChange={(index) => setThrough(moveToSlice(slice, through, index))}
        />
      )}
    </div>
  );
}
