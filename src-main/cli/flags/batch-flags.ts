import {
  DEFAULT_GROUP_SETTINGS,
  type GroupSettings,
  TEST_LIMITS,
} from '../../../src-solver/workflows/statistics/group-settings.js';
import { InputError } from '../../../src-solver/support/errors.js';
import type { Executor } from '../../batch/batch.js';
import { localExecutor } from '../../batch/local-executor.js';
import { type SlurmRequest, slurmExecutor } from '../../batch/slurm/executor.js';
import { RESOURCES, resourceDirectives } from '../../batch/slurm/script.js';
import type { Arguments } from '../arguments.js';
import type { Flags } from '../command.js';
import { threadsFrom } from './registration-flags.js';
import { say } from '../terminal.js';

const { permutations, seed, modes } = DEFAULT_GROUP_SETTINGS;

export const TEST_FLAGS: Flags = {
  permutations: {
    value: 'N',
    help: `How many rearrangements of the subjects make the test. Default: ${permutations}.`,
  },
  seed: { value: 'N', help: `Picks the rearrangements. Default: ${seed}.` },
  smooth: { value: 'MM', help: 'Smooth μ before it is tested, by a Gaussian of this full width at half maximum.' },
};

export const GROUP_FLAGS: Flags = {
  ...TEST_FLAGS,
  modes: { value: 'N', help: `How many modes of variation to find. Default: ${modes}.` },
  'keep-global': { help: "Leave each subject's translation, rigid or affine part in the modes." },
  'no-group-results': { help: 'Only register the pairs.' },
};

export function testSettingsFrom(args: Arguments): Pick<GroupSettings, 'permutations' | 'seed' | 'smoothingMm'> {
  const smoothingMm = Number(args.text('smooth') ?? DEFAULT_GROUP_SETTINGS.smoothingMm);
  const [least, most] = TEST_LIMITS.smoothingMm;
  if (!(smoothingMm >= least && smoothingMm <= most)) {
    throw new InputError(`--smooth must be a number from ${least} to ${most}, not "${args.text('smooth')}".`);
  }
  return {
    permutations: args.integer('permutations', ...TEST_LIMITS.permutations) ?? permutations,
    seed: args.integer('seed', ...TEST_LIMITS.seed) ?? seed,
    smoothingMm,
  };
}

export function groupSettingsFrom(args: Arguments): GroupSettings | undefined {
  const settings = {
    ...testSettingsFrom(args),
    modes: args.integer('modes', 0, 50) ?? modes,
    keepGlobal: args.has('keep-global'),
  };
  return args.has('no-group-results') ? undefined : settings;
}

export const SLURM_FLAGS: Flags = {
  partition: { value: 'NAME', help: 'The Slurm partition.' },
  time: { value: 'TIME', help: 'The time limit of each Slurm task, such as 30 (minutes) or 2:00:00.' },
  memory: { value: 'SIZE', help: 'The memory of each Slurm task, such as 4G.' },
  mem: { value: 'SIZE', help: "The same, by sbatch's name." },
  account: { value: 'NAME', help: 'The Slurm account.' },
  qos: { value: 'NAME', help: 'The Slurm quality of service.' },
  'max-tasks': { value: 'N', help: "The most tasks in the array. Default: the cluster's limit, up to 1001." },
};

export const EXECUTOR_FLAGS: Flags = {
  jobs: { value: 'N', help: 'How many pairs run at once. Default: as many as cores and memory, or Slurm, allow.' },
  executor: { choices: ['local', 'slurm'], help: 'Where the pairs run. Default: local.' },
};

export const MANIFEST_FLAGS: Flags = {
  encoding: { value: 'NAME', help: "The manifest's code page, such as windows-1251, if it is not Unicode." },
};

function jobsFrom(args: Arguments): number | undefined {
  return args.integer('jobs', 1, 100_000);
}

/** Nothing, if the batch runs on this machine. */
export function slurmRequestFrom(args: Arguments): SlurmRequest | undefined {
  if (args.text('executor') !== 'slurm') {
    const stray = Object.keys(SLURM_FLAGS).find((flag) => args.has(flag));
    if (stray) throw new InputError(`--${stray} needs --executor slurm.`);
    return undefined;
  }
  const resources = Object.fromEntries(Object.keys(RESOURCES).map((flag) => [flag, args.text(flag)]));
  resources.memory ??= args.text('mem');
  return {
    directives: resourceDirectives(resources),
    jobs: jobsFrom(args),
    threads: threadsFrom(args),
    maxTasks: args.integer('max-tasks', 1, 1_000_000),
    say: args.has('quiet') ? () => {} : say,
  };
}

export function executorFrom(args: Arguments): Executor {
  const slurm = slurmRequestFrom(args);
  return slurm ? slurmExecutor(slurm) : localExecutor({ jobs: jobsFrom(args), threads: threadsFrom(args) });
}
