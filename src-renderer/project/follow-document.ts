// What follows from the document, however it came to change: by an edit, by Undo, or by opening a project.
import type { ImageInfo, Roles } from '../../src-shared/protocol/images.js';
import { endComparison } from '../run/compare-runs.js';
import { abandon } from '../run/register.js';
import { clearCrosshair, setCrosshair, setHover } from '../state/panes/cursor-store.js';
import { useHistory } from '../state/document/history.js';
import { subjectCentre } from '../state/panes/framing.js';
import { SPACES, isVolume, useInputs } from '../state/inputs-store.js';
import { firstArrangement, useLayout } from '../state/panes/layout-store.js';
import { useProject } from '../state/project-store.js';
import { useRuns } from '../state/runs-store.js';
import { useShell } from '../state/shell-store.js';
import { chooseTool } from '../state/panes/tool-store.js';
import { fitToPanes, useLook } from '../state/panes/view-store.js';

/** Drops all that was worked out from the earlier images. */
function showAfresh({ reference }: Roles<ImageInfo>, before: Roles<ImageInfo>): void {
  chooseTool('navigate');
  if (isVolume(reference) !== isVolume(before.reference)) useLayout.setState(firstArrangement(reference?.grid));
  abandon();
  useLook.setState({ templateWindow: undefined, referenceWindow: undefined, limits: {} });
  setHover(undefined);
  clearCrosshair();
  if (reference && isVolume(reference)) setCrosshair('reference', subjectCentre(reference));
  fitToPanes();
  useProject.setState(({ epoch }) => ({ epoch: epoch + 1 }));
  useShell.setState({ inspectorTab: 'result' });
}

function unpinLostRuns(): void {
  const { runs } = useRuns.getState();
  const panes = Object.values(useLayout.getState().panes).flat();
  if (panes.some(({ run }) => run && !runs.some(({ id }) => id === run))) endComparison();
}

export function followDocument(): void {
  let shown = useInputs.getState().images;
  useHistory.subscribe((now, before) => {
    if (now.moves === before.moves) return;
    const [earlier, { images }] = [shown, useInputs.getState()];
    shown = images;
    useInputs.setState({ refusals: {} });
    useRuns.setState({ setback: undefined });
    if (SPACES.some((space) => images[space]?.id !== earlier[space]?.id)) showAfresh(images, earlier);
    unpinLostRuns();
  });
}
