import { cp, readdir, rm } from 'node:fs/promises';
import type { CohortCalls, CohortId } from '../../../src-shared/protocol/cohort.js';
import { DEFAULT_GROUP_SETTINGS } from '../../../src-solver/workflows/statistics/group-settings.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { type Executor, type PairListener, failure } from '../../batch/batch.js';
import { localExecutor } from '../../batch/local-executor.js';
import { runBatch } from '../../batch/run-batch.js';
import { SAVE_NAMES } from '../../results/result-files.js';
import { readCohort } from '../cohort-inputs.js';
import type { Handlers } from '../context.js';
import { HeldCohort } from '../held-cohort.js';
import { openResultFolder } from '../open-result.js';

const cohorts = new Map<CohortId, HeldCohort>();
const temporaryFolders = new Map<CohortId, string>();
/** A run that was cancelled needs a moment to let go of its folder. */
let lastRun: Promise<unknown> = Promise.resolve();

function afterLastRun<Value>(work: () => Promise<Value>): Promise<Value> {
  const run = lastRun.then(work);
  lastRun = run.catch(() => undefined);
  return run;
}

function held(id: CohortId): HeldCohort {
  const cohort = cohorts.get(id);
  if (!cohort) throw new InputError('Those results are no longer held. Run the cohort again.');
  return cohort;
}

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

export const handlers: Handlers<CohortCalls> = {
  async listCohort(inputs, context) {
    const { pairs, manifest, warnings } = await readCohort(inputs, context);
    return {
      pairs: pairs.map(({ id, group, template, reference }) => ({ id, group, template, reference })),
      manifest,
      warnings,
    };
  },

  runCohort: ({ cohort: id, target, options, smoothingMm, groups, ...inputs }, context) =>
    afterLastRun(async () => {
      const groupOf = new Map(groups);
      const listed = (await readCohort(inputs, context)).pairs;
      const pairs = listed.map((pair) => ({
        ...pair,
        group: pair.group ?? (groupOf.get(pair.id)?.trim() || undefined),
      }));
      const folder = target
        ? context.destinationOf(target)
        : (temporaryFolders.get(id) ?? (await context.scratchFolder()));
      if (!target) temporaryFolders.set(id, folder);
      const cohort = new HeldCohort(folder, pairs);
      cohorts.set(id, cohort);
      const summary = await runBatch({
        settings: { folder, options: resolveOptions(options), save: SAVE_NAMES, choices: {} },
        pairs,
        executor: context.isCopy(inputs.sources[0]) ? executorForCopies() : localExecutor(),
        group: { ...DEFAULT_GROUP_SETTINGS, smoothingMm },
        signal: context.signal,
        onEvent: context.emit,
      });
      cohort.member = summary.rows.find(({ scores }) => scores)?.id;
      return summary;
    }),

  cohortThumbnails: ({ cohort, id, maxPixels }) => held(cohort).thumbnails(id, maxPixels),

  openCohortPair({ cohort, id }, context) {
    return openResultFolder(context, held(cohort).resultFolder(id));
  },

  renderGroupMap: ({ cohort, kind, ...choice }) => held(cohort).groupMap(kind, choice),

  renderMode: ({ cohort, mode, deviations, ...choice }) => held(cohort).alongMode(mode, deviations, choice),

  async exportCohort({ cohort, target }, { destinationOf }) {
    const destination = destinationOf(target);
    const present = await readdir(destination).catch(() => []);
    if (present.length > 0) throw new InputError(`${target.name} is not empty. Choose a new or empty folder.`);
    await afterLastRun(() => cp(held(cohort).folder, destination, { recursive: true }));
  },

  releaseCohort: ({ cohort }) =>
    afterLastRun(async () => {
      const folder = temporaryFolders.get(cohort);
      cohorts.delete(cohort);
      temporaryFolders.delete(cohort);
      if (folder) await rm(folder, { recursive: true, force: true });
    }),
};
