// Transport as a method: the pre-alignment, the solve, and what a later run can start from.
import type { Check } from '../../contract/check.js';
import { checkAgainstAnatomy } from '../../doubt/second-opinions.js';
import type { Affine } from '../../image/matrix.js';
import { withScopeAsync } from '../../kernels/memory.js';
import { checkMasses, massWarnings } from '../../mass/masses.js';
import type { Solve } from '../../contract/solve.js';
import type { RegistrationOptions } from '../../contract/options.js';
import { during, inBackground } from '../../contract/progress.js';
import type { ImagePair, Monitor, Report, Warning } from '../../contract/registration.js';
import { resample } from '../../transform/resample.js';
import type { Unknowns } from './solve.js';
import { transport } from './transport.js';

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
}

function usableMemo(pair: ImagePair, options: RegistrationOptions, start?: Affine, memo?: Memo): Memo | undefined {
  if (!memo) return undefined;
  const images = ['template', 'reference', 'templateMask', 'referenceMask'] as const;
  const settings = ['prealign', 'boundary', 'density', 'similarity', 'reach'] as const;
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
  return alignGlobally(pair, options.prealign, { ...options, roughStart: given }, inBackground(monitor));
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

export const run: Solve = async (pair, options, { masses, monitor, start, warmStart, workingLimit }) => {
  const memo = usableMemo(pair, options, start, warmStart?.memo as Memo | undefined);
  checkMasses(pair, masses);
  const aligning = alignsByMatrix(options) && !memo ? ALIGNING : 0;
  const alignment = memo ? memo.alignment : await prealign(pair, options, start, during(monitor, 0, aligning));
  const poseWarnings = memo?.poseWarnings ?? alignment?.warnings ?? (await rotationWarnings(pair, options, start));
  const remember = warmStart && pair.reference.data.length <= WARM_VOXELS;
  const job = { pair, masses, options, prealigned: alignment?.affine ?? start, start: memo?.unknowns, remember };
  const { transform, jacobian, transported, change, unknowns, ...solved } = await withScopeAsync((scope) =>
    transport(scope, { ...job, workingLimit }, during(monitor, aligning, 1)),
  );
  return {
    transform: { ...transform, jacobian: () => jacobian },
    maps: { transported, change },
    findings: {
      ...solved,
      ...(alignment && { similarity: alignment.similarity }),
      warnings: [...poseWarnings, ...massWarnings(pair, masses, !options.reach), ...solved.warnings],
    },
    memo: unknowns && ({ pair, options, start, alignment, poseWarnings, unknowns } satisfies Memo),
  };
};

export const check: Check = checkAgainstAnatomy(async (...task) =>
  (await import('../../alignment/index.js')).alignQuickly(...task),
);
