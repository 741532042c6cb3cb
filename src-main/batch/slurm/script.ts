// The job script. Ids and the paths of images never enter it: the tasks read them from the plan.
import { InputError } from '../../../src-solver/support/errors.js';

const NAME = { pattern: /^[\w.+@,-]+$/, expected: 'a name of letters, digits and . _ - +' };

/** What is passed through to sbatch, by our flag. Only these forms are let into the script. */
export const RESOURCES = {
  partition: { directive: 'partition', ...NAME },
  account: { directive: 'account', ...NAME },
  qos: { directive: 'qos', ...NAME },
  time: { directive: 'time', pattern: /^(\d+-)?\d+(:\d+){0,2}$/, expected: 'a time such as 30, 2:00:00 or 1-12' },
  memory: { directive: 'mem', pattern: /^\d+([KMGT]B?)?$/i, expected: 'a size such as 800M or 4G' },
} as const;

export type Resources = Partial<Record<keyof typeof RESOURCES, string>>;

export interface ArrayJob {
  name: string;
  /** Holds the plan, and receives the logs. */
  folder: string;
  tasks: number;
  threads: number;
  /** The most tasks that may run at once. */
  atOnce?: number;
  /** From `resourceDirectives`. */
  directives: readonly string[];
}

export function resourceDirectives(resources: Resources): string[] {
  return Object.entries(RESOURCES).flatMap(([flag, { directive, pattern, expected }]) => {
    const value = resources[flag as keyof Resources];
    if (value === undefined) return [];
    if (!pattern.test(value)) throw new InputError(`--${flag} must be ${expected}, not "${value}".`);
    return [`--${directive}=${value}`];
  });
}

export function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** They stand in the script, and on sbatch's command line too, since only there do they beat `SBATCH_*` variables. */
export function sbatchOptions(job: ArrayJob): string[] {
  return [
    `--job-name=${job.name}`,
    `--array=0-${job.tasks - 1}${job.atOnce ? `%${job.atOnce}` : ''}`,
    '--ntasks=1',
    `--cpus-per-task=${job.threads}`,
    ...job.directives,
    // Slurm would read a % or a backslash in the folder's name as a pattern, so the script opens its own log.
    '--output=/dev/null',
  ];
}

/** @param program Node and the task's script, at paths that the compute nodes share. */
export function jobScript(job: ArrayJob, program: readonly string[]): string {
  return [
    '#!/bin/sh',
    ...sbatchOptions(job).map((directive) => `#SBATCH ${directive}`),
    `cd ${shellWord(job.folder)} || exit 1`,
    `exec ${program.map(shellWord).join(' ')} "$SLURM_ARRAY_TASK_ID" >>"task-$SLURM_ARRAY_TASK_ID.log" 2>&1`,
    '',
  ].join('\n');
}
