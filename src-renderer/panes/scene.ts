// A view at its place in a pane, and what the pointer and the keyboard can both do to it.
import { moveToSlice, planeToWorld, sliceOf, worldToPlane } from '../../src-shared/view/slice.js';
import type { PlaneBox, RenderedView } from '../../src-shared/view/view.js';
import { type Grid, type WorldPoint, gridCentre } from '../../src-solver/image/grid.js';
import { setCrosshair, useCrosshair } from '../state/panes/cursor-store.js';
import type { Surface } from '../state/panes/tool-store.js';
import {
  type Frame,
  type Placement,
  type Point,
  clamp,
  fromScreen,
  panned,
  toScreen,
  zoomed,
} from '../state/panes/camera.js';
import { setCamera, useCameras } from '../state/panes/view-store.js';

export interface Scene {
  view: RenderedView;
  grid: Grid;
  frame: Frame;
  placement: Placement;
  /** The part of the slice's plane that the pane shows. */
  visible: PlaneBox;
}

export function surfaceOf({ view: { space, slice } }: Scene): Surface {
  return { space, plane: slice.plane, index: slice.index };
}

export function screenPointOf({ view, placement }: Scene, point: WorldPoint): Point {
  return toScreen(placement, worldToPlane(view.slice, point));
}

export function isOverImage({ view: { slice }, placement }: Scene, onScreen: Point): boolean {
  const [x, y] = fromScreen(placement, onScreen);
  return x >= 0 && y >= 0 && x <= slice.widthMm && y <= slice.heightMm;
}

/** The nearest point of the slice. */
export function worldPointAt({ view: { slice }, placement }: Scene, onScreen: Point): WorldPoint {
  const [x, y] = fromScreen(placement, onScreen);
  return planeToWorld(slice, [clamp(x, 0, slice.widthMm), clamp(y, 0, slice.heightMm)]);
}

export function crosshairOf({ view, grid }: Scene): WorldPoint {
  return useCrosshair.getState().points[view.space] ?? gridCentre(grid);
}

export function panBy({ view: { slice }, frame, placement: { scale } }: Scene, [dx, dy]: Point): void {
  setCamera(slice.plane, panned(useCameras.getState()[slice.plane], frame, [dx / scale, dy / scale]));
}

export function zoomAt({ view: { slice }, frame, placement }: Scene, factor: number, onScreen: Point): void {
  const about = { frame, fixed: fromScreen(placement, onScreen) };
  setCamera(slice.plane, zoomed(useCameras.getState()[slice.plane], factor, about));
}

/** `choose` is given the crosshair's slice, since the picture may still be catching up with it. */
export function showSlice(scene: Scene, choose: (index: number) => number): void {
  const point = crosshairOf(scene);
  const slice = sliceOf(scene.grid, scene.view.slice.plane, point);
  if (slice.count > 1) setCrosshair(scene.view.space, moveToSlice(slice, point, choose(slice.index)));
}

export function scrollSlices(scene: Scene, steps: number): void {
  showSlice(scene, (index) => index + steps);
}
