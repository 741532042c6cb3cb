import { Columns2, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { optionApplies } from '../../src-solver/methods/schema.js';
import { Button, IconButton } from '../controls/button.js';
import { Section } from '../controls/section.js';
import { attempt } from '../state/notice-store.js';
import { useLayout } from '../state/panes/layout-store.js';
import { compareBoundaries, compareRuns, endComparison, otherBoundary, selectRun } from './compare-runs.js';
import { outcomeOf, runDetails, runName } from '../state/run-names.js';
import { type Run, removeRun, useRuns } from '../state/runs-store.js';
import './run.css';

function RunEntry({ run, selected }: { run: Run; selected: Run }): ReactElement {
  const outcome = outcomeOf(run);
  return (
    <li>
      <button type="button" className="run-entry grow" aria-current={run === selected} onClick={() => selectRun(run)}>
        <span className="run-entry-name">{runName(run)}</span>
        <span className="hint">{runDetails(run)}</span>
        {outcome.flaw && <span className="hint run-entry-flaw">{outcome.flaw}</span>}
      </button>
      {run !== selected && (
        <IconButton
          icon={Columns2}
          label={`Compare run ${run.number} with run ${selected.number}`}
          onClick={() => attempt(() => compareRuns(run, selected))}
        />
      )}
      <IconButton icon={Trash2} label={`Remove run ${run.number}`} onClick={() => removeRun(run)} />
    </li>
  );
}

export function RunList({ selected }: { selected: Run }): ReactElement {
  const runs = useRuns((state) => state.runs);
  const solving = useRuns((state) => state.solving !== undefined);
  const comparing = useLayout(({ layout, panes }) => panes[layout].some((pane) => pane.run));
  return (
    <Section title="Runs">
      <ul className="run-list" aria-label="Runs">
        {runs.toReversed().map((run) => (
          <RunEntry key={run.number} {...{ run, selected }} />
        ))}
      </ul>
      {comparing && <Button onClick={endComparison}>End the comparison</Button>}
      {!comparing && optionApplies('boundary', selected.options) && (
        <Button
          disabled={solving}
          title={`Solve again with the image edges set to: ${otherBoundary(selected).label}`}
          onClick={() => attempt(() => compareBoundaries(selected))}
        >
          Compare with {otherBoundary(selected).boundary === 'neumann' ? 'fixed walls' : 'free edges'}
        </Button>
      )}
    </Section>
  );
}
