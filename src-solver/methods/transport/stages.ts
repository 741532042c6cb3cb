// Transport in stages: the given transforms, then anatomical alignment if it is asked for, and last transport itself.
import { during, inBackground } from '../../contract/progress.js';
import type { Warning } from '../../contract/registration.js';
import type { Solve } from '../../contract/solve.js';
import { startOf } from '../../initial/initial.js';
import { type Solver, runFrom } from '../../initial/run-from.js';
import { anatomical } from '../anatomical/description.js';
import { OPTIONS, traits } from './options.js';
import { runInPlace, runPlaced } from './run.js';

export { check } from './run.js';

/** The share of the progress that anatomical alignment takes. */
const ALIGNING = 0.55;

const TRANSPORT: Solver = { options: OPTIONS, traits, takesStart: 'matrix', run: runInPlace, runPlaced };

const UNSETTLED: Warning = {
  code: 'not-converged',
  message: 'The first stage, anatomical alignment, did not converge. Check the overlay.',
};

export const run: Solve = async (pair, options, context) => {
  if (options.prealign !== 'anatomical') return runFrom(startOf(pair), TRANSPORT, pair, options, context);
  const { monitor, workingLimit } = context;
  const aligner = { ...anatomical, ...(await anatomical.load()) };
  const early = { workingLimit, monitor: inBackground(during(monitor, 0, ALIGNING)) };
  const aligned = await runFrom(
    startOf(pair),
    aligner,
    pair,
    { ...options, method: 'anatomical', mirror: undefined },
    early,
  );
  const late = { workingLimit, monitor: during(monitor, ALIGNING, 1) };
  const { findings, ...solution } = await runFrom(aligned.transform, TRANSPORT, pair, options, late);
  const { converged, similarity, warnings } = aligned.findings;
  return {
    ...solution,
    findings: {
      similarity,
      ...findings,
      warnings: [...(converged ? [] : [UNSETTLED]), ...warnings, ...findings.warnings],
    },
  };
};
