import type { BatchEvent, CohortRequest } from '../../src-shared/protocol/cohort.js';
import type { SaveRequest, Target } from '../../src-shared/protocol/files.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { saveAs } from '../export/save-file.js';
import { host } from '../host/host.js';
import { isCancellation, messageOf, whileBusy } from '../state/notice-store.js';
import { openProjectData } from '../project/project-actions.js';
import { useSettings } from '../state/settings-store.js';
import { type Cohort, NO_RESULTS, useCohort } from '../state/cohort-store.js';

const RESULTS_FOLDER: SaveRequest = { title: 'Folder for the results', kind: 'folder', name: 'cohort-results' };

export function requestOf({ id, inputs, groups, smoothingMm }: Cohort, options: RegistrationOptions): CohortRequest {
  return { cohort: id, ...inputs, options, smoothingMm, groups: [...groups].filter(([, group]) => group.trim()) };
}

function follow(event: BatchEvent): void {
  useCohort.setState(({ running, states }) => {
    if (!running) return {};
    if (event.kind === 'progress') return { running: { ...running, ...event } };
    return { states: new Map(states).set(event.id, event.kind === 'started' ? 'running' : event.outcome) };
  });
}

async function runInto(target?: Target): Promise<void> {
  const request = requestOf(useCohort.getState(), useSettings.getState().options);
  const controller = new AbortController();
  const running = { stage: 'Starting', fraction: 0, detail: '', cancel: () => controller.abort() };
  useCohort.setState({ ...NO_RESULTS, running, refusal: undefined, asked: request });
  try {
    const summary = await host.call(
      'runCohort',
      { ...request, target },
      { signal: controller.signal, onEvent: follow },
    );
    useCohort.setState({ summary, target });
  } catch (error) {
    useCohort.setState(isCancellation(error) ? { target } : { target: undefined, refusal: messageOf(error) });
  } finally {
    useCohort.setState(({ states }) => ({
      running: undefined,
      states: new Map([...states].filter(([, state]) => state !== 'running')),
    }));
  }
}

/** The desktop app writes to a folder of the user's, where a later session can resume. A browser has none. */
export async function runCohort(): Promise<void> {
  if (host.kind === 'desktop') await host.save(RESULTS_FOLDER, runInto, useCohort.getState().target);
  else await runInto();
}

export function saveCohort(): Promise<void> {
  return saveAs(RESULTS_FOLDER, (target) => host.call('exportCohort', { cohort: useCohort.getState().id, target }));
}

export async function openPair(id: string): Promise<void> {
  const opening = host.call('openCohortPair', { cohort: useCohort.getState().id, id });
  await openProjectData(await whileBusy(`Opening ${id}…`, opening));
}
