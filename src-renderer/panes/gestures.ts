// What a press of the pointer starts, by tool and button.
import { isOnSlice, planeToWorld, snapToVoxel } from '../../src-shared/view/slice.js';
import type { Space } from '../../src-shared/view/study.js';
import { VIEWS, type Window } from '../../src-shared/view/view.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import { SPACES } from '../state/inputs-store.js';
import { setCrosshair } from '../state/panes/cursor-store.js';
import { handlesOf } from '../measure/handles.js';
import { useMeasurements } from '../state/measurements-store.js';
import { addPoint, draftOn, finishDraft, useTool } from '../state/panes/tool-store.js';
import { type Point, fromScreen } from '../state/panes/camera.js';
import { pressBrush } from './brush.js';
import { type Scene, isOverImage, panBy, screenPointOf, surfaceOf, worldPointAt } from './scene.js';
import { setWindow } from '../state/panes/view-store.js';

export interface Gesture {
  move?(scene: Scene, at: Point): void;
  end?(scene: Scene, at: Point): void;
  cancel?(): void;
}

const CLICK_SLACK_PX = 4;
const REACH_PX = 8;
/** A drag of this length doubles the window's width, or moves its level by one width. */
const WINDOW_DRAG_PX = 200;
const [MIDDLE_BUTTON, RIGHT_BUTTON] = [1, 2];

function within(reach: number, a: Point, b: Point): boolean {
  return Math.hypot(a[0] - b[0], a[1] - b[1]) <= reach;
}

function pointCrosshair(scene: Scene, at: Point): void {
  setCrosshair(scene.view.space, snapToVoxel(scene.grid, worldPointAt(scene, at)));
}

function panOrClick(start: Point, click?: Gesture['end']): Gesture {
  let last = start;
  return {
    move(scene, at) {
      if (last === start && within(CLICK_SLACK_PX, start, at)) return;
      panBy(scene, [at[0] - last[0], at[1] - last[1]]);
      last = at;
    },
    end(scene, at) {
      if (last === start && isOverImage(scene, at)) click?.(scene, at);
    },
  };
}

function draggedWindow({ low, high }: Window, [dx, dy]: Point): Window {
  const width = (high - low) * 2 ** (dx / WINDOW_DRAG_PX);
  const level = (low + high) / 2 + ((high - low) * dy) / WINDOW_DRAG_PX;
  return { low: level - width / 2, high: level + width / 2 };
}

function adjustWindows({ view }: Scene, start: Point): Gesture {
  const isRead = (space: Space): boolean => VIEWS[view.kind].settings.includes(`${space}Window`);
  return {
    move(_scene, at) {
      for (const space of SPACES.filter(isRead)) {
        const window = view.windows[space];
        if (window) setWindow(space, draggedWindow(window, [at[0] - start[0], at[1] - start[1]]));
      }
    },
  };
}

/** Two corners or ends, by one drag or by two clicks. */
function drawFromTo(scene: Scene, start: Point): Gesture {
  const first = draftOn(surfaceOf(scene))?.points[0];
  const anchor = first ? screenPointOf(scene, first) : start;
  if (!first) addPoint(surfaceOf(scene), worldPointAt(scene, start));
  return {
    end(latest, at) {
      const stillDrawing = draftOn(surfaceOf(latest));
      if (stillDrawing && !within(CLICK_SLACK_PX, anchor, at)) addPoint(surfaceOf(latest), worldPointAt(latest, at));
    },
  };
}

/** A click on the first vertex, or a second click on the last, closes the polygon. */
function addVertex(scene: Scene, at: Point): void {
  const points = draftOn(surfaceOf(scene))?.points ?? [];
  const ends = points.length > 0 ? [points[0], points[points.length - 1]] : [];
  if (ends.some((end) => within(REACH_PX, screenPointOf(scene, end), at))) finishDraft();
  else addPoint(surfaceOf(scene), worldPointAt(scene, at));
}

function dragHandle(scene: Scene, start: Point): Gesture | undefined {
  const handle = handlesOf(useMeasurements.getState(), scene.view.space, scene.view.slice.plane).findLast(
    ({ point }) => isOnSlice(scene.view.slice, point) && within(REACH_PX, screenPointOf(scene, point), start),
  );
  return handle && { move: (latest, at) => handle.moveTo(worldPointAt(latest, at)) };
}

/** A stroke stays on the slice that it began on, and may run off the image's edge. */
function paint(scene: Scene, start: Point, reversed: boolean): Gesture {
  const pointAt = ({ placement }: Scene, at: Point): WorldPoint =>
    planeToWorld(scene.view.slice, fromScreen(placement, at));
  const stroke = pressBrush(scene, pointAt(scene, start), reversed);
  return { move: (latest, at) => stroke?.extend(pointAt(latest, at)), end: stroke?.finish, cancel: stroke?.cancel };
}

export function startGesture(
  scene: Scene,
  at: Point,
  press: { button: number; shiftKey: boolean; altKey: boolean },
): Gesture {
  const { tool } = useTool.getState();
  if (press.button === MIDDLE_BUTTON) return panOrClick(at);
  if (press.button === RIGHT_BUTTON || tool === 'window') return adjustWindows(scene, at);
  if (press.shiftKey) return { move: pointCrosshair, end: pointCrosshair };
  if (tool === 'navigate') return dragHandle(scene, at) ?? panOrClick(at, pointCrosshair);
  if (tool === 'mask') return paint(scene, at, press.altKey);
  if (tool === 'polygon') return panOrClick(at, addVertex);
  if (tool === 'landmark')
    return panOrClick(at, (latest, end) => addPoint(surfaceOf(latest), worldPointAt(latest, end)));
  return drawFromTo(scene, at);
}
