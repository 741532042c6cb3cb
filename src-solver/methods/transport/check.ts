// Transport's check: whether the map is also how the tissue moved, and whether shading has spoilt it.
import { alignQuickly } from '../../alignment/index.js';
import type { Check, Survey } from '../../contract/check.js';
import type { RegistrationOptions } from '../../contract/options.js';
import type { ImagePair, Monitor, Warning } from '../../contract/registration.js';
import { disagreement, mismatch } from '../../doubt/evidence.js';
import { joined, misfitOf } from '../../doubt/second-opinions.js';
import { shareOfSubject, surveyPair } from '../../doubt/survey.js';
import { type Masses, scaleInReport } from '../../mass/masses.js';
import { resampleField } from '../../transform/resample.js';
import type { DisplacementField } from '../../transform/transform.js';
import { type Shading, findShading, shadingWarning } from './shading.js';

/** A map matches clearly worse than another where its mismatch is greater by this much. */
const CLEARLY_WORSE = 0.15;
/** Transport is not anatomical if it is both far from the alignment and clearly worse in this share of the subject. */
const NOTABLE_SHARE = 0.03;

/** A flexible alignment would take several times as long as the transport itself. */
function alignAnatomy(
  { pair }: Survey,
  { similarity }: RegistrationOptions,
  monitor: Monitor,
): Promise<DisplacementField> {
  return alignQuickly(pair, { similarity, model: 'smooth' }, monitor);
}

export async function measureShading(
  pair: ImagePair,
  masses: Masses,
  options: RegistrationOptions,
  monitor: Monitor,
): Promise<Shading | undefined> {
  const survey = surveyPair(pair);
  return findShading(survey, await alignAnatomy(survey, options, monitor), masses);
}

function notAnatomical(share: number): Warning {
  const message =
    `This is a valid transport, but not a point-to-point match: in ${Math.round(100 * share)}% of the subject, an ` +
    'anatomical alignment takes points elsewhere and matches better. To learn which point is which, use the anatomical method.';
  return { code: 'not-anatomical', message, remedy: { method: 'anatomical' } };
}

/**
 * That an alignment differs from the map proves nothing, since any turn fits a plain disc. The alignment must also match
 * better. Once it does so widely, all that differs from it is in doubt.
 */
export const check: Check = async (pair, { transform, report }, monitor) => {
  const survey = surveyPair(pair);
  const forward = resampleField(transform.field(), survey.grid);
  const anatomical = await alignAnatomy(survey, report.options, monitor);
  const distances = disagreement(forward, anatomical);
  const [own, other] = [mismatch(survey, forward), mismatch(survey, anatomical)];
  const isWorse = (at: number): boolean => own[at] > other[at] + CLEARLY_WORSE;
  const refuted = shareOfSubject(survey, (at) => isWorse(at) && distances[at] > survey.toleranceMm);
  const isRefuted = refuted > NOTABLE_SHARE;
  const counted = isRefuted ? distances : distances.map((distance, at) => (isWorse(at) ? distance : 0));
  const better = own.map((share, at) => Math.min(share, other[at]));

  const [template, reference] = (['template', 'reference'] as const).map((role) =>
    scaleInReport(report, role, pair[role]),
  );
  // CT is calibrated, and with a reach shading shows as the gain that it is.
  const maySpoil = report.options.shading !== 'correct' && !report.options.reach && reference.kind !== 'ct';
  const shading =
    maySpoil && template.kind === reference.kind && findShading(survey, anatomical, { template, reference });
  return {
    survey,
    evidence: joined(survey, forward, counted, misfitOf(survey, better, false)),
    warnings: [
      ...(shading && shading.isNotable ? [shadingWarning(shading)] : []),
      ...(isRefuted ? [notAnatomical(refuted)] : []),
    ],
  };
};
