import { joinedChain } from '../../initial/initial.js';
import type { Solve } from '../../contract/solve.js';
import { transformFromChain } from '../../transform/chain-transform.js';
import { chainWarnings } from './warnings.js';

export const run: Solve = async (pair, _, { masses, monitor }) => {
  monitor.onProgress?.({ stage: 'Composing', fraction: 0.1 });
  const transform = transformFromChain(joinedChain(pair.initial ?? []), pair.reference.grid, pair.template.grid);
  const warnings = chainWarnings(pair, transform.global, masses.reference.image);
  return { transform, findings: { converged: true, residual: 0, iterations: [], warnings } };
};

export { check } from '../anatomical/run.js';
