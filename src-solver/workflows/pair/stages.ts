// A run in stages: the given transforms, then another method if this one asks for it, and last the method itself.
import type { Solution, RunContext } from '../../contract/solve.js';
import { methodOf, presentationOf } from '../../methods/catalogue.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { during, inBackground } from '../../contract/progress.js';
import type { ImagePair } from '../../contract/registration.js';
import type { Start } from '../../initial/initial.js';

/** The share of the progress that a first stage takes. */
const FIRST_STAGE = 0.55;

async function runOne(
  pair: ImagePair,
  options: RegistrationOptions,
  context: RunContext,
  start?: Start,
): Promise<Solution> {
  const method = methodOf(options.method);
  if (!start || method.takesStart === 'chain') return (await method.load()).run(pair, options, context);
  const { runFrom } = await import('../../initial/run-from.js');
  return runFrom(start, method, { ...pair, initial: undefined }, options, context);
}

export async function runStages(
  pair: ImagePair,
  options: RegistrationOptions,
  context: RunContext,
  start?: Start,
): Promise<Solution> {
  const firstOptions = methodOf(options.method).firstStage?.(options);
  if (!firstOptions) return runOne(pair, options, context, start);
  const { monitor, workingLimit } = context;
  const early = { workingLimit, monitor: inBackground(during(monitor, 0, FIRST_STAGE)) };
  const { transform, findings: first } = await runStages(pair, firstOptions, early, start);
  const late = { workingLimit, monitor: during(monitor, FIRST_STAGE, 1) };
  const outcome = await runOne(pair, options, late, transform);
  const unsettled = {
    code: 'not-converged',
    message: `The first stage, ${presentationOf(firstOptions.method).title.toLowerCase()}, did not converge. Check the overlay.`,
  } as const;
  const warnings = [...(first.converged ? [] : [unsettled]), ...first.warnings, ...outcome.findings.warnings];
  return { ...outcome, findings: { similarity: first.similarity, ...outcome.findings, warnings } };
}
