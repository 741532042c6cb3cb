// Hou, Chen and Xia's narrow-stencil scheme (2.5) for transport from one rectangle onto another. Sides map to sides, so
// the potential is that of the affine map between the two, plus a correction w that is mirrored in the walls.
import { InputError } from '../../support/errors.js';
import { SparseBuilder, type SparseMatrix } from '../../numerics/sparse/matrix.js';
import type { RectangleLattice, Pair, PlaneFunction, Rectangle } from '../dirichlet/lattice.js';
import {
  type Difference,
  FIRST,
  FOURTH,
  SAME,
  SECOND,
  checkedLattice,
  forEachWeight,
} from '../narrow-stencil/differences.js';
import { checkAtLeast, checkInterval } from '../checks.js';
import { type PointFunction, type Term, pointwiseSystem, termAt, termOf } from '../nonlinear/pointwise.js';
import type { Convergence } from '../meshes/problem.js';
import { type NonlinearSystem, solveByContinuation } from '../nonlinear/solve.js';

export interface TransportGeometry {
  domain: Rectangle;
  /** The rectangle that the domain is mapped onto. */
  onto: Rectangle;
  cells: number | Pair;
}

/** Both positive. Their masses need not agree. */
export interface Densities {
  source: PlaneFunction;
  target: PlaneFunction;
}

export interface RectangleTransportOptions {
  /** α, the weight of the numerical moment. Rough densities need 1 or more. The default is 0. */
  moment?: number;
}

/** The image of each node, in the order of `lattice.node(i, j)`. */
export interface NodeMap {
  lattice: RectangleLattice;
  x: Float64Array;
  y: Float64Array;
}

export type RectangleTransport = NodeMap & Convergence;

/** The places of the terms. The last is the factor that balances the two masses. */
const [X, Y, XX, XY, YY, MOMENT, BALANCE] = [0, 1, 2, 3, 4, 5, 6];
/** Relative to the affine map's stretch, which is the size of the linearised equation's coefficients. */
const FIRST_VISCOSITY = 10;
/** Along each axis, of the midpoint rule that sets a density's scale. */
const MEAN_SAMPLES = 4;

function mirrored(index: number, cells: number): number {
  return index < 0 ? -index : index > cells ? 2 * cells - index : index;
}

function positiveAt(name: string, density: PlaneFunction, x: number, y: number): number {
  const value = density(x, y);
  if (value > 0 && value < Infinity) return value;
  throw new InputError(`The ${name} density must be positive and finite, but at (${x}, ${y}) it is ${value}.`);
}

/** Its unknowns are w at every node, and then the balancing factor. */
export class FullModel {
  readonly lattice: RectangleLattice;
  readonly terms: Term[];
  private readonly onto: Rectangle;
  private readonly stretch: number[];

  constructor(geometry: TransportGeometry, { moment = 0 }: RectangleTransportOptions) {
    const lattice = (this.lattice = checkedLattice(geometry));
    const { domain, onto } = geometry;
    for (const side of [onto.x, onto.y]) checkInterval(side);
    checkAtLeast('moment', moment, 0);
    this.onto = onto;
    const [sx, sy] = (this.stretch = (['x', 'y'] as const).map(
      (axis) => (onto[axis][1] - onto[axis][0]) / (domain[axis][1] - domain[axis][0]),
    ));
    const { stepX, stepY } = lattice;
    this.terms = [
      this.term([[1, FIRST, SAME]], (i) => onto.x[0] + sx * i * stepX),
      this.term([[1, SAME, FIRST]], (_, j) => onto.y[0] + sy * j * stepY),
      this.term([[1, SECOND, SAME]], () => sx),
      this.term([[1, FIRST, FIRST]], () => 0),
      this.term([[1, SAME, SECOND]], () => sy),
      this.term(
        [
          [moment * stepX ** 2, FOURTH, SAME],
          [moment * stepY ** 2, SAME, FOURTH],
        ],
        () => 0,
      ),
      termOf(lattice.nodes, lattice.nodes + 1, (_, add) => {
        add(lattice.nodes, 1);
        return 0;
      }),
    ];
  }

  /** The equation at a node. Each density is taken over its mean, as a coarse rule gives it, so that no unit matters. */
  equation({ source, target }: Densities, viscosity: number = 0): PointFunction {
    const { lattice, onto, stretch } = this;
    const scale =
      (stretch[0] * stretch[1] * roughMean('target', target, onto)) / roughMean('source', source, lattice.domain);
    const clamp = (value: number, [low, high]: Pair): number => Math.max(low, Math.min(high, value));
    return (v, node) => {
      const from = positiveAt(
        'source',
        source,
        lattice.x(node % lattice.stride),
        lattice.y(Math.floor(node / lattice.stride)),
      );
      const to = positiveAt('target', target, clamp(v[X], onto.x), clamp(v[Y], onto.y));
      const laplacian = v[XX] + v[YY] - stretch[0] - stretch[1];
      return (v[BALANCE] * scale * from) / to - v[XX] * v[YY] + v[XY] ** 2 + v[MOMENT] - viscosity * laplacian;
    };
  }

  /** It starts from the affine map. */
  solve(densities: Densities): Convergence & { unknowns: Float64Array } {
    const unknowns = new Float64Array(this.lattice.nodes + 1).fill(1, -1);
    const systemFor = (viscosity: number): NonlinearSystem =>
      withZeroMean(pointwiseSystem(this.terms, this.equation(densities, viscosity)));
    return { unknowns, ...solveByContinuation(systemFor, unknowns, FIRST_VISCOSITY * Math.max(...this.stretch)) };
  }

  mapOf(unknowns: Float64Array): NodeMap {
    const [x, y] = [X, Y].map((term) =>
      new Float64Array(this.lattice.nodes).map((_, node) => termAt(this.terms[term], node, unknowns)),
    );
    return { lattice: this.lattice, x, y };
  }

  private term(parts: [number, Difference, Difference][], affine: (i: number, j: number) => number): Term {
    const { lattice } = this;
    return termOf(lattice.nodes, lattice.nodes + 1, (node, add) => {
      const place = [node % lattice.stride, Math.floor(node / lattice.stride)] as const;
      for (const [factor, ...differences] of parts) {
        forEachWeight(lattice, differences, place, (i, j, weight) =>
          add(lattice.node(mirrored(i, lattice.cellsX), mirrored(j, lattice.cellsY)), factor * weight),
        );
      }
      return affine(...place);
    });
  }
}

function roughMean(name: string, density: PlaneFunction, { x, y }: Rectangle): number {
  const along = ([from, to]: Pair, at: number): number => from + ((at + 0.5) * (to - from)) / MEAN_SAMPLES;
  let sum = 0;
  for (let at = 0; at < MEAN_SAMPLES ** 2; at++) {
    sum += positiveAt(name, density, along(x, at % MEAN_SAMPLES), along(y, Math.floor(at / MEAN_SAMPLES)));
  }
  return sum / MEAN_SAMPLES ** 2;
}

/** Adds the equation that fixes w's constant. */
function withZeroMean({ residual, jacobian }: NonlinearSystem): NonlinearSystem {
  return {
    residual(u) {
      const nodes = u.length - 1;
      const all = new Float64Array(u.length);
      all.set(residual(u));
      all[nodes] = u.subarray(0, nodes).reduce((sum, value) => sum + value) / nodes;
      return all;
    },
    jacobian(u): SparseMatrix {
      const { rows, starts, indices, values } = jacobian(u);
      const builder = new SparseBuilder(rows + 1, rows + 1);
      for (let row = 0; row < rows; row++) {
        for (let at = starts[row]; at < starts[row + 1]; at++) builder.add(indices[at], values[at]);
        builder.endRow();
      }
      for (let node = 0; node < rows; node++) builder.add(node, 1 / rows);
      builder.endRow();
      return builder.finish();
    },
  };
}

/** The optimal map from a density on one rectangle to a density on another, in 64 bits. */
export function solveRectangleTransport(
  problem: TransportGeometry & Densities,
  options: RectangleTransportOptions = {},
): RectangleTransport {
  const model = new FullModel(problem, options);
  const { unknowns, ...outcome } = model.solve(problem);
  return { ...model.mapOf(unknowns), ...outcome };
}
