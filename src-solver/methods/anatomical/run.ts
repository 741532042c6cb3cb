import type { Check } from '../../contract/check.js';
import { checkByRoundTrip, examineRoundTrip } from '../../doubt/second-opinions.js';
import { surveyPair } from '../../doubt/survey.js';
import type { Prepare, Solve } from '../../contract/solve.js';
import {
  type PreparedImage,
  alignAnatomy,
  alignQuickly,
  alignSymmetrically,
  prepareReference,
} from '../../alignment/index.js';

export const prepare: Prepare = (reference, mask, _, scope) => prepareReference(scope, reference, mask);

/** Its map is its own inverse, so a round trip would prove nothing. The two fits that it lies between check each other. */
const runSymmetrically: Solve = async (pair, options, { monitor, start }) => {
  const { transform, oneWay, ...findings } = await alignSymmetrically(pair, { ...options, roughStart: start }, monitor);
  if (!options.check || !findings.deformation) return { transform, findings };
  const [ahead, back] = oneWay.map((fit) => fit.field());
  const examination = examineRoundTrip(surveyPair(pair), ahead, back, findings.similarity.measure);
  return { transform, findings, examination };
};

/** Serves the rigid and affine methods too, which stop before the deformation. */
export const run: Solve = async (pair, options, context) => {
  if (options.symmetric) return runSymmetrically(pair, options, context);
  const { monitor, start, prepared } = context;
  const known = { roughStart: start, prepared: prepared as PreparedImage | undefined };
  const { transform, ...findings } = await alignAnatomy(pair, { ...options, ...known }, monitor);
  return { transform, findings };
};

export const check: Check = checkByRoundTrip(alignQuickly);
