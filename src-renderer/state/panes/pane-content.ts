// From what a pane is set to show, to what it asks of the engine.
import type { RunId } from '../../../src-shared/protocol/runs.js';
import { sliceOf } from '../../../src-shared/view/slice.js';
import type { Space } from '../../../src-shared/view/study.js';
import { VIEWS, type ViewKind, type ViewSpec, spaceOf } from '../../../src-shared/view/view.js';
import type { Grid, WorldPoint } from '../../../src-solver/image/grid.js';
import { methodOf, presentationOf } from '../../../src-solver/methods/catalogue.js';
import type { MethodName } from '../../../src-solver/contract/options.js';
import type { MapName } from '../../../src-solver/contract/registration.js';
import { type Run, selectedRun, useRuns } from '../runs-store.js';
import type { OverlayStyle, Pane, PaneKind } from './layout-store.js';
import type { Look, ScaleFamily } from './view-store.js';

export interface ShownRun {
  id?: RunId;
  method?: MethodName;
  /** Absent while the run is being solved. */
  maps?: readonly MapName[];
}

export const SCALE_FAMILIES: Partial<Record<PaneKind, ScaleFamily>> = {
  'difference-before': 'difference',
  'difference-after': 'difference',
  mesh: 'mu',
  mu: 'mu',
  magnitude: 'magnitude',
};

/** What a pane shows until there is a result. */
const STAND_INS: Partial<Record<PaneKind, ViewKind>> = {
  transported: 'reference',
  warped: 'reference',
  'difference-after': 'difference-before',
  mesh: 'difference-before',
  mu: 'difference-before',
};

export function isViewKind(kind: PaneKind): kind is ViewKind {
  return Object.hasOwn(VIEWS, kind);
}

export function paneLabel(kind: PaneKind): string {
  if (isViewKind(kind)) return VIEWS[kind].label;
  return kind === 'template-mesh' ? 'Adaptive mesh of template' : 'Adaptive mesh of reference';
}

export function paneSpace(kind: PaneKind): Space {
  if (isViewKind(kind)) return spaceOf(kind);
  return kind === 'template-mesh' ? 'template' : 'reference';
}

/** The pane's own run, or else the map that is being solved, or else the selected run. */
export function shownRun(pane: Pane, state: ReturnType<typeof useRuns.getState>): ShownRun {
  const pinned = state.runs.find((run) => run.id === pane.run);
  if (!pinned && state.solving?.preview) return { id: state.solving.preview, method: state.solving.method };
  const run = pinned ?? selectedRun(state);
  return { id: run?.id, method: run?.options.method, maps: run?.maps };
}

/** The finished run that a pane shows, if any. */
export function runOfPane(pane: Pane, state: ReturnType<typeof useRuns.getState>): Run | undefined {
  const { id } = shownRun(pane, state);
  return state.runs.find((run) => run.id === id);
}

export function canShow(kind: PaneKind, { method, maps }: ShownRun): boolean {
  if (!isViewKind(kind) || VIEWS[kind].needs !== 'map') return true;
  const { named } = VIEWS[kind];
  if (!method || !named) return method !== undefined;
  // Of a method's own maps, only the transported image can be drawn from a solve under way.
  return maps ? maps.includes(named.name) : kind === 'transported' && methodOf(method).maps.includes(named);
}

/** The maps of other methods are left out. The views that only wait for a run are not. */
export function isOffered(kind: PaneKind, run: ShownRun): boolean {
  return !isViewKind(kind) || !VIEWS[kind].named || canShow(kind, run);
}

function openingView({ opening }: Pane, run: ShownRun): PaneKind | undefined {
  const kind =
    run.method && run.maps && opening !== undefined ? presentationOf(run.method).opensOn?.[opening] : undefined;
  return kind && canShow(kind, run) ? kind : undefined;
}

export function shownKind(pane: Pane, run: ShownRun): PaneKind {
  const { before } = pane;
  if (before && !run.method) return before;
  const kind = openingView(pane, run) ?? pane.kind;
  if (canShow(kind, run)) return kind;
  return run.method ? 'warped' : (STAND_INS[kind] ?? 'overlay');
}

export function kindOnShow(pane: Pane): PaneKind {
  return shownKind(pane, shownRun(pane, useRuns.getState()));
}

/** What a run's method calls the images that a view shows, if it has names of its own for them. */
export function sideNames(kind: ViewKind, run: Run | undefined): string[] | undefined {
  const sides = run && presentationOf(run.options.method).sides;
  if (!sides) return undefined;
  if (kind === 'flicker' || kind === 'swipe') return [sides.template, sides.reference];
  if (kind === 'reference') return [sides.reference];
  return kind === 'template' || kind === 'warped' ? [sides.template] : undefined;
}

/** By default labels and masks are outlined on plain images, and left off the views that have lines or colours of their own. */
export function overlayStyle({ overlays }: Pane, kind: PaneKind): OverlayStyle {
  const isImage = isViewKind(kind) && VIEWS[kind].settings.includes('colourMap') && VIEWS[kind].needs !== 'both';
  return overlays ?? (isImage && kind !== 'morph' ? 'outline' : 'off');
}

/** One point for all points of a slice, so that moving the crosshair within it asks for nothing new. */
export function sliceMarker(grid: Grid, pane: Pane, point: WorldPoint | undefined): WorldPoint | undefined {
  return grid.size.length === 3 ? sliceOf(grid, pane.plane, point).corner : undefined;
}

/** Only the settings that the view reads, so that changing another does not draw it again. */
export function viewSpec(kind: ViewKind, pane: Pane, look: Look & { colourBlindSafe: boolean }): ViewSpec {
  const family = SCALE_FAMILIES[kind];
  const settings = { ...look, colourMap: pane.colourMap, limit: family && look.limits[family] };
  const read = Object.fromEntries(VIEWS[kind].settings.map((name) => [name, settings[name]]));
  return { kind, plane: pane.plane, opacity: look.opacity, ...read };
}
