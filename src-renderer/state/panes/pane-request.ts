import type { ImageId } from '../../../src-shared/protocol/images.js';
import type { Annotations } from '../../../src-shared/annotations/annotations.js';
import type { CallInput } from '../../../src-shared/protocol/calls.js';
import { subjectOf } from '../subject.js';
import { useInputs } from '../inputs-store.js';
import { useCrosshair } from './cursor-store.js';
import { useRuns } from '../runs-store.js';
import { useSettings } from '../settings-store.js';
import { usePreferences } from '../preferences-store.js';
import type { Pane } from './layout-store.js';
import { isViewKind, paneSpace, shownKind, shownRun, sliceMarker, viewSpec } from './pane-content.js';
import { useMaskEditor } from '../mask-store.js';
import { paneOverlays } from './pane-annotations.js';
import { useTool } from './tool-store.js';
import { useLook } from './view-store.js';

/** One of the two, unless the pane's image is missing. */
export interface PaneRequest {
  view?: CallInput<'renderView'>;
  adaptiveMesh?: CallInput<'renderAdaptiveMesh'>;
}

/** The stores that `paneRequest` reads. */
const SOURCES = [useInputs, useRuns, useLook, useCrosshair, useSettings, usePreferences, useTool, useMaskEditor];

export function onPaneSourceChange(listener: () => void): () => void {
  const stops = SOURCES.map((store) => store.subscribe(listener));
  return () => stops.forEach((stop) => stop());
}

/**
 * What a pane shows now. Exports ask for the same, so that a saved figure is the one on the screen, and add the `marks`
 * that the page draws by itself.
 */
export function paneRequest(pane: Pane, marks?: Annotations<ImageId>): PaneRequest {
  const run = shownRun(pane, useRuns.getState());
  const kind = shownKind(pane, run);
  const space = paneSpace(kind);
  const image = useInputs.getState().images[space];
  if (!image) return {};
  const through = sliceMarker(image.grid, pane, useCrosshair.getState().points[space]);
  const look = { ...useLook.getState(), colourBlindSafe: usePreferences.getState().colourBlindSafe };
  const overlays = paneOverlays(pane, kind);
  const annotations = marks ? { ...overlays, ...marks } : overlays;
  // An input looks the same under every run, and is not drawn again for each, unless the map carries something onto it.
  const carries = marks ?? overlays?.overlays?.some((overlay) => overlay.space !== space);
  const subject = subjectOf((kind === space || !isViewKind(kind)) && !carries ? undefined : run.id);
  if (isViewKind(kind)) return { view: { subject, spec: { ...viewSpec(kind, pane, look), through }, annotations } };
  const over = annotations && { subject, space, annotations };
  const { density, floor } = useSettings.getState().options;
  return {
    adaptiveMesh: { image: image.id, cells: look.adaptiveCells, density, floor, plane: pane.plane, through, over },
  };
}
