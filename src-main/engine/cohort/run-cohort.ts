import type { BatchEvent, CohortRequest } from '../../../src-shared/protocol/cohort.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { DEFAULT_GROUP_SETTINGS } from '../../../src-solver/workflows/statistics/group-settings.js';
import { type Executor, type PairListener, failure } from '../../batch/batch.js';
import { localExecutor } from '../../batch/local-executor.js';
import { runBatch } from '../../batch/run-batch.js';
import { SAVE_NAMES } from '../../results/result-files.js';
import type { Context } from '../context.js';
import { type Journal, withoutFiles, writeJournal } from './results-folder.js';
import { pairOf } from './subjects.js';

/** In a browser the files are temporary copies, whose paths would mean nothing to the user. */
function executorForCopies(): Executor {
  return (settings, pairs, listener, signal) => {
    const onOutcome: PairListener['onOutcome'] = (pair, outcome) => {
      const named = (['template', 'reference'] as const).reduce(
        (text, role) => (pair.files[role] ? text?.replaceAll(pair.files[role], () => pair[role]) : text),
        outcome.error,
      );
      listener.onOutcome(pair, named ? failure(named) : outcome);
    };
    return localExecutor()(settings, pairs, { ...listener, onOutcome }, signal);
  };
}

/** Runs the batch, and keeps the folder's journal up with it. */
export async function runCohort(request: CohortRequest, context: Context<BatchEvent>): Promise<void> {
  const { subjects, reference, smoothingMm } = request;
  if (!subjects.some(({ files }) => files.template))
    throw new InputError('The subjects’ files are not open. Drop them, or their manifest, again.');
  const [folder, options] = [context.destinationOf(request.folder), resolveOptions(request.options)];
  const pairs = subjects.map((subject) => pairOf(subject, reference, context));
  const areCopies = subjects.some(({ files }) => files.template && context.isCopy(files.template));
  const journal: Journal = { options, smoothingMm, pairs: areCopies ? pairs.map(withoutFiles) : pairs, ended: [] };
  let noted: Promise<unknown> | undefined;
  const note = (isOver: boolean): Promise<unknown> =>
    (noted = Promise.resolve(noted)
      .then(() => writeJournal(folder, journal, isOver))
      .catch(console.error));
  function onEvent(event: BatchEvent): void {
    if (event.kind === 'finished') journal.ended.push([event.id, event.outcome.error]);
    // The first event shows that the batch has the folder to itself.
    if (!noted || (event.kind === 'finished' && !event.reused)) void note(false);
    context.emit(event);
  }
  try {
    const summary = await runBatch({
      settings: { folder, options, save: SAVE_NAMES, choices: {} },
      pairs,
      executor: areCopies ? executorForCopies() : localExecutor(),
      group: { ...DEFAULT_GROUP_SETTINGS, smoothingMm },
      signal: context.signal,
      onEvent,
    });
    journal.notes = summary.notes;
  } finally {
    if (noted) await note(true);
  }
}
