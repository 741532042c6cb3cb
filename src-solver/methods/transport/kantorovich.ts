// Kantorovich's dual of transport between two masses on one lattice, each voxel a point. For any potential ψ on one side,
//     Σ ψ · mass + Σ ψᶜ · other mass,    ψᶜ(x) = min over y of |x − y|² − ψ(y),
// is at most the squared Wasserstein distance, and the best ψ attains it. It needs no floor.
import { type Vector, product } from '../../image/matrix.js';
import { statisticsOf } from '../../image/statistics.js';
import { LinesLayout, type LinesStruct } from '../../kernels/generated/structs.js';
import { kernels } from '../../kernels/generated/wasserstein.js';
import type { Scope } from '../../kernels/memory.js';
import { type RowRange, overRows, threadCount } from '../../kernels/runtime.js';
import { Struct } from '../../kernels/struct.js';
import { Lattice } from '../../numerics/lattice.js';
import { Multigrid } from '../../numerics/multigrid.js';
import { combine, innerProduct } from '../../numerics/vectors.js';
import type { DensityPair } from './levels.js';

/** Of the mass-weighted mean density. It carries a step across gaps, and calms it where there is little mass. */
const STEP_FLOOR = 0.04;

interface Side {
  /** It sums to 1. */
  mass: Float32Array;
  potential: Float32Array;
}

export class KantorovichDual {
  private readonly lattice: Lattice;
  private readonly spacing: Vector;
  private readonly axes: { rows: RowRange; lines: LinesStruct }[];
  private readonly multigrid: Multigrid;
  private readonly gradient: Float32Array;
  private readonly direction: Float32Array;
  private readonly template: Side;
  /** The side whose potential is varied. The other's is its c-transform. */
  private free: Side;
  private other: Side;
  private preconditioned?: Side;
  /** Known while the other side's potential is the c-transform of the free one. */
  private value?: number;

  /** The template's side is the free one at first. */
  constructor(scope: Scope, { size, spacing, template, reference }: DensityPair) {
    const lattice = (this.lattice = new Lattice(scope, size));
    this.spacing = spacing;
    [this.free, this.other] = [template, reference].map((values) => {
      const mass = this.onLattice(values, scope.f32(lattice.length));
      combine(mass, 1 / statisticsOf(values).sum, mass);
      return { mass, potential: scope.f32(lattice.length) };
    });
    this.template = this.free;
    [this.gradient, this.direction] = [scope.f32(lattice.length), scope.f32(lattice.length)];
    const scratch = scope.u8(16 * Math.max(...size) * threadCount());
    this.axes = size.map((length, axis) => ({
      rows: overRows(product(size) / length, 8 * length),
      lines: new Struct(scope, LinesLayout, {
        lattice: lattice.shape,
        axis,
        length,
        stepBytes: 4 * [1, lattice.stride, lattice.stride * size[1]][axis],
        spacingSquared: spacing[axis] ** 2,
        chosen: scope.i32(lattice.length),
        scratch,
      }),
    }));
    this.multigrid = new Multigrid(scope, lattice, spacing);
    for (let row = 0; row < lattice.rowCount; row++)
      this.multigrid.border.fill(1 / lattice.count, lattice.rowStart(row) - 1, lattice.rowStart(row) + size[0] + 1);
  }

  /** Sets the free potential from a plain array. */
  start(potential: Float64Array): void {
    this.onLattice(potential, this.free.potential);
    this.value = undefined;
  }

  scale(factor: number): void {
    combine(this.free.potential, factor, this.free.potential);
    this.value = undefined;
  }

  /** Takes the c-transform of the free potential, and returns the dual's value. */
  evaluate(): number {
    if (this.value !== undefined) return this.value;
    const { free, other } = this;
    this.axes.forEach(({ rows, lines }, axis) => {
      const from =
        axis === 0 ? { values: free.potential, mass: free.mass } : { values: other.potential, mass: undefined };
      kernels.envelope(rows, { lines, ...from, out: other.potential });
    });
    return (this.value = innerProduct(free.mass, free.potential) + innerProduct(other.mass, other.potential));
  }

  swapSides(): void {
    this.evaluate();
    [this.free, this.other] = [this.other, this.free];
    this.value = undefined;
  }

  /**
   * The gradient is the free side's mass less what the c-transform's minimisers bring
   * there, and the Hessian is about ∇·(mass ∇) / 2, so a length of 1 is Newton's. Returns the gain to first order.
   */
  step(length: number): number {
    const { free, other, gradient, direction } = this;
    this.evaluate();
    this.axes.toReversed().forEach(({ rows, lines }, pass) => {
      kernels.push(rows, { lines, mass: pass === 0 ? other.mass : gradient, out: gradient });
    });
    combine(gradient, 1, free.mass, -1, gradient);
    this.precondition();
    this.multigrid.cycle(gradient, direction);
    combine(free.potential, 1, free.potential, length, direction);
    this.value = undefined;
    return length * innerProduct(gradient, direction);
  }

  /** The template's potential as a plain array, continued as a c-transform to where it has no mass. */
  templatePotential(): Float64Array {
    if (this.free === this.template) this.swapSides();
    this.evaluate();
    const { lattice } = this;
    const [[width], plain] = [lattice.size, new Float64Array(lattice.count)];
    for (let row = 0; row < lattice.rowCount; row++)
      plain.set(this.template.potential.subarray(lattice.rowStart(row), lattice.rowStart(row) + width), row * width);
    return plain;
  }

  private precondition(): void {
    if (this.preconditioned === this.free) return;
    const { lattice, multigrid } = this;
    const { mass } = (this.preconditioned = this.free);
    const [factorX, factorY, factorZ = 0] = this.spacing.map((step) => 0.5 / step ** 2);
    const weights = { mass, floor: STEP_FLOOR * innerProduct(mass, mass), factorX, factorY, factorZ };
    kernels.laplacian(lattice.rows(5), { lattice: lattice.shape, ...weights, stencil: multigrid.stencil });
    multigrid.prepare();
  }

  private onLattice(plain: Float32Array | Float64Array, out: Float32Array): Float32Array {
    const { lattice } = this;
    const [width] = lattice.size;
    for (let row = 0; row < lattice.rowCount; row++)
      out.set(plain.subarray(row * width, (row + 1) * width), lattice.rowStart(row));
    return out;
  }
}
