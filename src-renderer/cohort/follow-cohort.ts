// Keeps the page's picture of a cohort's folder, and the folder's decisions, in step with the document.
import { decisionsOf } from '../../src-solver/methods/change/changes.js';
import { host } from '../host/host.js';
import { keepChangedFiles } from '../project/keep-work.js';
import { useCohort } from '../state/cohort-store.js';
import { useHistory } from '../state/document/history.js';
import { attempt } from '../state/notice-store.js';
import { useRuns } from '../state/runs-store.js';

export async function readResults(): Promise<void> {
  const { folder } = useCohort.getState();
  const results = folder && (await host.call('cohortResults', { folder }));
  if (useCohort.getState().folder !== folder || useCohort.getState().running) return;
  const isLost = results?.rows.length === 0 && !results.options;
  const lost = `The results in ${folder?.name} cannot be found. Drop their folder here, or register again.`;
  useCohort.setState(({ refusal }) => ({
    results,
    states: new Map(),
    refusal: refusal ?? (isLost ? lost : undefined),
  }));
}

let lastWritten = '';

function writeDecisions(): void {
  const { opened, folder } = useCohort.getState();
  const run = useRuns.getState().runs.find(({ id }) => id === opened?.run);
  if (!opened || !folder || !run?.report.changes?.length) return;
  const decisions = decisionsOf(run.report);
  const [before, now] = [lastWritten, (lastWritten = `${run.id} ${decisions}`)];
  // A run that has only just come on show has nothing new to say.
  if (now === before || !before.startsWith(run.id)) return;
  attempt(() =>
    host.call('decideInCohort', { folder, id: opened.id, result: opened.result, decisions }).then(keepChangedFiles),
  );
}

export function followCohort(): void {
  let shown = useCohort.getState().folder;
  useHistory.subscribe((now, before) => {
    if (now.moves === before.moves) return;
    const { folder, running } = useCohort.getState();
    useCohort.setState({ refusal: undefined });
    writeDecisions();
    if (folder?.ticket === shown?.ticket) return;
    shown = folder;
    running?.cancel();
    useCohort.setState({ results: undefined, states: new Map(), warnings: [], tab: 'subjects' });
    // A run that made this edit has started by then, and reads its own results.
    queueMicrotask(() => useCohort.getState().running || attempt(readResults));
  });
}
