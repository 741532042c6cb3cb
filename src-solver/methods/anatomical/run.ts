import type { Check } from '../../contract/check.js';
import { checkByRoundTrip } from '../../doubt/second-opinions.js';
import type { Solve } from '../../contract/solve.js';
import { alignAnatomy, alignQuickly } from '../../alignment/index.js';

/** Serves the rigid and affine methods too, which stop before the deformation. */
export const run: Solve = async (pair, options, { monitor, start }) => {
  const { transform, ...findings } = await alignAnatomy(pair, { ...options, roughStart: start }, monitor);
  return { transform, findings };
};

export const check: Check = checkByRoundTrip(alignQuickly);
