// A pane's picture: the engine samples its slices, and the page paints them.
import { useMemo, useState, useSyncExternalStore } from 'react';
import { paintView } from '../../src-shared/view/drawing/paint.js';
import { PAINT_SETTINGS, type SampledView } from '../../src-shared/view/sampled-view.js';
import type { Space } from '../../src-shared/view/study.js';
import { type RenderedView, type ViewSpec, spaceOf } from '../../src-shared/view/view.js';
import { type Answer, useEngine } from '../engine/use-engine.js';
import { useInputs } from '../state/inputs-store.js';
import { useRuns } from '../state/runs-store.js';
import type { Pane } from '../state/panes/layout-store.js';
import { paneSpace } from '../state/panes/pane-content.js';
import { type PaneRequest, onPaneSourceChange, paneRequest } from '../state/panes/pane-request.js';
import { type PaneAnswer, useSampledView } from './use-sampled-view.js';

/** For pictures that are soon replaced: the frames of a morph, and the levels of a solve, which wait while they are drawn. */
const FLEETING = { morph: { maxPixels: 512 }, preview: { maxPixels: 200, draft: true } };

const UNPAINTED = Object.fromEntries(PAINT_SETTINGS.map((name) => [name, undefined]));
/** The swipe's edge is moved without painting again. */
const REPAINTING = PAINT_SETTINGS.filter((name) => name !== 'swipe');

/** The picture of another view, which stays until the new one comes, keeps the colours that it had. */
function usePainted(sampled: SampledView | undefined, spec: ViewSpec | undefined): RenderedView | undefined {
  const wanted = JSON.stringify(Object.fromEntries(REPAINTING.map((name) => [name, spec?.[name]])));
  const [settings, setSettings] = useState(wanted);
  if (settings !== wanted && (!sampled || sampled.kind === spec?.kind)) setSettings(wanted);
  const inUse = sampled?.kind === spec?.kind ? wanted : settings;
  return useMemo(() => sampled && paintView(sampled, JSON.parse(inUse) as Partial<ViewSpec>), [sampled, inUse]);
}

/** The engine meshes a lone image, and does not know which of the two it is. */
function useAdaptiveMesh(space: Space, pane: Pane, request: PaneRequest['adaptiveMesh']): Answer<RenderedView> {
  const { value, ...state } = useEngine('renderAdaptiveMesh', paneSpace(pane.kind) === space ? request : undefined);
  return { ...state, value: useMemo(() => value && { ...value, space, windows: {} }, [value, space]) };
}

export function usePaneView(pane: Pane, playing: boolean): PaneAnswer<RenderedView> {
  const text = useSyncExternalStore(onPaneSourceChange, () => JSON.stringify(paneRequest(pane)));
  const { view, adaptiveMesh } = JSON.parse(text) as PaneRequest;
  const isPreview = useRuns(({ solving }) => solving?.preview !== undefined && solving.preview === view?.subject.run);
  const fleeting = isPreview ? FLEETING.preview : playing && view?.spec.kind === 'morph' ? FLEETING.morph : undefined;
  const grid = useInputs(({ images }) => view && images[spaceOf(view.spec.kind)]?.grid);
  const sampled = useSampledView(
    view && { ...view, spec: { ...view.spec, ...UNPAINTED, maxPixels: undefined, ...fleeting } },
    grid,
  );
  const painted = usePainted(sampled.value, view?.spec);
  const meshes = {
    template: useAdaptiveMesh('template', pane, adaptiveMesh),
    reference: useAdaptiveMesh('reference', pane, adaptiveMesh),
  };
  return view ? { ...sampled, value: painted } : meshes[paneSpace(pane.kind)];
}
