// A start that the user gave takes the place of the search. It may be rough, and it may be wrong.
import type { Affine } from '../../image/matrix.js';
import { withScopeAsync } from '../../kernels/memory.js';
import type { ImagePair, Monitor, Warning } from '../../contract/registration.js';
import { createJob } from '../job.js';
import { LEAST_CLEAR_MERIT, multiStart } from './multi-start.js';
import { ROUNDS } from './start.js';

export interface SettledStart {
  start?: Affine;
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
  pair: ImagePair,
  start: Affine | undefined,
  model: 'rigid' | 'affine',
  { checkpoint }: Monitor,
): Promise<SettledStart> {
  if (!start) return { warnings: [] };
  return withScopeAsync(async (scope) => {
    const job = createJob(scope, pair, { checkpoint }).closeUp();
    const [first, final] = ROUNDS[job.dimensions];
    const given = [{ affine: start }];
    const rough = await multiStart(job, given, first, model === 'rigid' ? 'rigid' : 'similarity');
    const [slid] = await multiStart(job, [...rough, ...given], final, model);
    const [unmoved] = await multiStart(job, given, { ...final, steps: 0 }, model);
    const best = slid.merit > unmoved.merit ? slid : unmoved;
    return { start: best.affine, warnings: best.merit < LEAST_CLEAR_MERIT ? [POOR_MATCH] : [] };
  });
}
