// Transport as a method: the pre-alignment, the solve, and what a later run can start from.
import type { Check } from '../../contract/check.js';
import type { Affine } from '../../image/matrix.js';
import { placedMassPair, placedPair } from '../../initial/placed-pair.js';
import type { SolvePlaced } from '../../initial/run-from.js';
import { type Scope, withScopeAsync } from '../../kernels/memory.js';
import { measureMassWithin } from '../../mass/mass.js';
import { type Masses, checkMasses, massFigures, massWarnings, measureMasses } from '../../mass/masses.js';
import type { RunContext, Solution, Solve } from '../../contract/solve.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { during, inBackground } from '../../contract/progress.js';
import type { ImagePair, Monitor, Report, Warning } from '../../contract/registration.js';
import { InputError } from '../../support/errors.js';
import { resample } from '../../transform/resample.js';
import type { Unknowns } from './solve.js';
import { transport } from './transport.js';
import { wassersteinDistance } from './wasserstein.js';

/** Beyond this many voxels a solution is not kept for a later run to start from. */
const WARM_VOXELS = 4.5e6;
/** The share of the progress that a pre-alignment takes. */
const ALIGNING = 0.4;

interface Prealignment extends Pick<Report, 'similarity' | 'warnings'> {
  affine: Affine;
}

/** What a later run on the same pair can start from, where only the floor, scheme or tolerance differ. */
interface Memo {
  pair: ImagePair;
  options: RegistrationOptions;
  start?: Affine;
  alignment?: Prealignment;
  poseWarnings: Warning[];
  unknowns: Unknowns;
  wasserstein?: number;
}

function usableMemo(pair: ImagePair, options: RegistrationOptions, start?: Affine, memo?: Memo): Memo | undefined {
  if (!memo) return undefined;
  const images = ['template', 'reference', 'templateMask', 'referenceMask'] as const;
  const settings = ['prealign', 'boundary', 'density', 'similarity', 'reach', 'shading'] as const;
  const alike =
    images.every((role) => pair[role] === memo.pair[role]) &&
    settings.every((name) => options[name] === memo.options[name]) &&
    JSON.stringify([pair.landmarks, start]) === JSON.stringify([memo.pair.landmarks, memo.start]);
  return alike ? memo : undefined;
}

/** Anatomical alignment is a stage of its own, which has run by now. */
function alignsByMatrix(
  options: RegistrationOptions,
): options is RegistrationOptions & { prealign: 'rigid' | 'affine' } {
  return options.prealign === 'rigid' || options.prealign === 'affine';
}

async function prealign(
  pair: ImagePair,
  options: RegistrationOptions,
  given: Affine | undefined,
  monitor: Monitor,
): Promise<Prealignment | undefined> {
  if (!alignsByMatrix(options)) return undefined;
  const { alignGlobally } = await import('../../alignment/index.js');
  return alignGlobally(
    pair,
    options.prealign,
    { similarity: options.similarity, roughStart: given },
    inBackground(monitor),
  );
}

/** The pair as the start places it, for a look at what turn is left. */
function asPlaced(pair: ImagePair, affine?: Affine): ImagePair {
  if (!affine) return pair;
  const { template, templateMask, reference } = pair;
  return {
    ...pair,
    template: resample(template, reference.grid, { affine, interpolation: 'linear' }),
    templateMask:
      templateMask && resample(templateMask, reference.grid, { affine, interpolation: 'nearest', background: 0 }),
  };
}

async function rotationWarnings(
  pair: ImagePair,
  { prealign }: RegistrationOptions,
  start?: Affine,
): Promise<Warning[]> {
  if (prealign !== 'none') return [];
  const { estimateRotation } = await import('../../alignment/index.js');
  const degrees = await estimateRotation(asPlaced(pair, start));
  if (degrees === undefined) return [];
  const message =
    `The template looks rotated by about ${Math.round(degrees)}° against the reference. Transport cannot rotate, and ` +
    'explains a turn as compression. Align the images first, with rigid pre-alignment.';
  return [{ code: 'looks-rotated', message, remedy: { prealign: 'rigid' } }];
}

/** A pair with its masses. */
interface Weighed {
  pair: ImagePair;
  masses: Masses;
}

/** The template has changed, but its scale is as it was found, and so is what the user is told of it. */
function reweighed(scope: Scope, pair: ImagePair, masses: Masses): Weighed {
  const mass = measureMassWithin(scope, pair.template, masses.template, pair.templateMask);
  return { pair, masses: { ...masses, template: { ...mass, hotPixels: masses.template.hotPixels } } };
}

async function weigh(
  scope: Scope,
  pair: ImagePair,
  options: RegistrationOptions,
  { checkpoint }: Monitor,
): Promise<Weighed> {
  const masses = measureMasses(scope, pair, options.density);
  checkMasses(pair, masses);
  await checkpoint?.();
  if (options.shading !== 'correct') return { pair, masses };
  const [{ measureShading }, { shadedAlike }] = await Promise.all([import('./check.js'), import('./shading.js')]);
  const shading = await measureShading(pair, masses, options, { checkpoint });
  if (!shading) throw new InputError('The images have too little tissue in common for their shading to be corrected.');
  return reweighed(scope, { ...pair, template: shadedAlike(pair.template, masses.template, shading) }, masses);
}

/** `given` is the pair before any correction. */
async function solveWeighed(
  given: ImagePair,
  { pair, masses }: Weighed,
  options: RegistrationOptions,
  { monitor, start, warmStart, workingLimit }: RunContext,
): Promise<Solution> {
  const memo = usableMemo(given, options, start, warmStart?.memo as Memo | undefined);
  const aligning = alignsByMatrix(options) && !memo ? ALIGNING : 0;
  const alignment = memo ? memo.alignment : await prealign(given, options, start, during(monitor, 0, aligning));
  const remember = warmStart && pair.reference.data.length <= WARM_VOXELS;
  const job = { pair, masses, options, prealigned: alignment?.affine ?? start, start: memo?.unknowns, remember };
  const { transform, jacobian, transported, change, unknowns, ...solved } = await withScopeAsync((scope) =>
    transport(scope, { ...job, workingLimit }, during(monitor, aligning, 1)),
  );
  const poseWarnings = memo?.poseWarnings ?? alignment?.warnings ?? (await rotationWarnings(given, options, start));
  const isPlain = !job.prealigned && !options.reach;
  const wasserstein = isPlain
    ? (memo?.wasserstein ??
      (await wassersteinDistance(masses.template.image, masses.reference.image, monitor, workingLimit)))
    : undefined;
  return {
    transform: { ...transform, jacobian: () => jacobian },
    maps: { transported, change },
    findings: {
      ...solved,
      ...(isPlain && { wasserstein }),
      ...(alignment && { similarity: alignment.similarity }),
      warnings: [...poseWarnings, ...massWarnings(pair, masses, !options.reach), ...solved.warnings],
    },
    memo: unknowns && ({ pair: given, options, start, alignment, poseWarnings, unknowns, wasserstein } satisfies Memo),
  };
}

export const runInPlace: Solve = (pair, options, context) =>
  withScopeAsync(async (scope) => {
    const weighed = await weigh(scope, pair, options, context.monitor);
    return { ...(await solveWeighed(pair, weighed, options, context)), massReading: massFigures(weighed.masses) };
  });

/** A start carries the template's mass, or its values where mass may be gained and lost. */
export const runPlaced: SolvePlaced = (given, start, options, context) =>
  withScopeAsync(async (scope) => {
    const { pair, masses } = await weigh(scope, given, options, context.monitor);
    const placed = options.reach
      ? { pair: placedPair(pair, start), warnings: [] }
      : placedMassPair(pair, start, masses.template);
    const { findings, ...solution } = await solveWeighed(
      placed.pair,
      reweighed(scope, placed.pair, masses),
      options,
      context,
    );
    return { ...solution, findings: { ...findings, warnings: [...findings.warnings, ...placed.warnings] } };
  });

export const check: Check = async (...task) => (await import('./check.js')).check(...task);
