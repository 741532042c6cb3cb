// Levenberg–Marquardt on one level (Algorithm 5.1 of the thesis). The damping acts on the step's displacement, ∇δ: it
// adds a multiple of the Laplacian to the Jacobian. That holds the step back where there is little mass, which is where
// a plain Newton step flies furthest, and it leaves an operator that multigrid solves, as JᵀJ + λI would not be.
import { withScopeAsync } from '../kernels/memory.js';
import { KrylovSpace } from '../linear/krylov.js';
import { combine } from '../linear/vectors.js';
import type { Iteration } from '../registration.js';
import type { Equation } from './equation.js';
import { Jacobian } from './jacobian.js';

const MAX_CYCLES = 20;
/** The damping is the caution times the residual, so it vanishes as the solve converges. */
const [FIRST_CAUTION, LEAST_CAUTION, MOST_CAUTION] = [0.5, 1e-3, 1e4];
const STEP_LENGTHS = [1, 0.45, 0.15, 0.04];
/** Steps in a row that may fail to lower the residual. */
const PATIENCE = 4;
/** The f32 values that the Krylov vectors may take up, and the bounds on their number. */
const KRYLOV_BUDGET = 1.2e8;
const [LEAST_DIRECTIONS, MOST_DIRECTIONS] = [3, 12];

export interface Goal {
  tolerance: number;
  maxSteps: number;
  onStep?(step: Omit<Iteration, 'level'>): void;
  checkpoint?(): Promise<void>;
}

interface Step {
  vector: Float32Array;
  scalar: number;
}

/** Takes the longest part of a step that lowers the residual. If there is none, the length is 0 and nothing changes. */
async function descend(equation: Equation, step: Step, from: number, goal: Goal): Promise<[number, number]> {
  const { logScale } = equation;
  for (const [index, length] of STEP_LENGTHS.entries()) {
    if (index > 0) combine(step.vector, length / STEP_LENGTHS[index - 1], step.vector);
    equation.move(step.vector);
    equation.logScale = logScale + length * step.scalar;
    const residual = equation.evaluate();
    await goal.checkpoint?.();
    if (residual < from * (1 - 0.01 * length)) return [length, residual];
    equation.undoMove();
  }
  equation.logScale = logScale;
  return [0, equation.evaluate()];
}

/** Lowers an equation's residual until it meets the tolerance or nothing more is gained, and returns it. */
export function minimiseResidual(equation: Equation, goal: Goal): Promise<number> {
  return withScopeAsync(async (scope) => {
    let residual = equation.evaluate();
    if (residual <= goal.tolerance) return residual;
    await goal.checkpoint?.();
    const size = equation.lattice.length;
    const capacity = Math.max(LEAST_DIRECTIONS, Math.min(MOST_DIRECTIONS, Math.floor(KRYLOV_BUDGET / (2 * size))));
    const jacobian = new Jacobian(scope, equation);
    const vector = scope.f32(size);
    await goal.checkpoint?.();
    let [caution, failures] = [FIRST_CAUTION, 0];
    for (let count = 0; count < goal.maxSteps && residual > goal.tolerance && failures < PATIENCE; count++) {
      const damping = caution * residual;
      jacobian.update(damping);
      await goal.checkpoint?.();
      // Far from the solution the model is rough, and near it no more is needed than the tolerance asks.
      const reduction = Math.min(0.3, Math.max(0.03, 2 * Math.min(residual, 0.1), (0.5 * goal.tolerance) / residual));
      const { scalar, cycles } = await withScopeAsync(async (vectors) => {
        const space = new KrylovSpace(vectors, size, capacity);
        await space.build(jacobian, equation.residual, { reduction, maxCycles: MAX_CYCLES }, goal.checkpoint);
        return { scalar: space.solution(vector), cycles: space.cycles };
      });
      const [length, lowered] = await descend(equation, { vector, scalar }, residual, goal);
      const change = length === 0 ? 10 : length < 1 || cycles === MAX_CYCLES ? 3 : 0.4;
      caution = Math.max(LEAST_CAUTION, Math.min(MOST_CAUTION, caution * change));
      failures = length === 0 ? failures + 1 : 0;
      residual = lowered;
      goal.onStep?.({ residual, damping, cycles });
    }
    return residual;
  });
}
