// One frame, before or after. The two share a camera: the wheel zooms, a drag pans, and a click moves the cut.
import { type PointerEvent, type ReactElement, useRef } from 'react';
import type { Slice } from '../../src-shared/view/slice.js';
import { nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import type { Answer } from '../engine/use-engine.js';
import { useSize } from '../panes/use-size.js';
import { positionIn, useWheel } from '../panes/use-wheel.js';
import { ScaleBar } from '../pictures/legend.js';
import { LayerCanvas } from '../pictures/picture.js';
import { FITTED, type Frame, type Point, clamp, fromScreen, panned, place, zoomed } from '../state/panes/camera.js';
import { usePlayer } from '../state/series-store.js';
import { type SampledFrame, useLayer } from './use-pictures.js';
import type { Shown } from './use-shown.js';
import { capitalised, faultOf, remarkOn } from './wording.js';

/** A press that moves less than this many pixels is a click. */
const CLICK_PX = 4;

export interface SideProps<Value> {
  shown: Shown;
  side: 'before' | 'after';
  answer: Answer<Value>;
}

function framingOf(slice: Slice | undefined): Frame {
  const whole = { left: 0, top: 0, width: slice?.widthMm ?? 1, height: slice?.heightMm ?? 1 };
  return { slice: whole, subject: whole };
}

export function FramePicture({ shown, side, answer: { value, error } }: SideProps<SampledFrame>): ReactElement {
  const { frame, line, camera } = usePlayer();
  const ref = useRef<HTMLDivElement>(null);
  const press = useRef<{ from: Point; camera: typeof camera; isDrag: boolean }>(undefined);
  const layer = useLayer(value, side, shown.info.window);
  const framing = framingOf(value?.slice);
  const placement = place(camera, framing, { left: 0, top: 0, ...useSize(ref) });
  useWheel(ref, {
    slices: shown.slices,
    zoom: (factor, onScreen) =>
      usePlayer.setState({
        camera: zoomed(camera, factor, { frame: framing, fixed: fromScreen(placement, onScreen) }),
      }),
    scroll: (steps) => usePlayer.setState({ index: clamp(shown.view.index + steps, 0, shown.slices - 1) }),
  });

  function onPointerDown(event: PointerEvent<HTMLElement>): void {
    event.currentTarget.setPointerCapture(event.pointerId);
    press.current = { from: positionIn(event.currentTarget, event), camera, isDrag: false };
  }
  function onPointerMove(event: PointerEvent<HTMLElement>): void {
    if (!press.current || !event.currentTarget.hasPointerCapture(event.pointerId)) return;
    const [dx, dy] = positionIn(event.currentTarget, event).map((at, axis) => at - press.current!.from[axis]);
    if ((press.current.isDrag ||= Math.hypot(dx, dy) >= CLICK_PX))
      usePlayer.setState({
        camera: panned(press.current.camera, framing, [dx / placement.scale, dy / placement.scale]),
      });
  }
  function onClick(): void {
    if (!layer || !press.current || press.current.isDrag) return;
    const [x, y] = fromScreen(placement, press.current.from);
    const at = line.runs === 'down' ? x / framing.slice.width : y / framing.slice.height;
    if (at >= 0 && at <= 1) usePlayer.setState({ line: { ...line, at } });
  }

  const [left, top] = placement.offset;
  const [width, height] = [framing.slice.width * placement.scale, framing.slice.height * placement.scale];
  const map = side === 'after' ? shown.series?.frames[frame] : undefined;
  const awaited = side === 'after' && !shown.view.maps && `Press Align to see the ${nounOf(shown.view.input)}s here.`;
  return (
    <div className="series-picture">
      <header>
        <h2>{capitalised(side)}</h2>
        {map && <span data-caution={!!faultOf(map)}>{remarkOn(map)}</span>}
        {side === 'before' && value && placement.scale > 0 && (
          <ScaleBar unit={value.slice.unit} scale={placement.scale} />
        )}
      </header>
      <div
        ref={ref}
        className="series-viewport"
        {...{ onPointerDown, onPointerMove, onClick }}
        onDoubleClick={() => usePlayer.setState({ camera: FITTED })}
      >
        {layer && (
          <>
            <div className="series-slice" style={{ left, top, width, height }}>
              <LayerCanvas layer={layer} />
              <span
                className="series-line"
                data-runs={line.runs}
                style={{ [line.runs === 'down' ? 'left' : 'top']: `${100 * line.at}%` }}
              />
            </div>
            {Object.entries(value?.slice.letters ?? {}).map(([edge, letters]) => (
              <span key={edge} className={`letter letter-${edge}`}>
                {letters}
              </span>
            ))}
          </>
        )}
        {(error ?? awaited) && <p className="series-message">{error ?? awaited}</p>}
      </div>
    </div>
  );
}
