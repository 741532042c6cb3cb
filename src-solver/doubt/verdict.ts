// From the evidence of a check to the doubt map, its figures and its warning.
import { indexToWorld, size3, type WorldPoint } from '../image/grid.js';
import { applyAffine } from '../image/matrix.js';
import { lazy } from '../support/lazy.js';
import type { Registration, Report, Warning } from '../contract/registration.js';
import { resample } from '../transform/resample.js';
import type { Examination } from '../contract/check.js';
import { DOUBTFUL, NOTABLE_SHARE } from './description.js';
import { smoothed } from './evidence.js';
import type { Survey } from '../contract/check.js';
import { shareOfSubject } from './survey.js';

/**
 * Where local doubt is normal, only strong doubt in much of the subject is a failure. Good maps between people have it
 * in up to 22% of the subject, and ruined ones in 25 to 70%.
 */
const STRONG = { doubt: 0.8, share: 0.25 };
/** Two scans of one subject reach this mean local correlation. Two people or two sections do not. */
const SAME_DETAIL = 0.9;
/** In tolerances: the size of the places among which the worst is sought. */
const PLACE = 3;

/** Evidence of 1 is a doubt of ½. Doubt reaches a little beyond the subject, so that its outline is covered. */
function doubtOf({ survey, evidence }: Examination): Float32Array {
  const near = smoothed(survey.grid, survey.subject, survey.toleranceMm);
  return evidence.map((strength, at) => (near[at] > 0.1 ? strength ** 2 / (1 + strength ** 2) : 0));
}

/** The doubtful voxel with the most doubt around it. */
function worstPlace({ grid, subject, toleranceMm }: Survey, doubt: Float32Array): WorldPoint | undefined {
  const doubtful = doubt.map((value, at) => (subject[at] && value >= DOUBTFUL ? value : 0));
  const around = smoothed(grid, doubtful, PLACE * toleranceMm);
  let worst = -1;
  for (let at = 0; at < doubt.length; at++) if (doubtful[at] && (worst < 0 || around[at] > around[worst])) worst = at;
  if (worst < 0) return undefined;
  const [width, height] = size3(grid);
  const index = [worst % width, Math.floor(worst / width) % height, Math.floor(worst / (width * height))];
  return applyAffine(indexToWorld(grid), index.slice(0, grid.size.length));
}

function doubtWarning(share: number, place: WorldPoint): Warning {
  const message =
    `The map is in doubt in ${Math.round(100 * share)}% of the subject, most of all around ` +
    `(${place.map((value) => Number(Math.abs(value) < 100 ? value.toPrecision(3) : value.toFixed(0))).join(', ')}) in the reference. ` +
    'Where the doubt map is 0.5 or more, do not take it to give the matching point.';
  return { code: 'doubtful-map', message };
}

/** It is between images that differ in detail, and where organs slide, provided that the pose is not in doubt itself. */
function isLocalDoubtNormal({ method, deformation, similarity, warnings }: Report): boolean {
  if (method !== 'anatomical' || warnings.some(({ code }) => code === 'poor-match')) return false;
  const showSameDetail = similarity?.measure === 'correlation' && similarity.after > SAME_DETAIL;
  return !showSameDetail || deformation?.model === 'flexible';
}

/** The registration with its doubt map, and with the verdict in its report. */
export function withVerdict(registration: Registration, examination: Examination): Registration {
  const { survey } = examination;
  const { report, transform } = registration;
  const doubt = doubtOf(examination);
  const doubtfulShare = shareOfSubject(survey, (at) => doubt[at] >= DOUBTFUL);
  const worstDoubt = worstPlace(survey, doubt);
  const hasFailed =
    doubtfulShare >= NOTABLE_SHARE &&
    (!isLocalDoubtNormal(report) || shareOfSubject(survey, (at) => doubt[at] > STRONG.doubt) >= STRONG.share);
  const warnings = [
    ...report.warnings,
    ...examination.warnings,
    ...(worstDoubt && hasFailed ? [doubtWarning(doubtfulShare, worstDoubt)] : []),
  ];
  const small = { grid: survey.grid, data: doubt };
  return {
    ...registration,
    report: {
      ...report,
      doubtfulShare,
      ...(worstDoubt && { worstDoubt }),
      doubtTolerance: survey.toleranceMm,
      warnings,
    },
    doubt: lazy(() => resample(small, transform.referenceGrid, { interpolation: 'linear', background: 'edge' })),
  };
}
