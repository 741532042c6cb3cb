// Limited-memory BFGS with a backtracking line search, on vectors in kernel memory.
import { withScopeAsync } from '../kernels/memory.js';
import { type Position, Secants } from './secants.js';
import { VectorSpace } from './vector-space.js';

/** Returns the cost at `point` and writes its gradient. */
export type Objective = (point: Float32Array, gradient: Float32Array) => number;

export interface Limits {
  steps: number;
  /** The mean fall of the cost over the last few steps at which it has settled. */
  tolerance: number;
  /** The length of the first step, and a tenth of the longest. */
  firstStep: number;
}

export interface Minimum {
  converged: boolean;
  /** The mean fall of the cost over the last few steps. */
  residual: number;
}

export interface Step {
  residual: number;
  /** How often the line search cut the step short. */
  cuts: number;
}

const SETTLING_STEPS = 4;
const MOST_CUTS = 8;
const SUFFICIENT_DECREASE = 1e-4;

/** Improves `point` in place. `onStep` is awaited after every step. */
export async function minimise(
  objective: Objective,
  point: Float32Array,
  limits: Limits,
  onStep?: (step: Step) => Promise<void> | undefined,
): Promise<Minimum> {
  return withScopeAsync(async (scope) => {
    const space = new VectorSpace(scope, point.length);
    let [here, next] = [0, 1].map((): Position => ({ point: space.vector(), gradient: space.vector(), cost: 0 }));
    const direction = space.vector();
    const secants = new Secants(scope, space);

    function searchLine(): number | undefined {
      secants.descend(here.gradient, direction);
      const [slope, length] = [space.dot(direction, here.gradient), Math.sqrt(space.dot(direction, direction))];
      let share = secants.isInformed ? Math.min(1, (10 * limits.firstStep) / length) : limits.firstStep / length;
      for (let cuts = 0; cuts <= MOST_CUTS && -slope * share > 1e-3 * limits.tolerance; cuts++) {
        next.cost = objective(space.combine(next.point, 1, here.point, share, direction), next.gradient);
        const gain = next.cost - here.cost;
        if (gain <= SUFFICIENT_DECREASE * share * slope) return cuts;
        share *= Math.max(0.1, (0.5 * slope * share) / (slope * share - gain) || 0);
      }
      return undefined;
    }

    here.point.set(point);
    here.cost = objective(here.point, here.gradient);
    const costs = [here.cost];
    let [residual, converged] = [0, false];
    while (!converged && costs.length <= limits.steps) {
      const cuts = searchLine();
      if (cuts === undefined) {
        // Not even a short step lowers the cost, so this is its minimum as far as f32 can tell.
        [residual, converged] = [0, Number.isFinite(here.cost)];
        break;
      }
      secants.remember(here, next);
      [here, next] = [next, here];
      const recent = costs.slice(-SETTLING_STEPS);
      residual = (recent[0] - here.cost) / recent.length;
      converged = recent.length === SETTLING_STEPS && residual < limits.tolerance;
      costs.push(here.cost);
      await onStep?.({ residual, cuts });
    }
    point.set(here.point.subarray(0, point.length));
    return { converged, residual };
  });
}
