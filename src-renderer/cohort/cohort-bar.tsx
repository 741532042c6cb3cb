import { Download, Play } from 'lucide-react';
import type { ReactElement } from 'react';
import { counted, describeRows } from '../../src-shared/cohort/wording.js';
import { ATLAS_METHODS } from '../../src-solver/workflows/atlas/schedule.js';
import { Button } from '../controls/button.js';
import { attempt } from '../state/notice-store.js';
import { runCohort, saveCohort } from './actions.js';
import { type Cohort, isStale, needsAtlas, useCohort } from '../state/cohort-store.js';
import '../run/run.css';

function isReady(cohort: Cohort): boolean {
  const { subjects, reference, options } = cohort;
  if (needsAtlas(cohort)) return ATLAS_METHODS.some((method) => method === options?.method);
  return subjects.some(({ files }) => files.template && (files.reference ?? reference));
}

function statusOf(cohort: Cohort): string {
  const { running, results, subjects } = cohort;
  const pairs = counted(subjects.length, 'pair');
  if (running) return running.stage;
  if (subjects.length === 0) return '';
  if (results?.isComplete) return describeRows(results.rows);
  if (needsAtlas(cohort)) {
    if (!isReady(cohort)) return 'Add the reference. This question cannot build an atlas.';
    return results?.options
      ? 'Stopped. Build the atlas again to resume.'
      : 'Build the subjects’ atlas, or add a reference.';
  }
  if (results?.options) return `Stopped after ${results.rows.length} of ${pairs}. Register again to resume.`;
  return isReady(cohort) ? `${pairs} in the queue.` : 'Add the reference.';
}

function hintFor(cohort: Cohort): string | undefined {
  if (cohort.running) return cohort.running.detail;
  if (needsAtlas(cohort) && !cohort.results) {
    if (!isReady(cohort)) return undefined;
    return cohort.options?.method === 'transport'
      ? 'It will be their Wasserstein barycentre. For their mean anatomy, choose “Which point is which?”.'
      : 'It will have their mean shape.';
  }
  if (cohort.results && !isReady(cohort) && !needsAtlas(cohort))
    return 'To register again, drop the images or their manifest.';
  return isStale(cohort) ? 'The settings or groups have changed since. Register again to apply them.' : undefined;
}

export function CohortBar(): ReactElement {
  const cohort = useCohort();
  const { running, results, folder, isTemporary } = cohort;
  return (
    <footer className="run-bar">
      <div className="run-buttons">
        <Button
          variant="primary"
          className="grow"
          icon={Play}
          disabled={!isReady(cohort) || !!running}
          onClick={() => attempt(runCohort)}
        >
          {needsAtlas(cohort) ? 'Build atlas' : 'Register all'}
        </Button>
        <Button disabled={!running} onClick={running?.cancel}>
          Cancel
        </Button>
      </div>
      <div className="run-status">
        <span role="status">{statusOf(cohort)}</span>
        {running && <progress aria-label="Progress of the cohort" value={running.fraction} />}
        <span className="hint numeric truncate" data-stale={isStale(cohort)}>
          {hintFor(cohort)}
        </span>
      </div>
      {folder && !isTemporary ? (
        <span className="hint truncate">Saved in {folder.name}</span>
      ) : (
        <Button icon={Download} disabled={!results?.rows.length} onClick={() => attempt(saveCohort)}>
          Save results
        </Button>
      )}
    </footer>
  );
}
