// Difference operators on a rectangle that reach two nodes away, and so need one layer of ghost nodes beyond the walls.
import { InputError } from '../../support/errors.js';
import type { RectangleLattice, Pair, PlaneFunction, Rectangle } from '../dirichlet/lattice.js';
import { checkedWallData, latticeOf } from '../dirichlet/problem.js';
import { type Term, termOf } from '../nonlinear/pointwise.js';
import type { Convergence } from '../meshes/problem.js';

/** Weights at offsets from −2 to 2 along one axis, for a step of 1, and the order of the derivative. */
export interface Difference {
  readonly weights: readonly number[];
  readonly order: number;
}

export const SAME: Difference = { weights: [0, 0, 1, 0, 0], order: 0 };
export const FIRST: Difference = { weights: [0, -0.5, 0, 0.5, 0], order: 1 };
export const SECOND: Difference = { weights: [0, 1, -2, 1, 0], order: 2 };
/** The central first difference, taken twice. */
export const WIDE_SECOND: Difference = { weights: [0.25, 0, -0.5, 0, 0.25], order: 2 };
export const FOURTH: Difference = { weights: [1, -4, 6, -4, 1], order: 4 };

/** How a ghost continues u across a wall: as a line, as a parabola, or so that Δu = 0 on the wall. */
export type Ghosts = 'linear' | 'quadratic' | 'harmonic';

export interface RectangleProblem {
  domain: Rectangle;
  /** Along both axes, or along each. */
  cells: number | Pair;
  /** u on the walls. */
  g: PlaneFunction;
}

export interface GridSolution extends Convergence {
  lattice: RectangleLattice;
  /** At every node, walls included: u[lattice.node(i, j)] is the value at (lattice.x(i), lattice.y(j)). */
  u: Float64Array;
}

/** The direct solver's memory grows faster than the grid. */
const MOST_NODES = 513 ** 2;

export function checkedLattice(problem: Pick<RectangleProblem, 'domain' | 'cells'>): RectangleLattice {
  const lattice = latticeOf(problem);
  if (lattice.nodes <= MOST_NODES) return lattice;
  throw new InputError(`${lattice.cellsX} × ${lattice.cellsY} cells are more than this solver's limit of 512².`);
}

/** Visits the nodes of the product of two differences about (i, j). */
export function forEachWeight(
  { stepX, stepY }: RectangleLattice,
  [alongX, alongY]: readonly [Difference, Difference],
  [i, j]: Pair,
  visit: (i: number, j: number, weight: number) => void,
): void {
  const scale = stepX ** -alongX.order * stepY ** -alongY.order;
  for (let b = 0; b < 5; b++) {
    for (let a = 0; a < 5; a++) {
      const weight = alongX.weights[a] * alongY.weights[b];
      if (weight !== 0) visit(i + a - 2, j + b - 2, scale * weight);
    }
  }
}

/** The inner nodes of a rectangle with Dirichlet data. */
export class WalledGrid {
  readonly lattice: RectangleLattice;
  /** The coordinates of each inner node. */
  readonly places: Pair[] = [];
  private readonly indices: Pair[] = [];
  private readonly g: PlaneFunction;

  constructor(
    problem: RectangleProblem,
    private readonly ghosts: Ghosts,
  ) {
    const lattice = (this.lattice = checkedLattice(problem));
    this.g = checkedWallData(problem.g);
    lattice.forEachInner((i, j) => {
      this.indices.push([i, j]);
      this.places.push([lattice.x(i), lattice.y(j)]);
    });
  }

  term(alongX: Difference, alongY: Difference): Term {
    const { lattice } = this;
    return termOf(lattice.unknowns, lattice.unknowns, (point, add) => {
      let known = 0;
      const visit = (i: number, j: number, weight: number): void => {
        if (lattice.isInner(i, j)) add(lattice.unknown(i, j), weight);
        else if (this.isGhost(i, j)) this.expandGhost(i, j, weight, visit);
        else known += weight * this.wall(i, j);
      };
      forEachWeight(lattice, [alongX, alongY], this.indices[point], visit);
      return known;
    });
  }

  /** The walls' values blended across the inside, which is a Coons patch. */
  blendOfWalls(): Float64Array {
    const { cellsX, cellsY } = this.lattice;
    return Float64Array.from(this.indices, ([i, j]) => {
      const across = (row: number): number =>
        this.wall(0, row) + (i / cellsX) * (this.wall(cellsX, row) - this.wall(0, row));
      const [low, high] = [0, cellsY].map((row) => this.wall(i, row) - across(row));
      return across(j) + low + (j / cellsY) * (high - low);
    });
  }

  solution(inner: Float64Array, outcome: Convergence): GridSolution {
    const { lattice } = this;
    const u = new Float64Array(lattice.nodes).map((_, node) => {
      const [i, j] = [node % lattice.stride, Math.floor(node / lattice.stride)];
      return lattice.isInner(i, j) ? inner[lattice.unknown(i, j)] : this.wall(i, j);
    });
    return { lattice, u, ...outcome };
  }

  private wall(i: number, j: number): number {
    return this.g(this.lattice.x(i), this.lattice.y(j));
  }

  private isGhost(i: number, j: number): boolean {
    return i < 0 || j < 0 || i > this.lattice.cellsX || j > this.lattice.cellsY;
  }

  private expandGhost(i: number, j: number, weight: number, visit: (i: number, j: number, w: number) => void): void {
    const { cellsX, cellsY, stepX, stepY } = this.lattice;
    const [inI, inJ] = [i < 0 ? 1 : i > cellsX ? -1 : 0, j < 0 ? 1 : j > cellsY ? -1 : 0];
    const inwards = this.ghosts === 'quadratic' ? [3, -3, 1] : [2, -1];
    inwards.forEach((share, at) => visit(i + (at + 1) * inI, j + (at + 1) * inJ, share * weight));
    if (this.ghosts !== 'harmonic') return;
    const aspect = (inI === 0 ? stepY / stepX : stepX / stepY) ** 2;
    [1, -2, 1].forEach((share, at) =>
      visit(i + inI + (at - 1) * inJ, j + inJ + (at - 1) * inI, -aspect * share * weight),
    );
  }
}
