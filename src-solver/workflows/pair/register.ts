// The pair workflow. It knows no method by name.
import { checkCalibration, checkPair } from '../../contract/check-pair.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { during } from '../../contract/progress.js';
import type { ImagePair, Monitor, Registration, Report } from '../../contract/registration.js';
import type { Solution, Solve } from '../../contract/solve.js';
import { checkInitial, startOf } from '../../initial/initial.js';
import { runFrom } from '../../initial/run-from.js';
import { enlarge } from '../../large/enlarge.js';
import { awaitsCheck, methodOf, traitsOf, wasSolved } from '../../methods/catalogue.js';
import { lazy } from '../../support/lazy.js';
import { warp } from '../../transform/sample.js';
import { checkRegistration } from './check.js';
import type { PreparedPair } from './prepared-reference.js';
import { reportOn } from './report.js';
import { type WorkingPair, fitToMemory } from './working-pair.js';

/** The shares of the progress that the report and the check take. */
const REPORTING = 0.02;
const CHECKING = 0.3;

/** Marks a run as one of several on the same images, each of which keeps what the next can start from. */
export interface WarmStart {
  /** The method decides whether it is of use. */
  previous?: Registration;
  /** Gives a map that is known already, in place of the method's own solve. It is reported and checked like any other. */
  solve?: Solve;
}

/** Registers a pair. A result that did not converge, that folds or that is in doubt is returned too, and its report says so. */
export async function register(
  pair: PreparedPair,
  options: RegistrationOptions,
  monitor: Monitor = {},
  warmStart?: WarmStart,
): Promise<Registration> {
  const solving = options.check && traitsOf(options).deforms ? 1 - CHECKING : 1;
  const solved = await solveRegistration(pair, options, during(monitor, 0, solving), warmStart);
  const checked = awaitsCheck(solved.report)
    ? await checkRegistration(pair, solved, during(monitor, solving, 1))
    : solved;
  monitor.onProgress?.({ stage: wasSolved(options) ? 'Solved' : 'Composed', fraction: 1 });
  return checked;
}

/** The map of `register`, not yet checked. */
export async function solveRegistration(
  given: PreparedPair,
  options: RegistrationOptions,
  monitor: Monitor = {},
  warmStart?: WarmStart,
): Promise<Registration> {
  refuseUnusable(given, options);
  const working = await fitToMemory(given, options, monitor);
  const solution = await runMethod(working, options, during(monitor, 0, 1 - REPORTING), warmStart);
  const report = await reportOn(solution, working, options, given.reference.grid, monitor);
  const registration = await addMaps(solution, report, working.pair);
  const { sizes, pair } = working;
  return sizes ? enlarge({ sizes, registration, pair: () => pair }, given) : registration;
}

function refuseUnusable(pair: ImagePair, options: RegistrationOptions): void {
  checkPair(pair);
  if (pair.initial?.length) return checkInitial(pair);
  const { guidable, enclosesBoth } = traitsOf(options);
  checkCalibration(pair, { guided: guidable && !!pair.landmarks?.length, enclosesBoth });
}

async function runMethod(
  { pair, workingLimit, prepared }: WorkingPair,
  options: RegistrationOptions,
  monitor: Monitor,
  warmStart?: WarmStart,
): Promise<Solution> {
  if (warmStart?.solve) return warmStart.solve(pair, options, { monitor });
  const method = methodOf(options.method);
  const { run } = await method.load();
  const memo = warmStart?.previous?.report.method === method.name ? warmStart.previous.memo : undefined;
  const context = { monitor, workingLimit, prepared, warmStart: warmStart && { memo } };
  const solution = await (method.takesStart === 'chain'
    ? run(pair, options, context)
    : runFrom(startOf(pair), { ...method, run }, pair, options, context));
  await monitor.checkpoint?.();
  return solution;
}

/** Each is computed at first use, but for the Jacobian. */
async function addMaps(
  { transform, maps = {}, memo, examination }: Solution,
  report: Report,
  { template }: ImagePair,
): Promise<Registration> {
  const registration = {
    transform,
    report,
    warped: lazy(() => warp(template, transform)),
    ...Object.fromEntries(Object.entries(maps).map(([name, compute]) => [name, compute && lazy(compute)])),
    ...(memo !== undefined && { memo }),
  };
  return examination ? (await import('../../doubt/verdict.js')).withVerdict(registration, examination) : registration;
}
