import { fieldAround } from '../../src-shared/view/drawing/change-view.js';
import { useCurrentChange } from '../state/changes-store.js';
import { useInputs } from '../state/inputs-store.js';
import { firstArrangement, showPanes, useLayout } from '../state/panes/layout-store.js';
import { lookAt } from '../state/panes/look-at.js';
import { kindOnShow } from '../state/panes/pane-content.js';
import type { Run } from '../state/runs-store.js';

/** Panes that show before and after already are left as the user has them. */
function showBeforeAndAfter(): void {
  const { layout, panes } = useLayout.getState();
  const kinds = panes[layout].filter((pane) => !pane.run).map(kindOnShow);
  if (kinds.includes('flicker') || (kinds.includes('warped') && kinds.includes('reference'))) return;
  const first = firstArrangement(useInputs.getState().images.reference?.grid);
  showPanes(first.layout, first.panes[first.layout]);
}

export function goToChange({ id, report }: Run, index: number): void {
  const change = report.changes![index];
  useCurrentChange.setState({ run: id, index });
  showBeforeAndAfter();
  lookAt(
    change.peak,
    ({ width, height }) => Math.max(width, height) / fieldAround(change, { widthMm: width, heightMm: height }),
  );
}
