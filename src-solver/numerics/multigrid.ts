// A V(1,1) cycle for a bordered stencil, on a lattice of any size. Axes are halved one at a time, and only those that
// are about as fine as the finest, so thick slices wait until the others have caught up.
import type { Vector } from '../image/matrix.js';
import { kernels } from '../kernels/generated/multigrid.js';
import { type Scope, clear, withScope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import { Lattice } from './lattice.js';
import { type BorderedStencil, allocateStencil, directSolver } from './stencil.js';
import { type CycleLevel, vCycle } from './v-cycle.js';
import { combine } from './vectors.js';

const DIRECT_POINTS = 32;
/** A sweep takes up to so many rows in their order. Memory serves those nearly twice as fast as every second row. */
const BAND_ROWS = 32;

/** One axis halved. */
interface Halving {
  axis: number;
  fine: Lattice;
  coarse: Lattice;
  toLower: Float32Array;
  toUpper: Float32Array;
  /** A vector on the coarse lattice. */
  work: Float32Array;
}

/** The axes to halve next, last first: halving x is the dearest, so it comes when least is left. */
export function finestAxes(size: Vector, spacing: Vector, shortest: number): number[] {
  const long = size.map((_, axis) => axis).filter((axis) => size[axis] >= shortest);
  const finest = Math.min(...long.map((axis) => spacing[axis]));
  return long.filter((axis) => spacing[axis] < 1.5 * finest).toReversed();
}

/**
 * Lists of bands, each as its first row and its end. No two bands in a list touch. The last of an odd period touches the
 * first, so it stands apart.
 */
function colourBands(scope: Scope, lattice: Lattice): Int32Array[] {
  const [, ny, nz = 1] = lattice.size;
  const bands = Math.min(ny, 2 * Math.ceil(ny / (2 * BAND_ROWS)));
  const colour = (index: number, length: number): number => (length % 2 === 1 && index === length - 1 ? 2 : index % 2);
  const lists = Array.from({ length: 9 }, (): number[] => []);
  for (let z = 0; z < nz; z++) {
    const edge = (band: number): number => z * ny + Math.floor((band * ny) / bands);
    for (let band = 0; band < bands; band++)
      lists[colour(band, bands) + 3 * colour(z, nz)].push(edge(band), edge(band + 1));
  }
  return lists
    .filter((list) => list.length > 0)
    .map((list) => {
      const edges = scope.i32(list.length);
      edges.set(list);
      return edges;
    });
}

function restrict({ axis, fine, coarse, toLower, toUpper }: Halving, from: Float32Array, to: Float32Array): void {
  kernels.restrict(coarse.rows(0.8), { fine: fine.shape, coarse: coarse.shape, axis, toLower, toUpper, from, to });
}

function prolong(halving: Halving, from: Float32Array, to: Float32Array, adding: boolean): void {
  const { axis, fine, coarse, toLower, toUpper } = halving;
  kernels.prolong(coarse.rows(0.8), {
    fine: fine.shape,
    coarse: coarse.shape,
    axis,
    toLower,
    toUpper,
    from,
    to,
    adding: Number(adding),
  });
}

export class Multigrid implements BorderedStencil {
  readonly stencil: Uint8Array;
  readonly border: Float32Array;
  private readonly coarser?: Multigrid;
  private readonly halvings: Halving[] = [];
  private readonly colours: Int32Array[];
  private readonly correction?: Float32Array;
  private readonly pointCost: number;
  private level?: CycleLevel<Float32Array>;

  constructor(
    scope: Scope,
    readonly lattice: Lattice,
    spacing: Vector,
    readonly reaction: number = 0,
  ) {
    this.stencil = allocateStencil(scope, lattice);
    this.border = scope.f32(lattice.length);
    this.colours = colourBands(scope, lattice);
    this.pointCost = 3 ** lattice.size.length / 6;
    if (lattice.count <= DIRECT_POINTS) return;
    let fine = lattice;
    for (const axis of finestAxes(lattice.size, spacing, 2)) {
      const coarse = new Lattice(scope, fine.size.with(axis, Math.ceil(fine.size[axis] / 2)));
      const [toLower, toUpper, work] = [0, 1, 2].map(() => scope.f32(coarse.length));
      this.halvings.push({ axis, fine, coarse, toLower, toUpper, work });
      fine = coarse;
    }
    const coarseSpacing = spacing.map((step, axis) => (step * lattice.size[axis]) / fine.size[axis]);
    this.coarser = new Multigrid(scope, fine, coarseSpacing, reaction);
    this.correction = scope.f32(fine.length);
  }

  /** Derives the coarse operators. Call it after writing `stencil` and `border`, the latter with its halo. */
  prepare(): void {
    if (!this.coarser) {
      this.level = { solve: directSolver(this) };
      return;
    }
    const grid = this.coarser;
    withScope((scope) => {
      let { stencil, border } = this;
      for (const halving of this.halvings) {
        const { axis, fine, coarse, toLower, toUpper, work } = halving;
        const next = coarse === grid.lattice ? grid : { stencil: allocateStencil(scope, coarse), border: work };
        const shapes = { fine: fine.shape, coarse: coarse.shape, axis };
        kernels.interpolationShares(coarse.rows(this.pointCost), { ...shapes, stencil, toLower, toUpper });
        kernels.galerkin(coarse.rows(6 * this.pointCost), {
          ...shapes,
          toLower,
          toUpper,
          from: stencil,
          to: next.stencil,
        });
        restrict(halving, border, next.border);
        ({ stencil, border } = next);
      }
    });
    grid.prepare();
    this.level = {
      coarser: grid.level!,
      smooth: (b, x, isFirst) => this.smooth(b, x, isFirst),
      descend: (b, x) => this.descend(b, x),
      ascend: (b, x, correction, scalar) => this.ascend(b, x, correction, scalar),
    };
  }

  /** Approximately solves A x + scalar · border = b and returns the scalar. It overwrites b. */
  cycle(b: Float32Array, x: Float32Array): number {
    return vCycle(this.level!, b, x);
  }

  private get operator(): Omit<BorderedStencil, 'lattice'> {
    return { stencil: this.stencil, border: this.border, reaction: this.reaction };
  }

  private descend(b: Float32Array, x: Float32Array): { b: Float32Array; x: Float32Array } {
    return withScope((scope) => {
      let defect = scope.f32(this.lattice.length);
      kernels.defect(this.lattice.rows(this.pointCost), {
        lattice: this.lattice.shape,
        ...this.operator,
        x,
        b,
        out: defect,
      });
      for (const halving of this.halvings) {
        restrict(halving, defect, halving.work);
        defect = halving.work;
      }
      return { b: defect, x: this.correction! };
    });
  }

  private ascend(b: Float32Array, x: Float32Array, correction: Float32Array, scalar: number): void {
    let from = correction;
    for (let index = this.halvings.length - 1; index >= 0; index--) {
      const to = index === 0 ? x : this.halvings[index - 1].work;
      prolong(this.halvings[index], from, to, index === 0);
      from = to;
    }
    combine(b, 1, b, -scalar, this.border);
  }

  /** out = (A x + scalar · border) / weight */
  apply(x: Float32Array, scalar: number, weight: Float32Array, out: Float32Array): void {
    const { lattice } = this;
    kernels.product(lattice.rows(this.pointCost), { lattice: lattice.shape, ...this.operator, x, scalar, weight, out });
  }

  /** One Gauss–Seidel sweep. */
  smooth(b: Float32Array, x: Float32Array, fromZero: boolean): void {
    const { shape, size } = this.lattice;
    if (fromZero) clear(x);
    this.colours.forEach((bands, colour) => {
      const range = overRows(bands.length / 2, (this.pointCost + 1) * size[0] * (bands[1] - bands[0]));
      kernels.relax(range, {
        lattice: shape,
        bands,
        ...this.operator,
        x,
        b,
        fromZero: Number(fromZero && colour === 0),
      });
    });
  }
}
