// Levenberg–Marquardt on one level (Algorithm 5.1 of the thesis). The damping acts on the step's displacement, ∇δ: it
// adds a multiple of the Laplacian to the Jacobian. That holds the step back where there is little mass, which is where
// a plain Newton step flies furthest, and it leaves an operator that multigrid solves, as JᵀJ + λI would not be.
import { withScopeAsync } from '../../kernels/memory.js';
import { KrylovSpace } from '../../numerics/krylov.js';
import {
  FIRST_DAMPING_FACTOR,
  type NewtonGoal,
  type NewtonProblem,
  type Safeguard,
  newtonSteps,
} from '../../numerics/newton.js';
import { kernelVectors } from '../../numerics/vectors.js';
import type { Equation } from './equation.js';
import { Jacobian } from './jacobian.js';

const MAX_CYCLES = 20;
/** Below this residual the Jacobian hardly changes, and its coarse operators serve until a step goes badly. */
const [SETTLED_RESIDUAL, STALE_CYCLES] = [0.07, 5];
/** A Jacobian that was made below the first residual serves whole for one more step from below the second. */
const REUSED = { madeBelow: 5e-3, usedBelow: 2e-3 };
/** A start below this residual is damped less, since the coarse operators that are kept would keep its damping too. */
const FAR_RESIDUAL = 0.05;
/** The f32 values that the Krylov vectors may take up, and the bounds on their number. */
const KRYLOV_BUDGET = 0.8e8;
const [LEAST_DIRECTIONS, MOST_DIRECTIONS] = [3, 12];
/** From this size up, memory is worth one more evaluation of the residual. */
const TIGHT_VOXELS = 4e6;

export interface Goal extends NewtonGoal {
  checkpoint?(): Promise<void>;
}

/** Finds and takes steps. It holds the arrays that they need. */
class Stepper implements Safeguard {
  readonly maxCycles = MAX_CYCLES;
  private readonly jacobian: Jacobian;
  private readonly vector: Float32Array;
  private scalar = 0;
  /** The residuals when the Jacobian and its coarse operators were made. */
  private madeAt = { fine: Infinity, coarse: Infinity };
  /** κ where the step starts. */
  private logScale = 0;
  dampingFactor = FIRST_DAMPING_FACTOR;

  constructor(private readonly equation: Equation) {
    // Freed first, the samples end up above the lasting arrays, where their room can be shared.
    const tight = equation.lattice.count > TIGHT_VOXELS;
    if (tight) equation.dropSamples();
    this.jacobian = new Jacobian(equation.scope, equation);
    this.vector = equation.scope.f32(equation.lattice.length);
    if (tight) equation.evaluate();
  }

  /** Solves the damped linear problem, and returns the cycles that it took. */
  async solveForStep(damping: number, residual: number, goal: Goal): Promise<number> {
    await this.linearise(damping, residual, goal);
    return this.findStep(residual, goal);
  }

  async move(from: number, to: number, goal: Goal): Promise<number> {
    const { equation } = this;
    if (from > 0) this.madeAt = { fine: Infinity, coarse: Infinity };
    equation.move(this.vector, to - from);
    equation.logScale = to === 0 ? this.logScale : this.logScale + to * this.scalar;
    const residual = equation.evaluate();
    await goal.checkpoint?.();
    return residual;
  }

  private async linearise(damping: number, residual: number, goal: Goal): Promise<void> {
    const { equation, madeAt } = this;
    this.logScale = equation.logScale;
    const keepCoarse = Math.max(residual, madeAt.coarse) < SETTLED_RESIDUAL;
    if (keepCoarse && residual < REUSED.usedBelow && madeAt.fine < REUSED.madeBelow) {
      madeAt.fine = Infinity;
      return equation.dropSamples();
    }
    this.madeAt = { fine: residual, coarse: keepCoarse ? madeAt.coarse : residual };
    await this.jacobian.update(damping, goal.checkpoint, keepCoarse);
  }

  private findStep(residual: number, goal: Goal): Promise<number> {
    const { equation, vector } = this;
    // Far from the solution the model is rough. Near it, a cycle more is cheaper than a step more.
    const needed = (0.7 * goal.tolerance) / residual;
    const reduction = Math.min(0.3, Math.max(needed > 0.02 ? needed : 0.08, 2 * Math.min(residual, 0.1)));
    const affordable = Math.floor(KRYLOV_BUDGET / (2 * vector.length));
    return withScopeAsync(async (scope) => {
      const space = new KrylovSpace(
        kernelVectors(scope, vector.length),
        Math.max(LEAST_DIRECTIONS, Math.min(MOST_DIRECTIONS, affordable)),
      );
      await space.build(this.jacobian, equation.residual, { reduction, maxCycles: MAX_CYCLES }, goal.checkpoint);
      this.scalar = space.solution(vector);
      if (space.cycles > STALE_CYCLES) this.madeAt.coarse = Infinity;
      return space.cycles;
    });
  }

  snapshot(): () => number {
    const restore = this.equation.snapshot();
    return () => {
      restore();
      return this.equation.evaluate();
    };
  }
}

const steppers = new WeakMap<Equation, Stepper>();

/** Lowers an equation's residual until it meets the tolerance or nothing more is gained, and returns it. */
export async function minimiseResidual(equation: Equation, goal: Goal): Promise<number> {
  const start = equation.evaluate();
  if (start <= goal.tolerance) return start;
  await goal.checkpoint?.();
  const stepper = steppers.get(equation) ?? new Stepper(equation);
  steppers.set(equation, stepper);
  const remoteness = Math.max(0.05, Math.min(1, start / FAR_RESIDUAL));
  stepper.dampingFactor = Math.min(stepper.dampingFactor, remoteness * FIRST_DAMPING_FACTOR);
  const problem: NewtonProblem<Promise<number>> = {
    safeguard: stepper,
    solveForStep: (damping, residual) => stepper.solveForStep(damping, residual, goal),
    move: (from, to) => stepper.move(from, to, goal),
  };
  const steps = newtonSteps(problem, start, goal);
  let step = steps.next();
  while (!step.done) step = steps.next(await step.value);
  return step.value;
}
