import { create } from 'zustand';
import type { Plane } from '../../../src-shared/view/slice.js';
import type { Space } from '../../../src-shared/view/study.js';
import { DEFAULT_VIEW_SETTINGS, type ViewSettings, type Window } from '../../../src-shared/view/view.js';
import { type Camera, FITTED, zoomed } from './camera.js';

/** The views that share the end of a colour scale. */
export type ScaleFamily = 'difference' | 'mu' | 'magnitude';

export const OVERLAY_ROLES = ['templateLabels', 'referenceLabels', 'templateMask', 'referenceMask'] as const;
export type OverlayRole = (typeof OVERLAY_ROLES)[number];

/** How things are drawn, alike in every pane so that panes can be compared. */
export interface Look extends Omit<ViewSettings, 'colourMap' | 'colourBlindSafe' | 'limit'> {
  limits: Partial<Record<ScaleFamily, number>>;
  /** Cells along the longer side of an adaptive mesh. */
  adaptiveCells: number;
  hiddenOverlays: OverlayRole[];
}

const { tiles, swipe, meshCells, arrowCount, time, threshold, opacity } = DEFAULT_VIEW_SETTINGS;

export const DEFAULT_LOOK: Look = {
  // A transported image always looks like the reference, so it would make every comparison look right.
  compare: 'auto',
  tiles,
  swipe,
  meshCells,
  arrowCount,
  arrowParts: 'auto',
  time,
  threshold,
  opacity,
  limits: {},
  adaptiveCells: 40,
  hiddenOverlays: [],
};

export const useLook = create<Look>(() => DEFAULT_LOOK);

export function setWindow(space: Space, window: Window | undefined): void {
  useLook.setState({ [`${space}Window`]: window });
}

export function setLimit(family: ScaleFamily, limit: number | undefined): void {
  useLook.setState(({ limits }) => ({ limits: { ...limits, [family]: limit } }));
}

type Cameras = Record<Plane, Camera>;

/** Panes of one plane share their pan, and all share the zoom. */
export const useCameras = create<Cameras>(() => ({ axial: FITTED, coronal: FITTED, sagittal: FITTED }));

export function setCamera(plane: Plane, camera: Camera): void {
  useCameras.setState(({ axial, coronal, sagittal }) => ({
    axial: { ...axial, zoom: camera.zoom },
    coronal: { ...coronal, zoom: camera.zoom },
    sagittal: { ...sagittal, zoom: camera.zoom },
    [plane]: camera,
  }));
}

export const ZOOM_STEP = 1.25;

export function zoomBy(factor: number): void {
  setCamera('axial', zoomed(useCameras.getState().axial, factor));
}

export function fitToPanes(): void {
  useCameras.setState(useCameras.getInitialState());
}
