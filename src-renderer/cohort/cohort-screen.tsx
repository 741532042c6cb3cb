import { Images } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { openSampleCohort } from '../inputs/open-cohort.js';
import { Segmented } from '../controls/segmented.js';
import { CohortBar } from './cohort-bar.js';
import { CohortSetup } from './cohort-setup.js';
import { GroupMaps } from './group-maps.js';
import { Modes } from './modes.js';
import { useCohort } from '../state/cohort-store.js';
import { withoutFlags } from '../state/without-flags.js';
import { StatisticsTab } from '../statistics/statistics-tab.js';
import { SubjectTable } from './subject-table.js';
import './cohort.css';

function Invitation(): ReactElement {
  return (
    <div className="cohort-invitation">
      <Images aria-hidden />
      <h2>Compare many subjects with one reference</h2>
      <p>
        Drop the templates here, earlier results, or a study folder with a manifest: a CSV file with the columns{' '}
        <code>template</code> and <code>reference</code>, and perhaps <code>id</code> and <code>group</code>.
      </p>
      <Button onClick={() => void openSampleCohort()}>Try a generated cohort</Button>
    </div>
  );
}

function Results(): ReactElement {
  const tab = useCohort((state) => state.tab);
  const summary = useCohort((state) => state.results);
  const group = summary?.group;
  const tabs = [
    { value: 'subjects', label: 'Subjects' },
    { value: 'maps', label: 'Group maps', disabled: !group },
    { value: 'modes', label: 'Modes of variation', disabled: !group?.modes.length },
    { value: 'statistics', label: 'Statistics', disabled: !group },
  ] as const;
  return (
    <>
      <div className="cohort-tabs">
        <Segmented
          label="Cohort view"
          value={tab}
          choices={tabs}
          onChange={(value) => useCohort.setState({ tab: value })}
        />
        {tab === 'subjects' && summary && (
          <span className="hint truncate">Each row shows the template and its μ. Press one to open it.</span>
        )}
      </div>
      {summary && summary.notes.length > 0 && tab !== 'statistics' && (
        <p className="callout">{summary.notes.map(withoutFlags).join(' ')}</p>
      )}
      {tab === 'subjects' && <SubjectTable />}
      {tab === 'maps' && group && <GroupMaps group={group} />}
      {tab === 'modes' && group && <Modes group={group} rows={summary.rows} />}
      {tab === 'statistics' && group && <StatisticsTab />}
    </>
  );
}

export function CohortScreen(): ReactElement {
  const hasPairs = useCohort((state) => state.subjects.length > 0);
  const refusal = useCohort((state) => state.refusal);
  return (
    <div className="cohort">
      <CohortSetup />
      <div className="cohort-main">
        {refusal && (
          <p className="callout callout-error" role="alert">
            {refusal}
          </p>
        )}
        {hasPairs ? <Results /> : <Invitation />}
      </div>
      <CohortBar />
    </div>
  );
}
