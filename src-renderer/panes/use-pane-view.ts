import { useSyncExternalStore } from 'react';
import type { RenderedView } from '../../src-shared/view/view.js';
import { type Answer, useEngine } from '../engine/use-engine.js';
import { useRuns } from '../run/runs-store.js';
import type { Pane } from './layout-store.js';
import { type PaneRequest, onPaneSourceChange, paneRequest } from './pane-request.js';

/** For pictures that are soon replaced: the frames of a morph, and the levels of a solve. */
const FLEETING_PIXELS = 512;

export function usePaneView(pane: Pane, playing: boolean): Answer<RenderedView> {
  const text = useSyncExternalStore(onPaneSourceChange, () => JSON.stringify(paneRequest(pane)));
  const { view, adaptiveMesh } = JSON.parse(text) as PaneRequest;
  const isPreview = useRuns(({ solving }) => solving?.preview !== undefined && solving.preview === view?.subject.run);
  const fleeting = isPreview || (playing && view?.spec.kind === 'morph');
  // The page moves the swipe's edge by itself.
  const overrides = { swipe: undefined, maxPixels: fleeting ? FLEETING_PIXELS : undefined };
  const rendered = useEngine('renderView', view && { ...view, spec: { ...view.spec, ...overrides } });
  const meshed = useEngine('renderAdaptiveMesh', adaptiveMesh);
  return view ? rendered : meshed;
}
