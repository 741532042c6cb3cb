// How a batch knows that a result folder answers the present question. The record is written before the work as well
// as after it, so there is no moment at which a kill could lose a result that is already in place.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { PairOutcome } from '../../src-shared/protocol/cohort.js';
import { lengthUnit } from '../../src-shared/view/study.js';
import { verdictOf } from '../../src-shared/view/verdict.js';
import { presentationOf } from '../../src-solver/methods/catalogue.js';
import { withDecisions } from '../../src-solver/methods/change/changes.js';
import { writeAtomically } from '../io/files/atomic.js';
import { readSidecar } from '../io/sidecar.js';
import { isWhole } from '../results/folder/result-folder.js';
import { hashFiles, hashInput } from '../results/inputs.js';
import { openTransforms } from '../results/read-chain.js';
import { SUMMARY_FILE } from '../results/result-files.js';
import { type ResultSummary, readSummary } from '../results/summary.js';
import { packageVersion } from '../version.js';
import { type BatchSettings, type Pair, statePath } from './batch.js';
import { readDecisions } from './decisions.js';

interface PairRecord {
  question: string;
  /** While the work is under way: the hash of the result.json that is to be replaced. */
  replaces?: string;
  /** Once it is over: the hash of the new one. */
  answer?: string;
}

export function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** Nothing, if the file is absent or damaged: the work that it stands for is then done again. */
export async function readState<State>(path: string): Promise<State | undefined> {
  try {
    return JSON.parse(await readFile(path, 'utf8')) as State;
  } catch {
    return undefined;
  }
}

export function recordPath(folder: string, id: string): string {
  return statePath(folder, 'pairs', `${id}.json`);
}

export function hashResult(folder: string, id: string): Promise<string | undefined> {
  return hashFiles([join(folder, id, SUMMARY_FILE)]).catch(() => undefined);
}

/** All that a pair's result depends on. Files count by their content, so a study can be moved or copied. */
export async function questionOf(
  { options, save, choices }: BatchSettings,
  { files, initial = [], recentring }: Pair,
): Promise<string> {
  const inputs = [
    await hashInput(files.template, choices.template),
    await hashInput(files.reference, choices.reference),
    files.templateMask && (await hashInput(files.templateMask)),
    files.referenceMask && (await hashInput(files.referenceMask)),
    ...(await openTransforms(initial, { grids: [] })).map(({ record }) => record),
    ...(await Promise.all([files.template, files.reference].map((path) => readSidecar(path)))).filter(Boolean),
  ];
  for (const role of ['templateLabels', 'referenceLabels'] as const)
    if (files[role]) inputs.push(`${role} ${await hashInput(files[role])}`);
  if (recentring) inputs.push(await hashFiles([recentring.field, join(recentring.result, SUMMARY_FILE)]));
  return digest([packageVersion(), inputs, options, save, choices]);
}

export function writeRecord(folder: string, id: string, record: PairRecord): Promise<void> {
  return writeAtomically(recordPath(folder, id), JSON.stringify(record));
}

export function outcomeOf(summary: ResultSummary): PairOutcome {
  const { residual, wasserstein, translation, largestDisplacement, massRatio, foldedShare, seconds } = summary;
  const figures = {
    residual,
    steps: summary.iterations.length,
    wasserstein,
    rmsDisplacement: summary.rmsDisplacement,
    translation,
    largestDisplacement,
    massRatio,
    foldedShare,
    doubtfulShare: summary.doubtfulShare,
    verdict: verdictOf(summary).kind,
    dice: summary.dice?.meanAfter,
    own: presentationOf(summary.method).columns?.(summary),
    seconds: Number((seconds.read + seconds.solve + seconds.write).toFixed(3)),
    warnings: summary.warnings.map(({ message }) => message),
    warningCodes: summary.warnings.map(({ code }) => code),
    unit: lengthUnit(summary.inputs.reference.grid),
  };
  return { status: summary.converged ? 'done' : 'unconverged', figures };
}

/** The outcome of an earlier run, if its result is still whole and its inputs and options are the same. */
export async function earlierOutcome(settings: BatchSettings, pair: Pair): Promise<PairOutcome | undefined> {
  const record = await readState<PairRecord>(recordPath(settings.folder, pair.id));
  const present = record && (await hashResult(settings.folder, pair.id));
  if (!record || !present || (record.answer ? present !== record.answer : present === record.replaces))
    return undefined;
  try {
    const folder = join(settings.folder, pair.id);
    const summary = await readSummary(folder);
    if (!isWhole(folder, summary) || (await questionOf(settings, pair)) !== record.question) return undefined;
    return outcomeOf({ ...summary, ...withDecisions(summary, await readDecisions(folder)) });
  } catch {
    // Running the pair brings out the cause, and records it.
    return undefined;
  }
}
