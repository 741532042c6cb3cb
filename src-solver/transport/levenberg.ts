// Levenberg–Marquardt on one level (Algorithm 5.1 of the thesis), with the damped problem solved in a Krylov space.
import { withScopeAsync } from '../kernels/memory.js';
import { KrylovSpace } from '../linear/krylov.js';
import type { Iteration } from '../registration.js';
import type { Equation } from './equation.js';
import { Jacobian } from './jacobian.js';

const LINEAR_REDUCTION = 0.03;
const MAX_CYCLES = 30;
const MAX_DAMPING = 1e3;
/** The f32 values that the Krylov vectors may take up, and the bounds on their number. */
const KRYLOV_BUDGET = 1.2e8;
const [LEAST_DIRECTIONS, MOST_DIRECTIONS] = [3, 15];

export interface Goal {
  tolerance: number;
  maxSteps: number;
  onStep?(step: Omit<Iteration, 'level'>): void;
  checkpoint?(): Promise<void>;
}

/** Lowers an equation's residual until it meets the tolerance or nothing more is gained, and returns it. */
export function minimiseResidual(equation: Equation, goal: Goal): Promise<number> {
  return withScopeAsync(async (scope) => {
    let residual = equation.evaluate();
    if (residual <= goal.tolerance) return residual;
    const { length } = equation.lattice;
    const jacobian = new Jacobian(scope, equation);
    const step = scope.f32(length);
    const capacity = Math.max(LEAST_DIRECTIONS, Math.min(MOST_DIRECTIONS, Math.floor(KRYLOV_BUDGET / (2 * length))));
    let damping = 0;

    /** Raises the damping until a step lowers the residual. */
    async function descend(space: KrylovSpace): Promise<boolean> {
      const { logScale } = equation;
      for (; damping < MAX_DAMPING; damping = 2.5 * damping + 1) {
        const { scalar, remainingShare } = space.step(damping, step);
        equation.move(step);
        equation.logScale = logScale + scalar;
        const trial = equation.evaluate();
        await goal.checkpoint?.();
        const gain = (1 - (trial / residual) ** 2) / (1 - remainingShare);
        if (trial < residual && gain > 1e-3) {
          goal.onStep?.({ residual: (residual = trial), damping, cycles: space.cycles });
          if (gain > 0.25) damping = damping < 1.5 ? 0 : (damping - 1) / (gain > 0.75 ? 4 : 2);
          return true;
        }
        equation.undoMove();
      }
      equation.logScale = logScale;
      equation.evaluate();
      return false;
    }

    for (let count = 0; count < goal.maxSteps && residual > goal.tolerance; count++) {
      jacobian.update();
      await goal.checkpoint?.();
      const descended = await withScopeAsync(async (vectors) => {
        const space = new KrylovSpace(vectors, length, capacity);
        const reduction = Math.min(0.5, Math.max(LINEAR_REDUCTION, (0.5 * goal.tolerance) / residual));
        await space.build(jacobian, equation.residual, { reduction, maxCycles: MAX_CYCLES }, goal.checkpoint);
        return descend(space);
      });
      if (!descended) break;
    }
    return residual;
  });
}
