// Checks a map by asking an anatomical alignment for a second opinion.
import { type Affine, invertAffine } from '../image/matrix.js';
import { quantile } from '../image/quantiles.js';
import type { ImagePair, Monitor, Report } from '../contract/registration.js';
import { resampleField } from '../transform/resample.js';
import type { DisplacementField } from '../transform/transform.js';
import type { Check, Examination } from '../contract/check.js';
import { mismatch, roundTrip, seenInTemplate } from './evidence.js';
import type { Survey } from '../contract/check.js';
import { surveyPair } from './survey.js';

/** A quick anatomical alignment. Given a start, it does not search for the pose. */
export type Aligner = (
  pair: ImagePair,
  known: { start?: Affine } & Pick<Report['options'], 'similarity' | 'model'>,
  monitor: Monitor,
) => Promise<DisplacementField>;

/** The mismatch that by itself puts a place in doubt: the images have next to nothing in common there. */
const DOUBTFUL_MISMATCH = 0.95;
/** Within one contrast, so does a mismatch this share of the way from the pair's median to 1. */
const DOUBTFUL_EXCESS = 0.3;
/** In tolerances: a round trip that misses by this. It is under 1, since errors in the two directions partly cancel. */
const DOUBTFUL_ROUND_TRIP = 0.8;
/** In tolerances: what a map that ends outside the template counts as. */
const UNSEEN = 2;

export function reversed({ template, reference, templateMask, referenceMask, landmarks }: ImagePair): ImagePair {
  return {
    template: reference,
    reference: template,
    templateMask: referenceMask,
    referenceMask: templateMask,
    landmarks: landmarks?.map((pair) => ({ template: pair.reference, reference: pair.template })),
  };
}

/** Mismatch as evidence. Where the values themselves changed, it varies by tissue even for a true map, so its median is no guide. */
export function misfitOf({ subject }: Survey, mismatches: Float32Array, isOneContrast: boolean): Float32Array {
  const inside = mismatches.filter((_, at) => subject[at] !== 0);
  const usual = isOneContrast && inside.length > 0 ? quantile(inside, 0.5) : 1;
  const excess = (share: number): number => (share > usual ? (share - usual) / (1 - usual) : 0);
  return mismatches.map((share) => Math.max(share / DOUBTFUL_MISMATCH, excess(share) / DOUBTFUL_EXCESS));
}

/** Joins the evidence at each voxel. Each kind is scaled so that 1 is just doubtful, and two weak ones add up. */
export function joined(
  survey: Survey,
  field: DisplacementField,
  distances: Float32Array,
  misfit: Float32Array,
): Float32Array {
  const seen = seenInTemplate(survey, field);
  return distances.map((mm, at) => Math.max(Math.hypot(mm / survey.toleranceMm, misfit[at]), seen[at] ? 0 : UNSEEN));
}

/** Judges a map by the images, and by a map that was fitted apart from it the other way. */
export function examineRoundTrip(
  survey: Survey,
  map: DisplacementField,
  backward: DisplacementField,
  similarity: Report['options']['similarity'],
): Examination {
  const forward = resampleField(map, survey.grid);
  const misses = roundTrip(forward, backward).map((mm) => mm / DOUBTFUL_ROUND_TRIP);
  const misfit = misfitOf(survey, mismatch(survey, forward), similarity !== 'mutual-information');
  return { survey, evidence: joined(survey, forward, misses, misfit), warnings: [] };
}

/** For a map that claims to match anatomy: aligns the other way, and sees whether each point comes back to itself. */
export function checkByRoundTrip(align: Aligner): Check {
  return async (pair, { transform, report }, monitor) => {
    const survey = surveyPair(pair);
    const similarity = report.similarity?.measure ?? 'auto';
    // A model that the user forced may be the wrong one, and would then err alike in both directions.
    const model = (report.options.model ?? 'auto') === 'auto' ? report.deformation?.model : 'auto';
    const known = { start: invertAffine(transform.global), similarity, model } as const;
    const backward = await align(reversed(survey.pair), known, monitor);
    return examineRoundTrip(survey, transform.field(), backward, similarity);
  };
}
