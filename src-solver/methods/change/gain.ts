// Unbalanced transport between the matched scans.
import type { RegistrationOptions } from '../../contract/options.js';
import type { Monitor } from '../../contract/registration.js';
import { type Solution, solve } from '../transport/solve.js';
import type { Scans } from './scans.js';

/** In units of typical density. A high floor costs little here, since no mass travels far. */
const FLOOR = 0.2;
/** The error that it leaves in the gain is far below any scan's noise. */
const SOLVER: Pick<RegistrationOptions, 'scheme' | 'tolerance' | 'maxSteps'> = {
  scheme: 'accurate',
  tolerance: 5e-4,
  maxSteps: 40,
};

export interface Gain extends Pick<Solution, 'residual' | 'iterations'> {
  /** On the scans' grid and in their units. */
  gain: Float32Array;
  converged: boolean;
}

export async function gainOf({ grid, before, after }: Scans, reachMm: number, monitor: Monitor): Promise<Gain> {
  const finest = Math.min(...grid.spacing);
  const densities = {
    size: grid.size,
    spacing: grid.spacing.map((step) => step / finest),
    stretch: grid.size.map(() => 1),
    mirrored: true,
    reach: reachMm / finest,
    template: before.map((value) => value + FLOOR),
    reference: after.map((value) => value + FLOOR),
  };
  let gain!: Float32Array;
  const { residual, iterations } = await solve(densities, SOLVER, {
    ...monitor,
    forgetPotential: true,
    onSolved(equation, isFinest) {
      if (isFinest) gain = equation.readGain();
    },
  });
  return { gain, residual, iterations, converged: residual <= SOLVER.tolerance };
}
