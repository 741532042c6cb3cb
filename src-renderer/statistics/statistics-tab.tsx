import { Sigma } from 'lucide-react';
import { type ReactElement, useLayoutEffect } from 'react';
import { Button } from '../controls/button.js';
import { useRestarts } from '../engine/use-engine.js';
import { useCohort } from '../state/cohort-store.js';
import { withoutFlags } from '../state/without-flags.js';
import { followInquiry, useFinding } from './finding-store.js';
import { FindingView } from './finding-view.js';
import './statistics.css';

export function StatisticsTab(): ReactElement {
  const statistics = useCohort((state) => state.statistics);
  const results = useCohort((state) => state.results);
  const restarts = useRestarts();
  useLayoutEffect(() => followInquiry(restarts), [results, statistics, restarts]);
  const { running, found, refusal } = useFinding();
  const isStale = JSON.stringify(statistics?.draft) !== JSON.stringify(statistics?.asked);
  if (found) return <FindingView key={found.key} held={found} isStale={isStale} />;
  if (running) {
    return (
      <div className="cohort-invitation">
        <h2>{running.stage}</h2>
        <progress aria-label="Progress of the statistics" value={running.fraction} />
        <Button onClick={running.cancel}>Stop</Button>
      </div>
    );
  }
  return (
    <>
      {refusal && (
        <p className="callout callout-error" role="alert">
          {withoutFlags(refusal)}
        </p>
      )}
      <div className="cohort-invitation">
        <Sigma aria-hidden />
        <h2>Find where size goes with a variable</h2>
        {statistics ? (
          <p>Choose the variable to test and what to adjust for, and press “Run statistics”.</p>
        ) : (
          <p>
            Drop a table here: a CSV file with a row for each subject, the column <code>id</code>, and others such as
            age or group.
          </p>
        )}
      </div>
    </>
  );
}
