import { kernels } from '../../kernels/generated/transport.js';
import type { Scope } from '../../kernels/memory.js';
import { overRows } from '../../kernels/runtime.js';
import type { BorderedSystem } from '../../numerics/krylov.js';
import { Multigrid } from '../../numerics/multigrid.js';
import { multiply } from '../../numerics/vectors.js';
import type { Equation } from './equation.js';

const WORDS_PER_WIDE_TERM = 3;

/** The derivative of an equation's residual by v and κ, with a multigrid cycle as its preconditioner. */
export class Jacobian implements BorderedSystem {
  readonly multigrid: Multigrid;
  private readonly rowWeights: Float32Array;
  private readonly wideStarts: Int32Array;
  private wideTerms: Int32Array;

  constructor(
    private readonly scope: Scope,
    private readonly equation: Equation,
  ) {
    const { lattice, level } = equation;
    this.multigrid = new Multigrid(scope, lattice, level.spacing, equation.reaction);
    this.rowWeights = scope.f32(lattice.length);
    this.wideStarts = scope.i32(lattice.rowCount + 1);
    this.wideTerms = scope.i32(0);
  }

  /** Linearises where the equation was last evaluated, and subtracts `damping` times the Laplacian from the weighted rows. */
  async update(damping: number, checkpoint?: () => Promise<void>, keepCoarse: boolean = false): Promise<void> {
    const { equation, multigrid, wideStarts } = this;
    const { lattice, tallies } = equation;
    for (let row = 0; row < lattice.rowCount; row++) wideStarts[row + 1] = wideStarts[row] + tallies[3 * row + 1];
    const words = WORDS_PER_WIDE_TERM * wideStarts[lattice.rowCount];
    if (words > this.wideTerms.length) this.wideTerms = this.scope.i32(2 * words);
    const outputs = {
      stencil: multigrid.stencil,
      border: multigrid.border,
      weight: this.rowWeights,
      wideStarts,
      wide: this.wideTerms,
    };
    kernels.linearise(lattice.rows(3 * equation.voxelCost), { equation: equation.struct, damping, ...outputs });
    equation.dropSamples();
    if (keepCoarse) return;
    await checkpoint?.();
    multigrid.prepare();
    await checkpoint?.();
  }

  precondition(b: Float32Array, x: Float32Array, spare: Float32Array): number {
    multiply(spare, b, this.rowWeights);
    return this.multigrid.cycle(spare, x);
  }

  apply(x: Float32Array, scalar: number, out: Float32Array): void {
    this.multigrid.apply(x, scalar, this.rowWeights, out);
    const { rowCount } = this.equation.lattice;
    const terms = this.wideStarts[rowCount];
    if (terms === 0) return;
    const rows = overRows(rowCount, (60 * terms) / rowCount);
    kernels.addWideTerms(rows, {
      equation: this.equation.struct,
      wideStarts: this.wideStarts,
      wide: this.wideTerms,
      vector: x,
      out,
    });
  }
}
