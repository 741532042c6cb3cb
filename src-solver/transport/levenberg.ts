// Levenberg–Marquardt on one level (Algorithm 5.1 of the thesis). The damping acts on the step's displacement, ∇δ: it
// adds a multiple of the Laplacian to the Jacobian. That holds the step back where there is little mass, which is where
// a plain Newton step flies furthest, and it leaves an operator that multigrid solves, as JᵀJ + λI would not be.
import { withScopeAsync } from '../kernels/memory.js';
import { KrylovSpace } from '../linear/krylov.js';
import type { Iteration } from '../registration.js';
import type { Equation } from './equation.js';
import { Jacobian } from './jacobian.js';

const MAX_CYCLES = 20;
/** The damping is the caution times the residual, so it vanishes as the solve converges. */
const [FIRST_CAUTION, LEAST_CAUTION, MOST_CAUTION] = [0.5, 1e-3, 1e4];
/** Below this residual the Jacobian hardly changes, and its coarse operators serve until a step goes badly. */
const [SETTLED_RESIDUAL, STALE_CYCLES] = [0.04, 3];
const STEP_LENGTHS = [1, 0.45, 0.15, 0.04];
/**
 * At a sharp edge the residual has local minima, a few voxels wide. When so many steps have left so much of it, the
 * next is a leap: a full Newton step, even uphill.
 */
const [STALLED_STEPS, STALLED_SHARE] = [3, 0.9];
/** Leaps in a row that may fail to find a better minimum. */
const PATIENCE = 5;
/** The f32 values that the Krylov vectors may take up, and the bounds on their number. */
const KRYLOV_BUDGET = 0.8e8;
const [LEAST_DIRECTIONS, MOST_DIRECTIONS] = [3, 12];
const TIGHT_VOXELS = 8e6;

export interface Goal {
  tolerance: number;
  maxSteps: number;
  onStep?(step: Omit<Iteration, 'level'>): void;
  checkpoint?(): Promise<void>;
}

/** Finds and takes steps. It holds the arrays that they need. */
class Stepper {
  private readonly jacobian: Jacobian;
  private readonly vector: Float32Array;
  private scalar = 0;
  /** The residual when the coarse operators were made. */
  private coarsenedAt = Infinity;
  /** It carries over from one call on an equation to the next. */
  caution = FIRST_CAUTION;

  constructor(private readonly equation: Equation) {
    // Freed first, the samples end up above the lasting arrays, where their room can be shared.
    const tight = equation.lattice.count > TIGHT_VOXELS;
    if (tight) equation.dropSamples();
    this.jacobian = new Jacobian(equation.scope, equation);
    this.vector = equation.scope.f32(equation.lattice.length);
    if (tight) equation.evaluate();
  }

  /** Solves the damped linear problem, and returns the cycles that it took. */
  async aim(damping: number, residual: number, goal: Goal): Promise<number> {
    const { equation, vector } = this;
    const keepCoarse = Math.max(residual, this.coarsenedAt) < SETTLED_RESIDUAL;
    if (!keepCoarse) this.coarsenedAt = residual;
    await this.jacobian.update(damping, goal.checkpoint, keepCoarse);
    // Far from the solution the model is rough. Near it, a cycle more is cheaper than a step more.
    const needed = (0.5 * goal.tolerance) / residual;
    const reduction = Math.min(0.3, Math.max(needed > 0.008 ? needed : 0.03, 2 * Math.min(residual, 0.1)));
    const affordable = Math.floor(KRYLOV_BUDGET / (2 * vector.length));
    return withScopeAsync(async (scope) => {
      const space = new KrylovSpace(
        scope,
        vector.length,
        Math.max(LEAST_DIRECTIONS, Math.min(MOST_DIRECTIONS, affordable)),
      );
      await space.build(this.jacobian, equation.residual, { reduction, maxCycles: MAX_CYCLES }, goal.checkpoint);
      this.scalar = space.solution(vector);
      if (space.cycles > STALE_CYCLES) this.coarsenedAt = Infinity;
      return space.cycles;
    });
  }

  /** Takes the longest part of the step that ends below `ceiling`. If there is none, the length is 0. */
  async take(ceiling: number, goal: Goal): Promise<{ length: number; residual: number }> {
    const { equation, vector } = this;
    const { logScale } = equation;
    for (const [index, length] of STEP_LENGTHS.entries()) {
      equation.move(vector, length - (STEP_LENGTHS[index - 1] ?? 0));
      equation.logScale = logScale + length * this.scalar;
      const residual = equation.evaluate();
      await goal.checkpoint?.();
      if (residual < ceiling * (1 - 0.01 * length)) return { length, residual };
      this.coarsenedAt = Infinity;
    }
    equation.move(vector, -STEP_LENGTHS.at(-1)!);
    equation.logScale = logScale;
    return { length: 0, residual: equation.evaluate() };
  }
}

const steppers = new WeakMap<Equation, Stepper>();

/** Lowers an equation's residual until it meets the tolerance or nothing more is gained, and returns it. */
export async function minimiseResidual(equation: Equation, goal: Goal): Promise<number> {
  let residual = equation.evaluate();
  if (residual <= goal.tolerance) return residual;
  await goal.checkpoint?.();
  const stepper = steppers.get(equation) ?? new Stepper(equation);
  steppers.set(equation, stepper);
  stepper.caution = Math.min(stepper.caution, FIRST_CAUTION);
  let [history, leaps] = [[residual], 0];
  let best: { residual: number; restore(): void } | undefined;
  for (let count = 0; count < goal.maxSteps && residual > goal.tolerance; count++) {
    const stalled = residual > STALLED_SHARE * (history.at(-1 - STALLED_STEPS) ?? Infinity);
    if (stalled) {
      leaps = best && residual > STALLED_SHARE * best.residual ? leaps + 1 : 0;
      if (!best || residual < best.residual) best = { residual, restore: equation.snapshot() };
      if (leaps === PATIENCE) break;
      [stepper.caution, history] = [FIRST_CAUTION / 10, []];
    }
    const damping = stepper.caution * residual;
    const cycles = await stepper.aim(damping, residual, goal);
    const taken = await stepper.take(stalled ? 30 * residual : residual, goal);
    const change = taken.length === 0 ? 10 : taken.length < 1 || cycles === MAX_CYCLES ? 3 : 0.4;
    stepper.caution = Math.max(LEAST_CAUTION, Math.min(MOST_CAUTION, stepper.caution * change));
    history.push((residual = taken.residual));
    goal.onStep?.({ residual, damping, cycles });
  }
  if (!best || residual <= best.residual) return residual;
  best.restore();
  return equation.evaluate();
}
