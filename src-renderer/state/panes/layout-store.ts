import { create } from 'zustand';
import type { RunId } from '../../../src-shared/protocol/runs.js';
import { PLANES, type Plane, finestPlane } from '../../../src-shared/view/slice.js';
import type { ColourMapName, PlaneBox, ViewKind } from '../../../src-shared/view/view.js';
import type { Grid } from '../../../src-solver/image/grid.js';
import { useInputs } from '../inputs-store.js';

export const LAYOUTS = ['one', 'two', 'four', 'planes'] as const;
export type Layout = (typeof LAYOUTS)[number];

export const PLANE_LABELS: Record<Plane, string> = { axial: 'Axial', coronal: 'Coronal', sagittal: 'Sagittal' };

export type PaneKind = ViewKind | 'template-mesh' | 'reference-mesh';

export const OVERLAY_STYLES = ['off', 'outline', 'fill'] as const;
export type OverlayStyle = (typeof OVERLAY_STYLES)[number];

export interface Pane {
  /** What it is to show. Until that can be drawn, something else stands in. */
  kind: PaneKind;
  /** What it shows in place of that while there is no result, until the user picks a view. */
  before?: PaneKind;
  /** Which of a method's opening views it shows in place of that, until the user picks a view. */
  opening?: number;
  plane: Plane;
  colourMap: ColourMapName;
  /** How labels and masks are drawn on it. Without it, that depends on the view. */
  overlays?: OverlayStyle;
  /** Without it the pane follows the selected run. */
  run?: RunId;
}

export interface Arrangement {
  layout: Layout;
  /** Each layout keeps its own panes. In `planes` the first three are one view, cut three ways. */
  panes: Record<Layout, Pane[]>;
  /** The pane last used, which Export View means. */
  active: number;
}

export function newPane(kind: PaneKind, plane: Plane = 'axial'): Pane {
  return { kind, plane, colourMap: 'grey' };
}

/**
 * The two inputs at first. Once there is a result: it against the reference, the reference, the mesh and the arrows,
 * unless its method opens on other views.
 */
export function firstArrangement(reference?: Grid): Arrangement {
  const isVolume = reference?.size.length === 3;
  const plane = isVolume ? finestPlane(reference) : 'axial';
  const pane = (opening: number, kind: PaneKind, before?: PaneKind): Pane => ({
    ...newPane(kind, plane),
    before,
    opening,
  });
  const arrows = pane(3, 'arrows', 'difference-before');
  const threePlanes = PLANES.map((each) => ({ ...pane(0, 'overlay'), plane: each }));
  return {
    layout: isVolume ? 'planes' : 'four',
    panes: {
      one: [pane(0, 'overlay')],
      two: [pane(0, 'overlay', 'template'), pane(1, 'mesh', 'reference')],
      four: [pane(0, 'overlay', 'template'), pane(1, 'reference'), pane(2, 'mesh', 'overlay'), arrows],
      planes: [...threePlanes, pane(1, 'reference'), pane(2, 'mesh', 'template'), arrows],
    },
    active: 0,
  };
}

export const useLayout = create<Arrangement>(() => firstArrangement());

/** The part of its slice that each pane on the screen shows, for saving its picture. */
export const visibleParts: WeakMap<Pane, PlaneBox> = new WeakMap();

export function activePane({ layout, panes, active }: Arrangement): Pane {
  return panes[layout][active];
}

/** A single pane enlarges the one last used. */
export function setLayout(layout: Layout): void {
  useLayout.setState((state) => ({
    layout,
    active: 0,
    panes: layout === 'one' ? { ...state.panes, one: [activePane(state)] } : state.panes,
  }));
}

export function hasFixedPlane(layout: Layout, index: number): boolean {
  return layout === 'planes' && index < PLANES.length;
}

export function changePane(index: number, changes: Partial<Pane>, layout: Layout = useLayout.getState().layout): void {
  useLayout.setState(({ panes }) => {
    const affected = (other: number): boolean =>
      other === index || (hasFixedPlane(layout, index) && hasFixedPlane(layout, other));
    const changed = panes[layout].map((pane, other) => (affected(other) ? { ...pane, ...changes } : pane));
    return { panes: { ...panes, [layout]: changed } };
  });
}

/** The user's choice, which holds whatever the run. */
export function pickView(index: number, kind: PaneKind): void {
  changePane(index, { kind, before: undefined, opening: undefined });
}

let loan: { layout: Layout; lent: Pane; shown: PaneKind } | undefined;

/** Gives the first pane back its view, unless the user has picked another since. */
export function returnPane(): void {
  if (!loan) return;
  const { layout, lent, shown } = loan;
  loan = undefined;
  if (useLayout.getState().panes[layout][0].kind === shown)
    changePane(0, { kind: lent.kind, before: lent.before, opening: lent.opening }, layout);
}

/** Shows a view that a tool needs in the first pane, or in the three planes, until `returnPane`. */
export function borrowPane(kind: PaneKind, shownIn: (pane: Pane) => PaneKind): void {
  returnPane();
  const { layout, panes } = useLayout.getState();
  const candidates = layout === 'planes' ? panes[layout].slice(0, 1) : panes[layout];
  if (candidates.some((pane) => !pane.before && shownIn(pane) === kind)) return;
  loan = { layout, lent: panes[layout][0], shown: kind };
  pickView(0, kind);
}

export function showPanes(layout: Layout, shown: Pane[]): void {
  useLayout.setState(({ panes }) => ({ layout, active: 0, panes: { ...panes, [layout]: shown } }));
}

/** Lets every pane follow the selected run again. */
export function unpinRuns(): void {
  const reference = useInputs.getState().images.reference?.grid;
  const { layout, panes } = useLayout.getState();
  const pinned = LAYOUTS.filter((name) => panes[name].some((pane) => pane.run));
  if (pinned.length === 0) return;
  const unpinned = pinned.map((name) => [name, firstArrangement(reference).panes[name]]);
  useLayout.setState({ layout, panes: { ...panes, ...Object.fromEntries(unpinned) } });
}
