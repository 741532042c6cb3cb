// Slurm's own commands, run without a shell.
import { execFile } from 'node:child_process';
import { InputError } from '../../../src-solver/support/errors.js';

const ENDED = new Set(
  'BOOT_FAIL CANCELLED COMPLETED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED REVOKED TIMEOUT'.split(' '),
);

/** What sbatch says of a request that the user can put right, unlike a controller that is down. */
const REFUSAL = /invalid|violates|not available|can ?not be satisfied/i;

/** Defaults from the user's profile that would hide jobs from `squeue`, spare them from `scancel`, or keep `sbatch`
 * from returning. */
const FILTERS = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

function slurm(command: string, args: readonly string[]): Promise<string> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !FILTERS.test(name)));
  return new Promise((resolve, reject) => {
    execFile(command, args, { env, maxBuffer: 1 << 26 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (error.code === 'ENOENT') {
        return reject(new InputError(`${command} was not found. Run this on a login node of the Slurm cluster.`));
      }
      const cause = stderr.replaceAll(`${command}: error: `, '').trim().split('\n').join('; ');
      return reject(new Error(`${command} failed: ${cause || error.message}`));
    });
  });
}

/** The most tasks that one array may have, from the output of `scontrol show config`. */
export function arrayLimitIn(config: string): number {
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /^MaxJobCount\s*=\s*(\d+)/m, /\bmax_array_tasks=(\d+)/];
  return Math.min(...limits.map((pattern) => Number(pattern.exec(config)?.[1] ?? Infinity)));
}

export async function arrayLimit(): Promise<number> {
  const limit = arrayLimitIn(await slurm('scontrol', ['show', 'config']));
  if (limit === 0) throw new InputError('This cluster does not allow job arrays (its MaxArraySize is 0).');
  return limit;
}

/** Returns the job's id. */
export async function submit(script: string, options: readonly string[]): Promise<string> {
  const answer = await slurm('sbatch', ['--parsable', ...options, script]).catch((error: Error) => {
    throw REFUSAL.test(error.message) ? new InputError(error.message) : error;
  });
  return answer.trim().split(';')[0];
}

/** Jobs go by a name of ours, because it can be written down before they exist, and Slurm reuses its numbers. */
export async function cancel(jobName: string): Promise<void> {
  await slurm('scancel', [`--name=${jobName}`]);
}

/** The state of each task that Slurm still remembers, by its index. */
export async function taskStates(jobName: string): Promise<Map<number, string>> {
  const args = ['--noheader', '--all', '--array', '--states=all', `--name=${jobName}`, '--format=%K %T'];
  const lines = (await slurm('squeue', args)).matchAll(/^(\S+) (\w+)$/gm);
  return new Map([...lines].map(([, index, state]) => [Number.parseInt(index), state]));
}

export function hasEnded(state: string | undefined): boolean {
  return state === undefined || ENDED.has(state);
}
