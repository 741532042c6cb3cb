import { useSyncExternalStore } from 'react';
import type { RenderedView } from '../../src-shared/view/view.js';
import { type Answer, useEngine } from '../engine/use-engine.js';
import type { Pane } from './layout-store.js';
import { type PaneRequest, onPaneSourceChange, paneRequest } from './pane-request.js';

const PLAYBACK_PIXELS = 512;

/** The picture for a pane. `playing` trades detail for frames. */
export function usePaneView(pane: Pane, playing: boolean): Answer<RenderedView> {
  const text = useSyncExternalStore(onPaneSourceChange, () => JSON.stringify(paneRequest(pane)));
  const { view } = JSON.parse(text) as PaneRequest;
  // The page moves the swipe's edge by itself.
  const overrides = {
    swipe: undefined,
    maxPixels: playing && view?.spec.kind === 'morph' ? PLAYBACK_PIXELS : undefined,
  };
  const rendered = useEngine('renderView', view && { ...view, spec: { ...view.spec, ...overrides } });
  return rendered;
}
