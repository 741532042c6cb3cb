import { randomBytes } from 'node:crypto';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../../src-solver/support/errors.js';
import { packageFile } from '../../package-files.js';
import { type BatchSettings, type Executor, type Pair, statePath } from '../batch.js';
import { arrayLimit, cancel, hasEnded, submit, taskStates } from './commands.js';
import { follow, waitForEnd } from './follow.js';
import { OUTCOMES_FOLDER, PLAN_FILE, type ArrayPlan } from './plan.js';
import { type ArrayJob, jobScript, sbatchOptions } from './script.js';

export interface SlurmRequest {
  directives: readonly string[];
  jobs?: number;
  threads?: number;
  /** For accounts that may queue fewer jobs than an array can hold. */
  maxTasks?: number;
  say(line: string): void;
}

/** What Slurm allows unless it is configured otherwise. */
const USUAL_ARRAY_LIMIT = 1001;

function layOut(
  settings: BatchSettings,
  pairs: readonly Pair[],
  { directives, jobs, threads = 1, maxTasks = USUAL_ARRAY_LIMIT }: SlurmRequest,
  limit: number,
): { job: ArrayJob; plan: ArrayPlan; script: string } {
  const pairsPerTask = Math.ceil(pairs.length / Math.min(limit, maxTasks));
  const name = `mongereg-${randomBytes(5).toString('hex')}`;
  const folder = statePath(settings.folder, 'slurm', name);
  const job = { name, folder, tasks: Math.ceil(pairs.length / pairsPerTask), threads, atOnce: jobs, directives };
  const script = jobScript(job, [process.execPath, packageFile('dist', 'node', 'batch-task.js')]);
  return { job, plan: { settings, threads, pairsPerTask, pairs }, script };
}

/** The script that would be submitted. It can be previewed away from the cluster. */
export async function previewScript(
  settings: BatchSettings,
  pairs: readonly Pair[],
  request: SlurmRequest,
): Promise<string> {
  const limit = await arrayLimit().catch((error: Error) => {
    request.say(`${error.message} Assuming that an array may have ${USUAL_ARRAY_LIMIT} tasks.`);
    return USUAL_ARRAY_LIMIT;
  });
  return layOut(settings, pairs, request, limit).script;
}

/** Names the job that may still be writing to the folder. */
function activeJobFile(folder: string): string {
  return statePath(folder, 'slurm', 'active');
}

/** A job outlives a batch that was killed outright. Its work is kept, and not done a second time beside it. */
export async function awaitEarlierJob(folder: string, say: (line: string) => void, signal: AbortSignal): Promise<void> {
  const name = await readFile(activeJobFile(folder), 'utf8').catch(() => undefined);
  if (!name) return;
  const states = await taskStates(name).catch((error: Error) => {
    throw new InputError(
      `The Slurm job ${name} may still be writing to ${folder}, and Slurm cannot be asked (${error.message}) ` +
        `If the job has ended, delete ${activeJobFile(folder)}.`,
    );
  });
  if (![...states.values()].every(hasEnded)) {
    say(`Waiting for the job of an earlier run. To end it: scancel --name=${name}`);
    await waitForEnd(name, signal);
  }
  await rm(activeJobFile(folder));
}

export function slurmExecutor(request: SlurmRequest): Executor {
  return async (settings, pairs, listener, signal) => {
    const { job, plan, script } = layOut(settings, pairs, request, await arrayLimit());
    await mkdir(join(job.folder, OUTCOMES_FOLDER), { recursive: true });
    await writeFile(join(job.folder, PLAN_FILE), JSON.stringify(plan));
    await writeFile(join(job.folder, 'job.sh'), script);
    await writeFile(activeJobFile(settings.folder), job.name);
    try {
      const id = await submit(join(job.folder, 'job.sh'), sbatchOptions(job));
      request.say(`Submitted Slurm job ${id}: an array of ${job.tasks}, with up to ${plan.pairsPerTask} in each task.`);
      await follow(job, plan, listener, signal);
    } catch (error) {
      // A closed terminal is no reason to throw away a place in the queue.
      if (signal.reason !== 'SIGHUP') await cancel(job.name);
      throw error;
    }
    await rm(activeJobFile(settings.folder));
  };
}
