// The fit of b on one grid: Gauss–Newton on Σ r² + α |∇b|² + a barrier that keeps |∂b| below 1.
import { type Grid, size3, voxelCount } from '../../image/grid.js';
import { kernels } from '../../kernels/generated/distortion.js';
import type { Scope } from '../../kernels/memory.js';
import { type RowRange, overRows } from '../../kernels/runtime.js';
import { type SymmetricSolver, type SymmetricSystem, conjugateGradients } from '../../numerics/conjugate-gradients.js';
import type { Limits } from '../../numerics/krylov.js';
import { kernelVectors, total } from '../../numerics/vectors.js';

/** The largest |∂b| between two voxels. The map between the scans then compresses by at most 99 times. */
const STEEPEST = 0.98;
/** The barrier's weight, as a share of α. It is felt only from slopes of about 0.8. */
const BARRIER = 0.05;
/** A rough solve is enough for a step: the linearisation itself holds for less than a voxel. */
const STEP_LIMITS: Limits = { reduction: 0.2, maxCycles: 12 };
const SHORTEST_STEP = 1 / 32;

export interface Step {
  /** The share of the energy that it removed. */
  decrease: number;
  /** The share of the Gauss–Newton step that was taken. */
  length: number;
  cycles: number;
}

/** All arrays are in the layout of `lines.ts`. Fill the images, the weights and α, and then call `moveTo`. */
export class FieldFit {
  readonly reference: Float32Array;
  readonly template: Float32Array;
  /** Of each voxel's residual. */
  readonly weights: Float32Array;
  readonly residual: Float32Array;
  /** In voxels. */
  shift: Float32Array;
  alpha = 1;
  /** Σ r² */
  misfit = 0;
  energy = 0;

  private trial: Float32Array;
  private readonly direction: Float32Array;
  private readonly gradient: Float32Array;
  private readonly derivatives: Record<'byShift' | 'bySlope', Float32Array>;
  private readonly diagonals: Record<'diagonal' | 'first' | 'second', Float32Array>;
  private readonly factors: Record<'pivots' | 'lower', Float32Array>;
  private readonly sides: Record<'width' | 'length' | 'depth', number>;
  private readonly sums: Float64Array;
  private readonly slabs: RowRange;
  private readonly solver: SymmetricSolver<Float32Array>;

  constructor(
    scope: Scope,
    readonly grid: Grid,
  ) {
    const [width, length, depth] = size3(grid);
    const vectors = kernelVectors(scope, voxelCount(grid));
    const array = (): Float32Array => vectors.create();
    [this.reference, this.template, this.weights, this.residual] = [array(), array(), array(), array()];
    [this.shift, this.trial, this.direction, this.gradient] = [array(), array(), array(), array()];
    this.derivatives = { byShift: array(), bySlope: array() };
    this.diagonals = { diagonal: array(), first: array(), second: array() };
    this.factors = { pivots: array(), lower: array() };
    this.sides = { width, length, depth };
    this.sums = scope.f64(2 * depth);
    this.slabs = overRows(depth, 2 * width * length);
    this.solver = conjugateGradients(vectors);
  }

  /** Sets b, less any slopes that are too steep. */
  moveTo(shift: Float32Array): void {
    this.direction.set(shift);
    this.tryStep(this.direction, 0);
    [this.shift, this.trial] = [this.trial, this.shift];
  }

  /** out = weights · image(x + sign b)(1 + sign ∂b) */
  correct(out: Float32Array, image: Float32Array, sign: 1 | -1): Float32Array {
    kernels.correct(this.slabs, { ...this.sides, out, image, shift: this.shift, sign, weights: this.weights });
    return out;
  }

  /** out = Jᵀ values, for the residual's derivative J. */
  pullBack(out: Float32Array, values: Float32Array): Float32Array {
    kernels.pullBack(this.slabs, { ...this.sides, out, values, ...this.derivatives });
    return out;
  }

  /** Assembles and factors the Hessian at the present b. Returns the gradient, which lasts until b changes. */
  linearise(): Float32Array {
    const { inSlab, betweenSlabs } = this.penalties();
    this.pullBack(this.gradient, this.residual);
    const { slabs, shift, derivatives, diagonals, gradient } = this;
    kernels.assemble(slabs, { ...this.sides, ...this.penalties(), shift, ...derivatives, ...diagonals, gradient });
    kernels.factor(slabs, { ...this.sides, membrane: 2 * (inSlab + betweenSlabs), ...diagonals, ...this.factors });
    return gradient;
  }

  /** Solves with the Hessian of the last `linearise`, and returns the cycles that it took. */
  solve(out: Float32Array, values: Float32Array, limits: Limits): number {
    const { inSlab, betweenSlabs } = this.penalties();
    const { slabs, diagonals, factors } = this;
    const system: SymmetricSystem<Float32Array> = {
      apply: (x, y) =>
        kernels.multiply(slabs, { ...this.sides, inSlab, betweenSlabs, ...diagonals, values: x, out: y }),
      precondition: (x, y) =>
        kernels.solveLines(slabs, { ...this.sides, ...factors, second: diagonals.second, values: x, out: y }),
    };
    return this.solver(system, values, out, limits);
  }

  /** One Gauss–Newton step, halved until it lowers the energy. */
  step(): Step {
    const cycles = this.solve(this.direction, this.linearise(), STEP_LIMITS);
    const before = this.energy;
    for (let length = 1; length >= SHORTEST_STEP; length /= 2) {
      this.tryStep(this.shift, -length);
      if (!(this.energy < before)) continue;
      [this.shift, this.trial] = [this.trial, this.shift];
      return { decrease: 1 - this.energy / before, length, cycles };
    }
    this.moveTo(this.shift);
    return { decrease: 0, length: 0, cycles };
  }

  /** The weights of the squared differences of b between neighbours, which make |∇b| one in mm per mm. */
  private penalties(): Record<'along' | 'inSlab' | 'betweenSlabs' | 'barrier', number> {
    const [across, along, between = Infinity] = this.grid.spacing;
    const { alpha } = this;
    return {
      along: alpha,
      inSlab: alpha * (along / across) ** 2,
      betweenSlabs: alpha * (along / between) ** 2,
      barrier: BARRIER * alpha,
    };
  }

  /** Puts from + scale · direction into `trial`, with its residual and its energy. */
  private tryStep(from: Float32Array, scale: number): void {
    const { slabs, trial, reference, template, weights, residual, derivatives, sums } = this;
    kernels.advance(slabs, {
      ...this.sides,
      out: trial,
      shift: from,
      scale,
      step: this.direction,
      steepest: STEEPEST,
      spare: this.gradient,
    });
    kernels.linearise(slabs, {
      ...this.sides,
      ...this.penalties(),
      shift: trial,
      reference,
      template,
      weights,
      residual,
      ...derivatives,
      sums,
    });
    this.misfit = total(sums.filter((_, at) => at % 2 === 0));
    this.energy = total(sums);
  }
}
