import { DEFAULT_GROUP_SETTINGS, type GroupSettings } from '../../../src-solver/workflows/statistics/group-settings.js';
import { InputError } from '../../../src-solver/support/errors.js';
import type { SlurmRequest } from '../../batch/slurm/executor.js';
import { RESOURCES, resourceDirectives } from '../../batch/slurm/script.js';
import type { Arguments } from '../arguments.js';
import type { Flags } from '../command.js';
import { threadsFrom } from './registration-flags.js';
import { say } from '../terminal.js';

const { permutations, seed, modes } = DEFAULT_GROUP_SETTINGS;

export const GROUP_FLAGS: Flags = {
  permutations: {
    value: 'N',
    help: `How many relabellings test the difference of two groups. Default: ${permutations}.`,
  },
  seed: { value: 'N', help: `Picks the relabellings. Default: ${seed}.` },
  smooth: {
    value: 'MM',
    help: 'Smooth μ before the groups are compared, by a Gaussian of this full width at half maximum.',
  },
  modes: { value: 'N', help: `How many modes of variation to find. Default: ${modes}.` },
  'keep-global': { help: "Leave each subject's translation, rigid or affine part in the modes." },
  'no-group-results': { help: 'Only register the pairs.' },
};

export function groupSettingsFrom(args: Arguments): GroupSettings | undefined {
  const smoothingMm = Number(args.text('smooth') ?? DEFAULT_GROUP_SETTINGS.smoothingMm);
  if (!(smoothingMm >= 0 && smoothingMm <= 1000)) {
    throw new InputError(`--smooth must be a number from 0 to 1000, not "${args.text('smooth')}".`);
  }
  const settings = {
    permutations: args.integer('permutations', 2, 100_000) ?? permutations,
    seed: args.integer('seed', 0, 2 ** 31 - 1) ?? seed,
    smoothingMm,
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

export function jobsFrom(args: Arguments): number | undefined {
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
