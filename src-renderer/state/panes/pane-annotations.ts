// What is drawn over a pane's view.
import type { Annotations, Overlay } from '../../../src-shared/annotations/annotations.js';
import type { ImageId } from '../../../src-shared/protocol/images.js';
import type { Space } from '../../../src-shared/view/study.js';
import { ringedChanges } from '../changes-store.js';
import { useInputs } from '../inputs-store.js';
import { type Pane, type PaneKind, visibleParts } from './layout-store.js';
import { useMaskEditor } from '../mask-store.js';
import { useMeasurements } from '../measurements-store.js';
import { kindOnShow, overlayStyle, paneSpace, runOfPane } from './pane-content.js';
import { useRuns } from '../runs-store.js';
import { useTool } from './tool-store.js';
import { OVERLAY_ROLES, useLook } from './view-store.js';

/** While masks are edited, a pane shows its own image's mask and nothing else. */
function maskInHand(space: Space): Overlay<ImageId>[] {
  const { [space]: image, [`${space}Mask` as const]: mask } = useInputs.getState().images;
  const { range, space: edited } = useMaskEditor.getState();
  return [
    ...(mask ? [{ kind: 'mask' as const, space, image: mask.id }] : []),
    ...(image && range && edited === space ? [{ kind: 'threshold' as const, space, image: image.id, range }] : []),
  ];
}

function visibleOverlays(shown: Space): Overlay<ImageId>[] {
  const [{ images }, { hiddenOverlays }] = [useInputs.getState(), useLook.getState()];
  return OVERLAY_ROLES.flatMap((role) => {
    const [image, space] = [images[role], role.startsWith('template') ? ('template' as const) : ('reference' as const)];
    if (!image || hiddenOverlays.includes(role) || (shown === 'template' && space === 'reference')) return [];
    return [{ kind: role.endsWith('Mask') ? ('mask' as const) : ('labels' as const), space, image: image.id }];
  });
}

/** Nothing where there is nothing to draw, so that such a pane is not drawn again when a mask changes. */
export function paneOverlays(pane: Pane, kind: PaneKind): Annotations<ImageId> | undefined {
  const [space, style] = [paneSpace(kind), overlayStyle(pane, kind)];
  const editing = useTool.getState().tool === 'mask';
  const overlays = editing ? maskInHand(space) : style === 'off' ? [] : visibleOverlays(space);
  const filled = editing ? (pane.overlays ?? (kind === space ? 'fill' : 'outline')) === 'fill' : style === 'fill';
  return overlays.length > 0 ? { overlays, filled } : undefined;
}

/** What a saved picture needs to match the screen: the marks that the page draws by itself, and the part in view. */
export function asOnScreen(pane: Pane): Annotations<ImageId> {
  const { regions, line, landmarks } = useMeasurements.getState();
  return {
    regions: regions.map((region) => ({ ...region, name: `R${region.number}` })),
    line,
    landmarks,
    changes: ringedChanges(runOfPane(pane, useRuns.getState()), kindOnShow(pane) === 'change'),
    crop: visibleParts.get(pane),
  };
}
