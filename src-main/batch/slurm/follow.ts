import { existsSync } from 'node:fs';
import { readFile, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type PairListener, failure } from '../batch.js';
import { hasEnded, taskStates } from './commands.js';
import { OUTCOMES_FOLDER, type ArrayPlan, taskOf } from './plan.js';
import type { ArrayJob } from './script.js';

const FIRST_POLL_MS = 250;
/** Clusters ask not to be polled more often than this for long. */
const SLOWEST_POLL_MS = 15_000;
/** A controller may restart under a running job. */
const SILENCE_LIMIT_MS = 600_000;
/** How long NFS may hide a file that another machine has written. */
const FILE_DELAY_MS = 70_000;

/** The states of a job's tasks, again and again, less often the longer it takes. */
async function* watch(jobName: string, signal: AbortSignal): AsyncGenerator<Map<number, string>> {
  const start = Date.now();
  for (let heardAt = start; ;) {
    const states = await taskStates(jobName).catch((error: unknown) => {
      if (Date.now() - heardAt > SILENCE_LIMIT_MS) throw error;
    });
    if (states) {
      heardAt = Date.now();
      yield states;
    }
    await setTimeout(Math.min(SLOWEST_POLL_MS, FIRST_POLL_MS + (Date.now() - start) / 20), undefined, { signal });
  }
}

export async function waitForEnd(jobName: string, signal: AbortSignal): Promise<void> {
  for await (const states of watch(jobName, signal)) if ([...states.values()].every(hasEnded)) return;
}

function causeOfLoss({ folder }: ArrayJob, task: number, state: string | undefined): string {
  const log = join(folder, `task-${task}.log`);
  const ending = `Slurm task ${task} ended${state ? ` as ${state}` : ''} before this pair was finished.`;
  if (state === 'TIMEOUT') return `${ending} Run again with a longer --time.`;
  if (state === 'OUT_OF_MEMORY') return `${ending} Run again with more --memory.`;
  if (state === 'CANCELLED' || state === 'PREEMPTED') return `${ending} Run again to resume.`;
  return existsSync(log) ? `${ending} Its log is ${log}.` : `${ending} Can the compute nodes write to ${folder}?`;
}

/** Reports each pair as its outcome appears in the job's folder, or as failed once its task has ended without one. */
export async function follow(
  job: ArrayJob,
  plan: ArrayPlan,
  listener: PairListener,
  signal: AbortSignal,
): Promise<void> {
  const waiting = new Set(plan.pairs.keys());
  const endedAt = new Map<number, number>();
  const outcomes = join(job.folder, OUTCOMES_FOLDER);
  const isLost = (task: number, state: string | undefined): boolean => {
    if (!hasEnded(state)) return false;
    if (!endedAt.has(task)) endedAt.set(task, Date.now());
    const mayHaveWritten = state === undefined || state === 'COMPLETED';
    return !mayHaveWritten || Date.now() - (endedAt.get(task) ?? 0) > FILE_DELAY_MS;
  };
  for await (const states of watch(job.name, signal)) {
    const written = new Set(await readdir(outcomes));
    for (const position of waiting) {
      const [pair, task, file] = [plan.pairs[position], taskOf(plan, position), `${position}.json`];
      if (written.has(file)) listener.onOutcome(pair, JSON.parse(await readFile(join(outcomes, file), 'utf8')));
      else if (isLost(task, states.get(task)))
        listener.onOutcome(pair, failure(causeOfLoss(job, task, states.get(task))));
      else continue;
      waiting.delete(position);
    }
    if (waiting.size === 0) return;
  }
}
