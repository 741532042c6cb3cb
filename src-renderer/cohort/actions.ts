import type { BatchEvent } from '../../src-shared/protocol/cohort.js';
import type { SaveRequest, Target } from '../../src-shared/protocol/files.js';
import { saveAs } from '../export/save-file.js';
import { host } from '../host/host.js';
import { keepChangedFiles } from '../project/keep-work.js';
import { useCohort } from '../state/cohort-store.js';
import { edit } from '../state/document/history.js';
import { useInputs } from '../state/inputs-store.js';
import { isCancellation, messageOf, whileBusy } from '../state/notice-store.js';
import { showResult } from '../state/pair-edits.js';
import { useProject } from '../state/project-store.js';
import { readResults } from './follow-cohort.js';

const RESULTS_FOLDER: SaveRequest = { title: 'Folder for the results', kind: 'folder', name: 'cohort-results' };

function follow(event: BatchEvent): void {
  useCohort.setState(({ running, states }) => {
    if (!running) return {};
    if (event.kind === 'progress') return { running: { ...running, ...event } };
    return { states: new Map(states).set(event.id, event.kind === 'started' ? 'running' : event.outcome) };
  });
  if (event.kind === 'finished' && !event.reused && useCohort.getState().isTemporary) keepChangedFiles();
}

async function runInto(folder: Target, isTemporary: boolean): Promise<void> {
  const { subjects, reference, options = {}, smoothingMm, ...before } = useCohort.getState();
  if (before.running) return;
  edit('Register the cohort', () => useCohort.setState({ folder, isTemporary }));
  const controller = new AbortController();
  const running = { stage: 'Starting', fraction: 0, detail: '', cancel: () => controller.abort() };
  useCohort.setState({ running, states: new Map(), results: undefined, refusal: undefined, tab: 'subjects' });
  const { saved } = useProject.getState();
  try {
    const request = { subjects, reference, options, smoothingMm, folder };
    await host.call('runCohort', request, { signal: controller.signal, onEvent: follow });
  } catch (error) {
    if (isCancellation(error)) return;
    // A folder that was refused is asked for again.
    if (useCohort.getState().states.size === 0)
      edit('', () => useCohort.setState({ folder: before.folder, isTemporary: before.isTemporary }), {
        joinsLast: true,
      });
    useCohort.setState({ refusal: messageOf(error) });
  } finally {
    const results = await host.call('cohortResults', { folder }).catch(() => undefined);
    const isShown = useCohort.getState().folder?.ticket === folder.ticket;
    useCohort.setState({ running: undefined, states: new Map(), results: isShown ? results : undefined });
    if (!isShown) await readResults();
    // A project that was saved meanwhile holds only a part of these results.
    if (isShown && isTemporary && useProject.getState().saved !== saved) useProject.setState({ saved: undefined });
    keepChangedFiles();
  }
}

/** The desktop app writes to a folder of the user's, where a later session can resume. A browser has none. */
export async function runCohort(): Promise<void> {
  const { folder, isTemporary, results } = useCohort.getState();
  const hasCopies = isTemporary && Boolean(results?.rows.length);
  if (host.kind === 'desktop' && !hasCopies)
    await host.save(RESULTS_FOLDER, (target) => runInto(target, false), isTemporary ? undefined : folder);
  else await runInto(await host.call('temporaryCohortFolder', { from: folder }), true);
}

export async function saveCohort(): Promise<void> {
  const { folder } = useCohort.getState();
  if (folder) await saveAs(RESULTS_FOLDER, (target) => host.call('exportCohort', { folder, target }));
}

export async function openPair(id: string): Promise<void> {
  const { folder } = useCohort.getState();
  if (!folder) return;
  const { result, ...project } = await whileBusy(`Opening ${id}…`, host.call('openCohortPair', { folder, id }));
  const { study } = useInputs.getState();
  edit(`Open ${id}`, () => {
    showResult(project);
    // A subject belongs to the same project as its cohort.
    useInputs.setState({ study });
    useCohort.setState({ opened: { id, result, run: project.runs[0].id } });
  });
}
