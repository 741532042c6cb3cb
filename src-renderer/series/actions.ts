import type { Progress } from '../../src-solver/contract/registration.js';
import { nounOf } from '../../src-solver/workflows/series/aligned-series.js';
import { listFrames } from '../../src-solver/workflows/series/warnings.js';
import { stemOf } from '../export/file-names.js';
import { host } from '../host/host.js';
import { edit } from '../state/document/history.js';
import { dismissFailures, isCancellation, notify, warnOf } from '../state/notice-store.js';
import { type Series, useSeries } from '../state/series-store.js';

type Following = { signal: AbortSignal; onEvent(progress: Progress): void };

/** Shows the progress of a call at the foot of the window, where it can be cancelled. */
async function followed<Result>(title: string, call: (following: Following) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const running = { title, stage: 'Starting', fraction: 0, cancel: () => controller.abort() };
  const onEvent = ({ stage, fraction }: Progress): void => {
    if (!controller.signal.aborted) useSeries.setState({ running: { ...running, stage, fraction } });
  };
  dismissFailures();
  useSeries.setState({ running, setback: undefined });
  try {
    return await call({ signal: controller.signal, onEvent });
  } finally {
    useSeries.setState({ running: undefined });
  }
}

export function canAlign({ input, running }: Series): boolean {
  return input !== undefined && !running;
}

export function canExport({ maps, running }: Series): boolean {
  return maps !== undefined && !running;
}

export async function align(): Promise<void> {
  const { input, options, to, leftOut, maps: previous, running } = useSeries.getState();
  if (!input || running) return;
  const request = { input, options, to, leftOut, previous };
  try {
    const { maps, droppedByHand } = await followed('Aligning…', (follow) => host.call('alignFrames', request, follow));
    const noun = nounOf(input);
    edit(`Align the ${noun}s`, () => useSeries.setState({ maps, alignedTo: to, opened: undefined }));
    if (droppedByHand.length > 0)
      notify(
        'warning',
        `The reference has changed, so your correction of ${listFrames(noun, droppedByHand)} no longer holds. Undo brings it back.`,
      );
  } catch (error) {
    if (useSeries.getState().input === input)
      useSeries.setState({ setback: isCancellation(error) ? 'Cancelled' : 'Failed' });
    throw error;
  }
}

export async function exportSeries(): Promise<void> {
  const { input, maps, leftOut, running } = useSeries.getState();
  if (!input || !maps || running) return;
  const name = `${stemOf(input.sources[0].name)}_aligned`;
  const saved = await host.save({ title: 'Save the result folder', kind: 'folder', name }, async (target) => {
    const request = { input, maps, leftOut, target };
    warnOf((await followed('Saving…', (follow) => host.call('exportSeries', request, follow))).warnings);
  });
  if (saved) notify('done', `Saved ${saved.name}.`);
}
