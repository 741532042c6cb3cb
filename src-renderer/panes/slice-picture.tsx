import type { CSSProperties, PointerEvent, ReactElement } from 'react';
import type { Layer } from '../../src-shared/view/view.js';
import { clamp } from '../state/panes/camera.js';
import { useFlicker } from '../state/panes/flicker-store.js';
import { LayerCanvas, Shapes } from '../pictures/picture.js';
import type { Scene } from './scene.js';
import { useLook } from '../state/panes/view-store.js';

/** From this many screen pixels to a voxel, voxels are drawn as the squares that they are. */
const SQUARE_FROM = 5;
/** On a smaller picture, lines of full weight would hide the colours beneath them. */
const FULL_WEIGHT_FROM_PX = 400;

function dragEdge(event: PointerEvent<HTMLElement>): void {
  const edge = event.currentTarget;
  const slice = edge.parentElement?.getBoundingClientRect();
  if (!slice || !edge.hasPointerCapture(event.pointerId)) return;
  useLook.setState({ swipe: clamp((event.clientX - slice.left) / slice.width, 0, 1) });
}

function grabEdge(event: PointerEvent<HTMLElement>): void {
  event.stopPropagation();
  event.currentTarget.setPointerCapture(event.pointerId);
}

function Swiped({ layer }: { layer: Layer }): ReactElement {
  const edge = `${100 * useLook((state) => state.swipe)}%`;
  return (
    <>
      <LayerCanvas layer={layer} style={{ clipPath: `inset(0 0 0 ${edge})` }} />
      <div className="swipe-edge" style={{ left: edge }} onPointerDown={grabEdge} onPointerMove={dragEdge} />
    </>
  );
}

function Flickering({ layer }: { layer: Layer }): ReactElement {
  const flipped = useFlicker((state) => state.flipped);
  return <LayerCanvas layer={layer} style={{ visibility: flipped ? 'visible' : 'hidden' }} />;
}

export function SlicePicture({ scene }: { scene: Scene }): ReactElement {
  const { view, placement } = scene;
  const [first, second] = view.layers;
  const [left, top] = placement.offset;
  const [width, height] = [view.slice.widthMm * placement.scale, view.slice.heightMm * placement.scale];
  const square = Math.min(width / view.slice.columns, height / view.slice.rows) >= SQUARE_FROM;
  const lineWeight = clamp(Math.max(width, height) / FULL_WEIGHT_FROM_PX, 0.5, 1);
  const style = {
    left,
    top,
    width,
    height,
    imageRendering: square ? 'pixelated' : 'auto',
    '--line-weight': lineWeight,
  };
  return (
    <div className="slice" style={style as CSSProperties}>
      {first && <LayerCanvas layer={first} />}
      {view.kind === 'swipe' && <Swiped layer={second} />}
      {view.kind === 'flicker' && <Flickering layer={second} />}
      {view.shapes.length > 0 && <Shapes view={view} />}
    </div>
  );
}
