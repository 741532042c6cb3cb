import { existsSync } from 'node:fs';
import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { listed } from '../../src-shared/cohort/wording.js';
import type { BatchEvent, CohortSummary, PairOutcome, SummaryRow } from '../../src-shared/protocol/cohort.js';
import type { GroupSettings } from '../../src-solver/workflows/statistics/group-settings.js';
import type { LeftOut } from '../../src-solver/workflows/fusion/members.js';
import { InputError } from '../../src-solver/support/errors.js';
import { lazy } from '../../src-solver/support/lazy.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { checkpointFor } from '../runtime/monitor.js';
import { PARTIAL_PREFIX, makeFolders, writeAtomically } from '../io/files/atomic.js';
import { fileError } from '../io/files/file-errors.js';
import { formatCsv } from '../tables/csv.js';
import {
  ATLAS_FILES,
  type BatchSettings,
  type Executor,
  GROUP_FOLDER,
  type Pair,
  SUMMARY_FILE,
  statePath,
} from './batch.js';
import { designGroup } from './group-design.js';
import { removeGroupFiles } from './group-files.js';
import { updateGroupResults } from './group-results.js';
import { withLock } from './lock.js';
import { earlierOutcome } from './records.js';
import { awaitEarlierJob } from './slurm/executor.js';
import { summaryRows, summaryTable } from './summary.js';
import { Tally } from './tally.js';
import { claimVolumes, removeVolumes, writeVolumes } from './volumes.js';

export interface Batch {
  settings: BatchSettings;
  pairs: readonly Pair[];
  executor: Executor;
  /** Without them there are no group results. */
  group?: GroupSettings;
  /** The subjects that an atlas left out. They are registered, but flagged, and kept out of the group results. */
  leftOut?: readonly LeftOut[];
  /** Do every pair again. */
  force?: boolean;
  signal: AbortSignal;
  onEvent(event: BatchEvent): void;
}

type Outcomes = Map<string, PairOutcome>;

function claimFolder(folder: string): void {
  const foreign = [SUMMARY_FILE, GROUP_FOLDER].find((name) => existsSync(join(folder, name)));
  if (foreign && !existsSync(statePath(folder))) {
    throw new InputError(
      `${folder} holds a ${foreign} that this batch did not write. Move it, or choose another folder.`,
    );
  }
  try {
    makeFolders(statePath(folder));
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

/** What a kill left half-written. */
async function sweep(folder: string): Promise<void> {
  for (const place of [folder, join(folder, GROUP_FOLDER), statePath(folder, 'pairs')]) {
    const names = (await readdir(place).catch(() => [])).filter((name) => name.startsWith(PARTIAL_PREFIX));
    for (const name of names) await rm(join(place, name), { recursive: true, force: true });
  }
}

/** The pairs whose results are in place and up to date. It writes nothing. */
export async function findFinished({ settings, pairs, force, signal, onEvent }: Batch): Promise<Outcomes> {
  const outcomes: Outcomes = new Map();
  if (force || !existsSync(statePath(settings.folder, 'pairs'))) return outcomes;
  const checkpoint = checkpointFor(signal);
  for (const [count, pair] of pairs.entries()) {
    await checkpoint();
    onEvent({ kind: 'progress', stage: 'Checking earlier results', fraction: count / pairs.length, detail: '' });
    const outcome = await earlierOutcome(settings, pair);
    if (!outcome) continue;
    outcomes.set(pair.id, outcome);
    onEvent({ kind: 'finished', id: pair.id, outcome, reused: true });
  }
  return outcomes;
}

async function registerRest({ settings, pairs, executor, signal, onEvent }: Batch, outcomes: Outcomes): Promise<void> {
  const rest = pairs.filter(({ id }) => !outcomes.has(id));
  if (rest.length === 0) return;
  // Neither the tables nor the group results may outlive the results that they describe.
  await rm(join(settings.folder, SUMMARY_FILE), { force: true });
  await removeVolumes(settings.folder);
  const discardGroup = lazy(() => removeGroupFiles(join(settings.folder, GROUP_FOLDER)));
  const tally = new Tally(pairs.length, outcomes.size, performance.now());
  const stage = 'Registering';
  const showProgress = (): void => onEvent({ kind: 'progress', stage, ...tally.progress(performance.now()) });
  const onOutcome = ({ id }: Pair, outcome: PairOutcome): void => {
    if (outcome.figures) discardGroup();
    outcomes.set(id, outcome);
    tally.add(outcome);
    onEvent({ kind: 'finished', id, outcome, reused: false });
    showProgress();
  };
  showProgress();
  await executor(settings, rest, { onStart: ({ id }) => onEvent({ kind: 'started', id }), onOutcome }, signal);
}

async function addGroupResults(batch: Batch, outcomes: Outcomes, rows: SummaryRow[]): Promise<CohortSummary> {
  const { settings, group, signal, onEvent } = batch;
  const strays = rows.filter(({ outlierIn }) => outlierIn.includes('atlas')).map(({ id }) => id);
  const pairs = batch.pairs.filter(({ id }) => !strays.includes(id));
  const notes = group && strays.length > 0 ? [`The group results leave out ${listed(strays)}, as the atlas does.`] : [];
  const design = group && (await designGroup(settings, pairs, outcomes, notes));
  if (!group || !design) {
    removeGroupFiles(join(settings.folder, GROUP_FOLDER));
    return { rows, notes };
  }
  const monitor: Monitor = {
    checkpoint: checkpointFor(signal),
    onProgress: ({ stage, fraction }) => onEvent({ kind: 'progress', stage, fraction, detail: '' }),
  };
  const report = await updateGroupResults(settings, design, group, monitor);
  const scores = new Map(report.members.map((member) => [member.id, member.scores]));
  const { subjects, unit, comparison, modes } = report;
  return {
    rows: rows.map((row) => ({ ...row, scores: scores.get(row.id) })),
    group: { subjects, unit, comparison, modes },
    notes: [...notes, ...report.notes],
  };
}

/** Does the work with the batch's folder to itself, once all that an earlier run left unfinished has ended. */
export function inBatchFolder<Value>(batch: Batch, work: () => Promise<Value>): Promise<Value> {
  const { folder } = batch.settings;
  claimFolder(folder);
  return withLock(folder, async () => {
    await awaitEarlierJob(
      folder,
      (stage) => batch.onEvent({ kind: 'progress', stage, fraction: 0, detail: '' }),
      batch.signal,
    );
    await sweep(folder);
    return work();
  });
}

/** Within `inBatchFolder`. */
export async function completeBatch(batch: Batch): Promise<CohortSummary> {
  const { folder } = batch.settings;
  await claimVolumes(folder, batch.pairs);
  const outcomes = await findFinished(batch);
  let rows: SummaryRow[];
  try {
    await registerRest(batch, outcomes);
  } finally {
    rows = summaryRows(batch.pairs, outcomes, batch.leftOut);
    await writeAtomically(join(folder, SUMMARY_FILE), formatCsv(summaryTable(rows)));
  }
  await writeVolumes(folder, batch.pairs, outcomes);
  return addGroupResults(batch, outcomes, rows);
}

export function runBatch(batch: Batch): Promise<CohortSummary> {
  const { folder } = batch.settings;
  return inBatchFolder(batch, async () => {
    // The report of an atlas that was built here would not describe these results.
    if (existsSync(statePath(folder, 'atlas'))) await rm(join(folder, ATLAS_FILES.report), { force: true });
    return completeBatch(batch);
  });
}
