// Where a slice lies in a pane. One camera serves all panes, so it is relative to each slice's own subject.
import type { PlaneBox } from '../../../src-shared/view/view.js';

export type Box = PlaneBox;
export type Point = readonly [x: number, y: number];

/** In the slice's own units. */
export interface Frame {
  slice: Box;
  /** The part of it that is worth fitting. */
  subject: Box;
}

export interface Camera {
  /** 1 fits the subject to the pane. */
  zoom: number;
  /** The point in the middle of the pane, in shares of the subject's width and height. */
  focus: Point;
}

/** screen = offset + scale · plane, in CSS pixels. */
export interface Placement {
  scale: number;
  offset: Point;
}

export const FITTED: Camera = { zoom: 1, focus: [0.5, 0.5] };

const ZOOM_RANGE = [0.125, 256] as const;

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** `room` is the part of the pane that a fitted subject may fill. */
export function place({ zoom, focus }: Camera, { subject }: Frame, room: Box): Placement {
  const scale = zoom * Math.min(room.width / subject.width, room.height / subject.height);
  return {
    scale,
    offset: [
      room.left + room.width / 2 - scale * (subject.left + focus[0] * subject.width),
      room.top + room.height / 2 - scale * (subject.top + focus[1] * subject.height),
    ],
  };
}

export function toScreen({ scale, offset }: Placement, point: readonly number[]): Point {
  return [offset[0] + scale * point[0], offset[1] + scale * point[1]];
}

export function fromScreen({ scale, offset }: Placement, [x, y]: Point): Point {
  return [(x - offset[0]) / scale, (y - offset[1]) / scale];
}

/** Moves the slice by a distance in its own units. It cannot be lost off the pane. */
export function panned({ zoom, focus }: Camera, { slice, subject }: Frame, [dx, dy]: Point): Camera {
  const x = clamp(subject.left + focus[0] * subject.width - dx, slice.left, slice.left + slice.width);
  const y = clamp(subject.top + focus[1] * subject.height - dy, slice.top, slice.top + slice.height);
  return { zoom, focus: [(x - subject.left) / subject.width, (y - subject.top) / subject.height] };
}

/** Zooms so that `fixed`, a point of the slice, stays where it is on the screen. */
export function zoomed(camera: Camera, factor: number, about?: { frame: Frame; fixed: Point }): Camera {
  const zoom = clamp(camera.zoom * factor, ...ZOOM_RANGE);
  if (!about) return { ...camera, zoom };
  const { frame, fixed } = about;
  const { subject } = frame;
  const share = camera.zoom / zoom - 1;
  const fromFocus = [
    fixed[0] - subject.left - camera.focus[0] * subject.width,
    fixed[1] - subject.top - camera.focus[1] * subject.height,
  ];
  return panned({ ...camera, zoom }, frame, [share * fromFocus[0], share * fromFocus[1]]);
}
