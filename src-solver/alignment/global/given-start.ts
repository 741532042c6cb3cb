// A start that the user gave takes the place of the search. It may be rough, and it may be wrong.
import type { Affine } from '../../image/matrix.js';
import type { Warning } from '../../contract/registration.js';
import type { AlignmentContext } from '../context.js';
import { LEAST_CLEAR_MERIT, multiStart } from './multi-start.js';
import { ROUNDS } from './start.js';

export interface SettledStart {
  start: Affine;
  warnings: Warning[];
}

const POOR_MATCH: Warning = {
  code: 'poor-match',
  message:
    'From the given start the images match little better than chance, so the alignment may be wrong. ' +
    'Check the overlay before you use the result, or register without the start.',
};

/** Lets the start slide into the nearest optimum on the search's coarse levels, unless it matches better as it is. */
export async function settleStart(
  subjects: AlignmentContext,
  start: Affine,
  model: 'rigid' | 'affine',
): Promise<SettledStart> {
  const [first, final] = ROUNDS[subjects.dimensions];
  const given = [{ affine: start }];
  const rough = await multiStart(subjects, given, first, model === 'rigid' ? 'rigid' : 'similarity');
  const [slid] = await multiStart(subjects, [...rough, ...given], final, model);
  const [unmoved] = await multiStart(subjects, given, { ...final, steps: 0 }, model);
  const best = slid.merit > unmoved.merit ? slid : unmoved;
  return { start: best.affine, warnings: best.merit < LEAST_CLEAR_MERIT ? [POOR_MATCH] : [] };
}
