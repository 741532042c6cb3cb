// A focused pane does by keyboard all that the pointer does.
import { snapToVoxel } from '../../src-shared/view/slice.js';
import { add, scale } from '../../src-solver/image/matrix.js';
import { clearCrosshair, setCrosshair, setHover } from '../state/panes/cursor-store.js';
import { addPoint, aimDraft, chooseTool, draftOn, dropDraft, finishDraft, useTool } from '../state/panes/tool-store.js';
import type { Point } from '../state/panes/camera.js';
import { pressBrush } from './brush.js';
import { type Scene, crosshairOf, panBy, screenPointOf, scrollSlices, surfaceOf, zoomAt } from './scene.js';
import { ZOOM_STEP, fitToPanes } from '../state/panes/view-store.js';

const ARROWS: Record<string, Point> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const LONG_STEP = 10;
const PAN_STEP_PX = 24;

function stepCrosshair(scene: Scene, [columns, rows]: Point): void {
  const { slice, space } = scene.view;
  const across = scale(slice.right, (columns * slice.widthMm) / slice.columns);
  const down = scale(slice.down, (rows * slice.heightMm) / slice.rows);
  const point = snapToVoxel(scene.grid, add(crosshairOf(scene), add(across, down)));
  setHover(undefined);
  setCrosshair(space, point);
  aimDraft(surfaceOf(scene), point);
}

/** A second press on the same spot closes a polygon. */
function placePoint(scene: Scene): void {
  const point = crosshairOf(scene);
  if (useTool.getState().tool === 'mask') return pressBrush(scene, point, false)?.finish();
  const last = draftOn(surfaceOf(scene))?.points.at(-1);
  if (last?.every((value, axis) => value === point[axis])) finishDraft();
  else addPoint(surfaceOf(scene), point);
}

function backOut({ view }: Scene): void {
  const { draft, tool } = useTool.getState();
  if (draft) dropDraft();
  else if (tool !== 'navigate') chooseTool('navigate');
  else if (view.slice.count === 1) clearCrosshair();
}

type KeyPress = Pick<KeyboardEvent, 'key' | 'shiftKey' | 'altKey' | 'ctrlKey' | 'metaKey'>;

/** What a key does, if anything. */
export function keyAction(scene: Scene, press: KeyPress): (() => void) | undefined {
  if (press.ctrlKey || press.metaKey) return undefined;
  const step = press.shiftKey ? LONG_STEP : 1;
  if (Object.hasOwn(ARROWS, press.key)) {
    const [x, y] = ARROWS[press.key];
    if (press.altKey) return () => panBy(scene, [-x * PAN_STEP_PX, -y * PAN_STEP_PX]);
    return () => stepCrosshair(scene, [x * step, y * step]);
  }
  const zoom = (factor: number) => (): void => zoomAt(scene, factor, screenPointOf(scene, crosshairOf(scene)));
  const actions: Record<string, () => void> = {
    '+': zoom(ZOOM_STEP),
    '=': zoom(ZOOM_STEP),
    '-': zoom(1 / ZOOM_STEP),
    0: fitToPanes,
    PageUp: () => scrollSlices(scene, step),
    PageDown: () => scrollSlices(scene, -step),
    Enter: () => placePoint(scene),
    Escape: () => backOut(scene),
  };
  return actions[press.key];
}
