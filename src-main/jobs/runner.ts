// The one way from a job to its result, behind the command line, the batch, the app and the library.
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { during } from '../../src-solver/contract/progress.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { traitsOf } from '../../src-solver/methods/catalogue.js';
import { resolveOptions, takesOption } from '../../src-solver/methods/schema.js';
import { InputError } from '../../src-solver/support/errors.js';
import { type WarmStart, register, solveRegistration } from '../../src-solver/workflows/pair/register.js';
import type { PairResult } from '../results/write-result.js';
import type { Job, Opener } from './job.js';
import { openInputs } from './open-inputs.js';

/** The share of the progress that opening the inputs takes. */
const OPENING = 0.03;

export interface RunSettings {
  monitor?: Monitor;
  warmStart?: WarmStart;
  /** Leaves the check to the caller, who shows the map first. */
  defersCheck?: boolean;
}

/** The job's options with their defaults. Refuses what can be refused before any file is opened. */
export function checkJob({ options: given = {}, guide }: Job<unknown, unknown>): RegistrationOptions {
  const { method, ...settings } = given;
  const options = method === 'composed' ? { ...resolveOptions(settings), method } : resolveOptions(given);
  if (guide && !traitsOf(options).guidable) {
    const prealign = takesOption(options.method, 'prealign') ? 'Add --prealign, or choose' : 'Choose';
    throw new InputError(`Landmarks cannot guide ${options.method} itself. ${prealign} another --method.`);
  }
  return options;
}

export async function runJob<ImageName, TransformName>(
  job: Job<ImageName, TransformName>,
  opener: Opener<ImageName, TransformName>,
  { monitor = {}, warmStart, defersCheck }: RunSettings = {},
): Promise<PairResult> {
  const options = checkJob(job);
  const startedAt = performance.now();
  const inputs = await openInputs(job, opener, options);
  const scoring = inputs.labels || inputs.landmarks ? await import('./scores.js') : undefined;
  scoring?.checkScorable(inputs);

  const openedAt = performance.now();
  const solve = defersCheck ? solveRegistration : register;
  const prepared = opener.prepared?.(inputs.pair, options);
  const registration = await solve({ ...inputs.pair, prepared }, options, during(monitor, OPENING, 1), warmStart);
  registration.report.warnings.push(...inputs.warnings);
  return {
    registration,
    pair: inputs.pair,
    inputs: inputs.records,
    seconds: { read: (openedAt - startedAt) / 1000, solve: (performance.now() - openedAt) / 1000 },
    scores: scoring?.scoresOf(inputs, registration),
  };
}
