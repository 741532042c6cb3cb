import { existsSync } from 'node:fs';
import { cp, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { CohortCalls } from '../../../src-shared/protocol/cohort.js';
import type { Target } from '../../../src-shared/protocol/files.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { hashResult } from '../../batch/records.js';
import { mirror } from '../../io/files/mirror.js';
import { HeldCohort } from '../cohort/held-cohort.js';
import { isCohortFolder, readCohortResults, readJournal, withoutFiles } from '../cohort/results-folder.js';
import { runCohort } from '../cohort/run-cohort.js';
import { readDecisions, writeDecisions } from '../../batch/decisions.js';
import { subjectOf, subjectsOfManifest, ticketsFor, withSubjects } from '../cohort/subjects.js';
import type { Context, Handlers } from '../context.js';
import { decide } from '../decisions.js';
import { openResultFolder } from '../open-result.js';

/** The cohort on show, with the files that its views have read. */
let shown: HeldCohort | undefined;
/** A run that was cancelled needs a moment to let go of its folder. */
let lastRun: Promise<unknown> = Promise.resolve();
let lastDecision: Promise<unknown> = Promise.resolve();

function afterLastRun<Value>(work: () => Promise<Value>): Promise<Value> {
  const run = lastRun.then(work);
  lastRun = run.catch(() => undefined);
  return run;
}

function held(target: Target, { destinationOf }: Pick<Context, 'destinationOf'>): HeldCohort {
  const folder = destinationOf(target);
  return shown?.folder === folder ? shown : (shown = new HeldCohort(folder));
}

export const handlers: Handlers<CohortCalls> = {
  readManifest: ({ source }, context) => subjectsOfManifest(source, context),

  addSubjects: withSubjects,

  async openCohortFolder({ source }, context) {
    const [path, isCopy] = [context.pathOf(source), context.isCopy(source)];
    const { pairs } = isCohortFolder(path) ? await readJournal(path) : { pairs: [] };
    if (pairs.length === 0) throw new InputError(`${source.name} holds no results of a cohort.`);
    const ticketFor = ticketsFor(context, false);
    // An uploaded folder may lead to no file of this computer.
    const subjects = pairs.map((pair) =>
      subjectOf(!isCopy && existsSync(pair.files.template) ? pair : withoutFiles(pair), ticketFor),
    );
    const { options, smoothingMm } = await readCohortResults(path);
    return {
      subjects,
      options,
      smoothingMm,
      folder: context.issue({ path, access: 'write', isCopy }),
      isTemporary: isCopy,
    };
  },

  temporaryCohortFolder: ({ from }, context) =>
    afterLastRun(async () => {
      const path = join(await context.scratchFolder(), 'cohort-results');
      if (from) await mirror(context.destinationOf(from), path);
      return context.issue({ path, access: 'write', isCopy: true });
    }),

  runCohort: (request, context) => afterLastRun(() => runCohort(request, context).finally(() => (shown = undefined))),

  cohortResults: ({ folder }, { destinationOf }) => afterLastRun(() => readCohortResults(destinationOf(folder))),

  cohortThumbnails: ({ folder, id, maxPixels }, context) => held(folder, context).thumbnails(id, maxPixels),

  async openCohortPair({ folder, id }, context) {
    await lastDecision;
    const result = held(folder, context).resultFolder(id);
    const [decisions, hash] = [await readDecisions(result), await hashResult(context.destinationOf(folder), id)];
    const project = await openResultFolder(context, result);
    const run = context.store.run(project.runs[0].id);
    decide(run, decisions);
    return { ...project, runs: [run.info], result: hash ?? '' };
  },

  async decideInCohort({ folder, id, result, decisions }, context) {
    const write = async (): Promise<void> => {
      const path = held(folder, context).resultFolder(id);
      if (result === (await hashResult(context.destinationOf(folder), id))) await writeDecisions(path, decisions);
    };
    const written = lastDecision.then(write);
    lastDecision = written.catch(() => undefined);
    await written;
  },

  renderGroupMap: ({ folder, kind, ...choice }, context) => held(folder, context).groupMap(kind, choice),

  renderMode: ({ folder, mode, deviations, ...choice }, context) =>
    held(folder, context).alongMode(mode, deviations, choice),

  async exportCohort({ folder, target }, { destinationOf }) {
    const destination = destinationOf(target);
    const present = await readdir(destination).catch(() => []);
    if (present.length > 0) throw new InputError(`${target.name} is not empty. Choose a new or empty folder.`);
    await afterLastRun(() => cp(destinationOf(folder), destination, { recursive: true }));
  },
};
