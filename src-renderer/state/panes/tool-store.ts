import { create } from 'zustand';
import type { Region } from '../../../src-shared/measure/measurements.js';
import type { Plane } from '../../../src-shared/view/slice.js';
import type { Space } from '../../../src-shared/view/study.js';
import type { WorldPoint } from '../../../src-solver/image/grid.js';
import { borrowPane, returnPane, useLayout } from './layout-store.js';
import { kindOnShow } from './pane-content.js';
import { useMaskEditor } from '../mask-store.js';
import { showInspector, useShell } from '../shell-store.js';
import { addRegion, placeLandmark, useMeasurements } from '../measurements-store.js';

export type DrawingTool = Region['shape'] | 'line';
export type Tool = 'navigate' | 'window' | 'landmark' | 'mask' | DrawingTool;

/** A shape that is being drawn. */
export interface Draft {
  shape: DrawingTool;
  space: Space;
  plane: Plane;
  /** The index of its slice. */
  index: number;
  points: WorldPoint[];
  /** Where the next point would go. */
  next: WorldPoint;
}

export type Surface = Pick<Draft, 'space' | 'plane' | 'index'>;

export const useTool = create<{ tool: Tool; draft?: Draft }>(() => ({ tool: 'navigate' }));

/** Also brings up what the tool works on, and puts away what the last one brought up. */
export function chooseTool(tool: Tool): void {
  useTool.setState({ tool, draft: undefined });
  useMaskEditor.setState({ range: undefined, picking: false });
  returnPane();
  if (tool === 'landmark' && useLayout.getState().layout !== 'one') borrowPane('template', kindOnShow);
  if (tool === 'mask') {
    borrowPane(useMaskEditor.getState().space, kindOnShow);
    showInspector('mask');
  } else if (useShell.getState().inspectorTab === 'mask') useShell.setState({ inspectorTab: 'result' });
}

export function chooseMask(space: Space): void {
  useMaskEditor.setState({ space });
  chooseTool('mask');
}

export function draftOn(surface: Surface, draft: Draft | undefined = useTool.getState().draft): Draft | undefined {
  const same = draft?.space === surface.space && draft.plane === surface.plane && draft.index === surface.index;
  return same ? draft : undefined;
}

export function dropDraft(): void {
  useTool.setState({ draft: undefined });
}

/** Keeps the draft if it has enough points. */
export function finishDraft(): void {
  const { draft } = useTool.getState();
  if (!draft || draft.points.length < (draft.shape === 'polygon' ? 3 : 2)) return;
  const { shape, space, plane, points } = draft;
  if (shape === 'line') useMeasurements.setState({ line: { space, from: points[0], to: points[1] } });
  else addRegion({ shape, space, plane, points });
  dropDraft();
  showInspector('measure');
}

/** Gives the present tool a point, from the pointer or from the keyboard. */
export function addPoint(surface: Surface, point: WorldPoint): void {
  const { tool } = useTool.getState();
  if (tool === 'navigate' || tool === 'window' || tool === 'mask') return;
  if (tool === 'landmark') {
    placeLandmark(surface.space, point);
    return showInspector('measure');
  }
  const points = [...(draftOn(surface)?.points ?? []), point];
  useTool.setState({ draft: { ...surface, shape: tool, points, next: point } });
  if (tool !== 'polygon') finishDraft();
}

export function aimDraft(surface: Surface, next: WorldPoint): void {
  const draft = draftOn(surface);
  if (draft) useTool.setState({ draft: { ...draft, next } });
}
