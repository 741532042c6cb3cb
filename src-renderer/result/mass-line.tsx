import type { ReactElement } from 'react';
import { massSentence } from '../../src-shared/view/summary.js';
import { borrowPane, returnPane, useLayout } from '../state/panes/layout-store.js';
import { kindOnShow } from '../state/panes/pane-content.js';
import type { Run } from '../state/runs-store.js';

/** What counted as mass. The first pane shows it on request. */
export function MassLine({ run }: { run: Run }): ReactElement | null {
  const isShown = useLayout(({ layout, panes }) => panes[layout][0].kind === 'reference-mass');
  const sentence = massSentence(run.report);
  if (!sentence) return null;
  return (
    <p className="hint">
      {sentence}{' '}
      <button
        type="button"
        className="link"
        onClick={isShown ? returnPane : () => borrowPane('reference-mass', kindOnShow)}
      >
        {isShown ? 'Hide the mass' : 'Show the mass'}
      </button>
    </p>
  );
}
