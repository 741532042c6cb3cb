import type { Check } from '../../contract/check.js';
import { checkByRoundTrip } from '../../doubt/second-opinions.js';
import type { Run } from '../../contract/method.js';
import { alignAnatomy } from '../../alignment/align.js';
import { settleStart } from '../../alignment/global/given-start.js';
import { alignQuickly } from '../../alignment/second-opinion.js';

/** Serves the rigid and affine methods too, which stop before the deformation. */
export const run: Run = async (pair, options, { monitor, start: given }) => {
  const { start, warnings } = await settleStart(pair, given, options.method === 'rigid' ? 'rigid' : 'affine', monitor);
  const { transform, ...findings } = await alignAnatomy(pair, { ...options, start }, monitor);
  return { transform, findings: { ...findings, warnings: [...warnings, ...findings.warnings] } };
};

export const check: Check = checkByRoundTrip(alignQuickly);
