import type { Check } from '../../contract/check.js';
import { checkByRoundTrip } from '../../doubt/second-opinions.js';
import type { Prepare, Solve } from '../../contract/solve.js';
import { type PreparedImage, alignAnatomy, alignQuickly, prepareReference } from '../../alignment/index.js';

export const prepare: Prepare = (reference, mask, _, scope) => prepareReference(scope, reference, mask);

/** Serves the rigid and affine methods too, which stop before the deformation. */
export const run: Solve = async (pair, options, { monitor, start, prepared }) => {
  const known = { roughStart: start, prepared: prepared as PreparedImage | undefined };
  const { transform, ...findings } = await alignAnatomy(pair, { ...options, ...known }, monitor);
  return { transform, findings };
};

export const check: Check = checkByRoundTrip(alignQuickly);
