// Keeps the finding on show in step with the document.
import { create } from 'zustand';
import type { CallInput } from '../../src-shared/protocol/calls.js';
import type { HeldFinding, Inquiry } from '../../src-shared/protocol/finding.js';
import { saveAs } from '../export/save-file.js';
import { host } from '../host/host.js';
import { useCohort } from '../state/cohort-store.js';
import { edit } from '../state/document/history.js';
import { isCancellation, messageOf } from '../state/notice-store.js';

interface Search {
  /** All that the finding follows from. */
  basis?: readonly unknown[];
  running?: { stage: string; fraction: number; cancel(): void };
  found?: HeldFinding;
  refusal?: string;
}

export const useFinding = create<Search>(() => ({}));

async function search(request: CallInput<'findEffects'>, basis: readonly unknown[]): Promise<void> {
  const controller = new AbortController();
  const show = (state: Search): void =>
    void (useFinding.getState().basis === basis && useFinding.setState({ basis, ...state }, true));
  const onEvent = ({ stage, fraction }: { stage: string; fraction: number }): void =>
    show({ running: { stage, fraction, cancel: () => controller.abort() } });
  onEvent({ stage: 'Starting', fraction: 0 });
  try {
    show({ found: await host.call('findEffects', request, { signal: controller.signal, onEvent }) });
  } catch (error) {
    show({ refusal: isCancellation(error) ? undefined : messageOf(error) });
  }
}

/** Starts on the finding that the document asks for, unless that is the one on show or under way. */
export function followInquiry(restarts: number): void {
  const { folder, results, statistics } = useCohort.getState();
  const { basis: before, running } = useFinding.getState();
  const basis = [results, statistics?.table, statistics?.asked, restarts];
  if (basis.every((part, at) => part === before?.[at])) return;
  running?.cancel();
  useFinding.setState({ basis }, true);
  if (folder && results && statistics?.asked)
    void search({ folder, table: statistics.table, inquiry: statistics.asked }, basis);
}

export function changeDraft(changes: Partial<Inquiry>, gesture?: string): void {
  const statistics = useCohort.getState().statistics!;
  const draft = { ...statistics.draft, ...changes };
  edit('Change the statistical model', () => useCohort.setState({ statistics: { ...statistics, draft } }), { gesture });
}

export function runStatistics(): void {
  const statistics = useCohort.getState().statistics!;
  // A copy, so that the same question is asked again after Cancel.
  edit(`Test ${statistics.draft.test}`, () =>
    useCohort.setState({ statistics: { ...statistics, asked: { ...statistics.draft } } }),
  );
}

export function saveFinding({ key, finding }: HeldFinding, what: 'folder' | 'report'): Promise<void> {
  const name = `statistics-${finding.test.name.replace(/[^\p{L}\p{N}]+/gu, '-')}`;
  return saveAs(
    what === 'folder'
      ? { title: 'Folder for the statistics', kind: 'folder', name }
      : {
          title: 'Save the report',
          kind: 'file',
          name: `${name}.html`,
          filters: [{ name: 'HTML', extensions: ['html'] }],
        },
    (target) => host.call('exportFinding', { key, what, target }),
  );
}
