import { joinedChain } from '../../initial/initial.js';
import { measureMass } from '../../mass/mass.js';
import { contrastScales } from '../../mass/scale.js';
import type { Solve } from '../../contract/solve.js';
import { transformFromChain } from '../../transform/chain-transform.js';
import { chainWarnings } from './warnings.js';

export const run: Solve = async (pair, { density }, { monitor }) => {
  monitor.onProgress?.({ stage: 'Composing', fraction: 0.1 });
  const transform = transformFromChain(joinedChain(pair.initial ?? []), pair.reference.grid, pair.template.grid);
  const tissue = measureMass(pair.reference, contrastScales([pair.reference], density)[0], pair.referenceMask);
  const warnings = chainWarnings(pair, transform.global, tissue.image);
  return { transform, findings: { converged: true, residual: 0, iterations: [], warnings } };
};

export { check } from '../anatomical/run.js';
