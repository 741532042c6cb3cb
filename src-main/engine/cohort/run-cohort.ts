import type { BatchEvent, CohortRequest, CohortSubject } from '../../../src-shared/protocol/cohort.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { DEFAULT_GROUP_SETTINGS } from '../../../src-solver/workflows/statistics/group-settings.js';
import { runAtlas } from '../../atlas/run-atlas.js';
import { type Executor, type PairListener, failure } from '../../batch/batch.js';
import { localExecutor } from '../../batch/local-executor.js';
import { runBatch } from '../../batch/run-batch.js';
import { SAVE_NAMES } from '../../results/result-files.js';
import type { Context } from '../context.js';
import { type Journal, withoutFiles, writeJournal } from './results-folder.js';
import { pairOf } from './subjects.js';

function hasCopies(subjects: readonly CohortSubject[], context: Pick<Context, 'isCopy'>): boolean {
  return subjects.some(({ files }) => files.template && context.isCopy(files.template));
}

/** In a browser the files are temporary copies, whose paths would mean nothing to the user. */
export function executorFor(subjects: readonly CohortSubject[], context: Pick<Context, 'isCopy'>): Executor {
  const local = localExecutor();
  if (!hasCopies(subjects, context)) return local;
  const renaming: Executor = (settings, pairs, listener, signal) => {
    const onOutcome: PairListener['onOutcome'] = (pair, outcome) => {
      const named = (['template', 'reference'] as const).reduce(
        (text, role) => (pair.files[role] ? text?.replaceAll(pair.files[role], () => pair[role]) : text),
        outcome.error,
      );
      listener.onOutcome(pair, named ? failure(named) : outcome);
    };
    return local(settings, pairs, { ...listener, onOutcome }, signal);
  };
  return Object.assign(renaming, { keepingWorkers: local.keepingWorkers });
}

/** Runs the batch, or without a reference builds the atlas, and keeps the folder's journal up with it. */
export async function runCohort(request: CohortRequest, context: Context<BatchEvent>): Promise<void> {
  const { subjects, reference, smoothingMm } = request;
  if (!subjects.some(({ files }) => files.template))
    throw new InputError('The subjects’ files are not open. Drop them, or their manifest, again.');
  const [folder, options] = [context.destinationOf(request.folder), resolveOptions(request.options)];
  const pairs = subjects.map((subject) => pairOf(subject, reference, context));
  const areCopies = hasCopies(subjects, context);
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
    const summary = await (pairs.some(({ files }) => files.reference) ? runBatch : runAtlas)({
      settings: { folder, options, save: SAVE_NAMES, choices: {} },
      pairs,
      executor: executorFor(subjects, context),
      group: { ...DEFAULT_GROUP_SETTINGS, smoothingMm },
      signal: context.signal,
      onEvent,
    });
    journal.notes = summary.notes;
  } finally {
    if (noted) await note(true);
  }
}
