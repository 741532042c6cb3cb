// Runs a method, and adds what every result has. It knows no method by name.
import { checkCalibration, checkPair } from '../../contract/check-pair.js';
import { InputError } from '../../support/errors.js';
import { checkInitial, startOf, summariseChain } from '../../initial/initial.js';
import { headroomForRun } from '../../kernels/heap.js';
import { withScope } from '../../kernels/memory.js';
import { expectMemory } from '../../kernels/runtime.js';
import { enlarge, enlargedFigures, reductionOf } from '../../large/enlarge.js';
import { planRun, reductionWarnings } from '../../large/plan.js';
import { reducePair } from '../../large/reduce.js';
import { lazy } from '../../support/lazy.js';
import { massFigures, measureMasses } from '../../mass/masses.js';
import type { RunContext } from '../../contract/solve.js';
import { awaitsCheck, methodOf, traitsOf, wasSolved } from '../../methods/catalogue.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { during } from '../../contract/progress.js';
import type { ImagePair, Monitor, Progress, Registration } from '../../contract/registration.js';
import { failureWarnings, mapFigures } from '../../contract/map-figures.js';
import type { PreparedPair } from './prepared-reference.js';
import { runStages } from './stages.js';
import { warp } from '../../transform/sample.js';
import type { Transform } from '../../transform/transform.js';

/** Kernel memory is made ready for this share of a method's peak, which every run reaches, and up to so many bytes. */
const EXPECTED = { share: 0.6, mostBytes: 4e8 };
/** The share of the progress that a check takes. */
const CHECKING = 0.3;

/** Marks a run as one of several on the same images, each of which keeps what the next can start from. */
export interface WarmStart {
  /** The method decides whether it is of use. */
  previous?: Registration;
}

const memos = new WeakMap<Transform, unknown>();

function memoFor({ previous }: WarmStart, { method }: RegistrationOptions): RunContext['warmStart'] {
  return {
    memo:
      previous?.report.method === method
        ? memos.get((reductionOf(previous)?.registration ?? previous).transform)
        : undefined,
  };
}

/** The map of `register`, not yet checked. */
export async function solveRegistration(
  { prepared, ...given }: PreparedPair,
  options: RegistrationOptions,
  monitor: Monitor = {},
  warmStart?: WarmStart,
): Promise<Registration> {
  const method = methodOf(options.method);
  checkPair(given);
  checkInitial(given);
  const start = startOf(given);
  if (!start) {
    const { guidable, enclosesBoth = false } = traitsOf(options);
    const guided = guidable && !!given.landmarks?.length;
    checkCalibration(given, { guided, enclosesBoth });
  }
  const plan = planRun(given, method, headroomForRun());
  const { sizes, workingLimit } = plan;
  if (sizes) monitor.onProgress?.({ stage: 'Reducing the images', fraction: 0 });
  if (sizes) await monitor.checkpoint?.();
  const common = await prepared?.share(given, options, sizes);
  const pair = common?.pair ?? (sizes ? reducePair(given, sizes) : given);
  const usedVoxels = Math.min(pair.reference.data.length, method.usedVoxels ?? Infinity);
  expectMemory(Math.min(EXPECTED.mostBytes, EXPECTED.share * method.bytesPerVoxel * usedVoxels));
  monitor.onProgress?.({ stage: 'Preparing the images', fraction: 0 });
  await monitor.checkpoint?.();
  const context = {
    workingLimit,
    prepared: common?.shared,
    monitor: during(monitor, 0, 0.98),
    warmStart: warmStart && memoFor(warmStart, options),
  };
  const { transform, maps, findings, memo, examination } = await runStages(pair, options, context, start);
  await monitor.checkpoint?.();
  const { options: chosen, warnings, ...own } = findings;
  const measured = withScope((scope) => {
    const masses = measureMasses(scope, pair, options.density);
    return { ...mapFigures(transform, masses.reference.image), ...massFigures(masses) };
  });
  const { density } = measured;
  const figures = {
    method: options.method,
    options: {
      ...options,
      density: density.template === density.reference ? density.template : options.density,
      similarity: own.similarity?.measure ?? options.similarity,
      ...chosen,
    },
    ...measured,
    ...own,
    ...(sizes && (await enlargedFigures(transform, given.reference.grid, monitor))),
    ...(start && { chain: summariseChain(pair.initial!, start.global) }),
  };
  const coarser = warnings.some(({ code }) => code === 'coarser-grid') ? [] : reductionWarnings(given, method, plan);
  const registration: Registration = {
    transform,
    report: { ...figures, warnings: [...failureWarnings(method, figures), ...warnings, ...coarser] },
    jacobian: transform.jacobian(),
    warped: lazy(() => warp(pair.template, transform)),
    ...Object.fromEntries(Object.entries(maps ?? {}).map(([name, compute]) => [name, compute && lazy(compute)])),
  };
  if (memo) memos.set(transform, memo);
  const found = examination
    ? (await import('../../doubt/verdict.js')).withVerdict(registration, examination)
    : registration;
  return sizes ? enlarge({ sizes, registration: found, pair: () => pair }, given) : found;
}

/** Adds the doubt map and the verdict. Images that allow no check cost the verdict, but not the result. */
export async function checkRegistration(
  pair: ImagePair,
  registration: Registration,
  monitor: Monitor = {},
): Promise<Registration> {
  const reduction = reductionOf(registration);
  if (reduction) {
    const checked = await checkRegistration(reduction.pair(), reduction.registration, monitor);
    return enlarge({ ...reduction, registration: checked }, pair);
  }
  const { report } = registration;
  const [{ check }, { withVerdict }] = await Promise.all([
    methodOf(report.method).load(),
    import('../../doubt/verdict.js'),
  ]);
  const onProgress = ({ fraction }: Progress): void => monitor.onProgress?.({ stage: 'Checking the map', fraction });
  try {
    if (!check) throw new InputError('This method has no check.');
    return withVerdict(registration, await check(pair, registration, { checkpoint: monitor.checkpoint, onProgress }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const warning = { code: 'not-checked', message: `The map could not be checked. ${error.message}` } as const;
    return { ...registration, report: { ...report, warnings: [...report.warnings, warning] } };
  }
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
  const checks = awaitsCheck(solved.report);
  const registration = checks ? await checkRegistration(pair, solved, during(monitor, solving, 1)) : solved;
  monitor.onProgress?.({ stage: wasSolved(options) ? 'Solved' : 'Composed', fraction: 1 });
  return registration;
}
