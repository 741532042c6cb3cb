import { InputError } from '../../src-solver/support/errors.js';
import { methodOf, traitsOf, wasSolved } from '../../src-solver/methods/catalogue.js';
import { COMPOSING, resolveOptions, takesOption } from '../../src-solver/methods/schema.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { during } from '../../src-solver/contract/progress.js';
import { register } from '../../src-solver/workflows/pair/register.js';
import type { Monitor } from '../../src-solver/contract/registration.js';
import { type ImageSource, type Job, readJobInputs } from './job.js';
import { checkSaveNames, resolveSaveNames } from './result-files.js';
import { checkResultFolder } from './result-folder.js';
import type { ResultSummary } from './summary.js';
import { writeResult } from './write-result.js';

/** The solve's share of the progress. */
const SOLVE = { from: 0.03, to: 0.9 };

async function runOnFiles(job: Job, options: RegistrationOptions, monitor: Monitor): Promise<ResultSummary> {
  const save = resolveSaveNames(job.save);
  if (job.landmarks?.guide && !traitsOf(options).guidable) {
    const prealign = takesOption(options.method, 'prealign') ? 'Add --prealign, or choose' : 'Choose';
    throw new InputError(`Landmarks cannot guide ${options.method} itself. ${prealign} another --method.`);
  }
  if (wasSolved(options)) checkSaveNames(save, traitsOf(options).deforms);
  await checkResultFolder(job.out, job.force);

  const startedAt = performance.now();
  monitor.onProgress?.({ stage: 'Reading', fraction: 0 });
  const framed = (source: ImageSource): ImageSource => ({
    ...source,
    frame: source.frame ?? methodOf(options.method).defaultFrame,
  });
  const inputs = await readJobInputs({ ...job, template: framed(job.template), reference: framed(job.reference) });
  const scoring = inputs.labels || inputs.landmarks ? await import('./scores.js') : undefined;
  scoring?.checkScorable(inputs);

  const readAt = performance.now();
  const solved = await register(inputs.pair, options, during(monitor, SOLVE.from, SOLVE.to));
  const seconds = { read: (readAt - startedAt) / 1000, solve: (performance.now() - readAt) / 1000 };

  monitor.onProgress?.({ stage: 'Writing', fraction: SOLVE.to });
  const report = { ...solved.report, warnings: [...solved.report.warnings, ...inputs.warnings] };
  const registration = { ...solved, report };
  const result = {
    registration,
    pair: inputs.pair,
    inputs: inputs.records,
    seconds,
    scores: scoring?.scoresOf(inputs, registration),
  };
  return writeResult(job.out, result, { save, force: job.force }, monitor);
}

/** From files to a result folder. All that can be refused is refused before the solve. */
export async function registerFiles(job: Job, monitor: Monitor = {}): Promise<ResultSummary> {
  return runOnFiles(job, resolveOptions(job.options), monitor);
}

/** The same, with the job's initial transforms as the whole map. */
export function composeFiles(job: Job, monitor: Monitor = {}): Promise<ResultSummary> {
  return runOnFiles(job, { ...COMPOSING, check: job.options?.check ?? true }, monitor);
}
