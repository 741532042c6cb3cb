import { Images } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../controls/button.js';
import { openSampleCohort } from '../inputs/open-cohort.js';
import { Segmented } from '../controls/segmented.js';
import { AtlasTab } from './atlas-tab.js';
import { CohortBar } from './cohort-bar.js';
import { CohortSetup } from './cohort-setup.js';
import { GroupMaps } from './group-maps.js';
import { labelledSubjects } from './label-image.js';
import { LabelTab } from './label-tab.js';
import { Modes } from './modes.js';
import { type CohortTab, useCohort } from '../state/cohort-store.js';
import { withoutFlags } from '../state/without-flags.js';
import { StatisticsTab } from '../statistics/statistics-tab.js';
import { SubjectTable } from './subject-table.js';
import { VolumesTab } from './volumes-tab.js';
import './cohort.css';

function Invitation(): ReactElement {
  return (
    <div className="cohort-invitation">
      <Images aria-hidden />
      <h2>Compare many subjects with one reference, or their atlas</h2>
      <p>
        Drop the templates here, earlier results, or a study folder with a manifest: a CSV file with the columns{' '}
        <code>template</code> and <code>reference</code>, and perhaps <code>id</code> and <code>group</code>.
      </p>
      <Button onClick={() => void openSampleCohort()}>Try a generated cohort</Button>
    </div>
  );
}

function Results(): ReactElement {
  const chosen = useCohort((state) => state.tab);
  const canLabel = useCohort((state) => labelledSubjects(state).length > 0);
  const summary = useCohort((state) => state.results);
  const group = summary?.group;
  const all: ({ value: CohortTab; label: string; disabled?: boolean } | false | undefined)[] = [
    { value: 'subjects', label: 'Subjects' },
    summary?.atlas && { value: 'atlas', label: 'Atlas' },
    { value: 'maps', label: 'Group maps', disabled: !group },
    { value: 'modes', label: 'Modes of variation', disabled: !group?.modes.length },
    { value: 'statistics', label: 'Statistics', disabled: !group },
    summary?.hasVolumes && { value: 'volumes', label: 'Volumes' },
    canLabel && { value: 'label', label: 'Label an image' },
  ];
  const tabs = all.filter((choice) => !!choice);
  const tab = tabs.some(({ value }) => value === chosen) ? chosen : 'subjects';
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
      {summary && summary.notes.length > 0 && ['subjects', 'maps', 'modes'].includes(tab) && (
        <p className="callout">{summary.notes.map(withoutFlags).join(' ')}</p>
      )}
      {tab === 'subjects' && <SubjectTable />}
      {tab === 'atlas' && summary?.atlas && <AtlasTab report={summary.atlas} />}
      {tab === 'volumes' && summary && <VolumesTab rows={summary.rows} />}
      {tab === 'label' && <LabelTab />}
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
