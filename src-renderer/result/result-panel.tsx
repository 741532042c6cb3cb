import { takesOption } from '../../src-solver/methods/schema.js';
import { type ReactElement, Suspense, lazy } from 'react';
import { chainSentence, summaryFacts } from '../../src-shared/view/summary.js';
import { evidenceFacts } from '../../src-shared/measure/formats.js';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import type { Iteration } from '../../src-solver/contract/registration.js';
import { ChangeList } from '../changes/change-list.js';
import { VolumeChanges } from '../changes/volume-changes.js';
import { type Fact, Facts } from '../controls/facts.js';
import { Section } from '../controls/section.js';
import { useLengthUnit } from '../state/inputs-store.js';
import { useDice } from '../measure/labels.js';
import { useLandmarkErrors } from '../measure/landmarks.js';
import { RunList } from '../run/run-list.js';
import { runName } from '../state/run-names.js';
import { type Run, selectedRun, useRuns, useSelectedRun } from '../state/runs-store.js';
import { MassLine } from './mass-line.js';
import { Note, Warnings } from './warnings.js';
import './result.css';

// The charts stay out of the first paint, but must be there by the time a solve starts.
const chartModule = import('../run/convergence-chart.js');
const ConvergenceChart = lazy(() => chartModule);

function useEvidence(): { facts: Fact[]; pending: boolean } {
  const { value: dice, pending: dicePending } = useDice();
  const { value: errors, pending: errorsPending } = useLandmarkErrors();
  return { facts: evidenceFacts(dice, errors), pending: dicePending || errorsPending };
}

function Summary({ run }: { run: Run }): ReactElement {
  const unit = useLengthUnit();
  const { caveat } = presentationOf(run.options.method);
  const evidence = useEvidence();
  return (
    <Section title={`Run ${runName(run)}`}>
      <Warnings run={run} />
      <div>
        <Facts facts={summaryFacts(run.report, unit)} />
        <div aria-busy={evidence.pending}>{evidence.facts.length > 0 && <Facts facts={evidence.facts} />}</div>
      </div>
      <MassLine run={run} />
      <Note run={run} />
      {run.report.chain && <p className="hint">{chainSentence(run.report)}</p>}
      {caveat && <p className="hint">{caveat}</p>}
    </Section>
  );
}

function Convergence({ iterations }: { iterations: readonly Iteration[] }): ReactElement {
  const method = useRuns((state) => (state.solving ?? selectedRun(state)?.options)?.method);
  const damped = Boolean(method && takesOption(method, 'tolerance'));
  return (
    <Section title="Convergence">
      <div className="chart-room">
        <Suspense>
          <ConvergenceChart {...{ iterations, damped }} />
        </Suspense>
      </div>
    </Section>
  );
}

export function ResultPanel(): ReactElement {
  const selected = useSelectedRun();
  const live = useRuns(({ solving }) => (solving?.following ? undefined : solving?.iterations));
  const iterations = live ?? selected?.report.iterations;
  if (!iterations) return <p className="panel-empty">Press Register, and the figures of the result appear here.</p>;
  return (
    <>
      {selected && !live && <Summary run={selected} />}
      {selected && !live && <ChangeList run={selected} />}
      {selected && !live && <VolumeChanges run={selected} />}
      {(live || iterations.length > 0) && <Convergence iterations={iterations} />}
      {selected && <RunList selected={selected} />}
    </>
  );
}
