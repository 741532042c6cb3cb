// Brusca and Hamfeldt, "A convergent quadrature based method for the Monge-Ampère equation".
import { rectangleDomain } from '../../../src-solver/pde/meshes/domain.js';
import { type QuadratureOptions, solveByQuadrature } from '../../../src-solver/pde/quadrature/index.js';
import { type Example, exponential, ring } from '../examples/dirichlet.js';
import { type Row, type PaperTable, atLeast, boundedRow, convergedOnly, orderOf } from '../table.js';

type Choice = Omit<QuadratureOptions, 'spacing'>;

/** Cubes, so that the Cartesian stencil's width, their cube root, needs no rounding. */
const CELLS = [8, 27, 64, 125, 216];
/** An order that is measured between two sizes may fall this far short of its limit. */
const ORDER_MARGIN = 0.1;

function orderRow(name: string, example: Example, sizes: number[], choice: Choice, claimed: number): Row {
  const errors = sizes.map((cells) => {
    const { domain, f, g } = example(cells);
    const spacing = (domain.x[1] - domain.x[0]) / cells;
    const { points, u } = convergedOnly(
      solveByQuadrature({ domain: rectangleDomain(domain), f, g }, { ...choice, spacing }),
    );
    return u.reduce((most, value, at) => Math.max(most, Math.abs(value - g(points[2 * at], points[2 * at + 1]))), 0);
  });
  const rule = { ...atLeast(claimed - ORDER_MARGIN), text: `≥ claimed − ${ORDER_MARGIN}` };
  return boundedRow(`${name}, order from N = ${sizes[0]} to ${sizes[1]}`, orderOf(sizes, errors), claimed, rule);
}

function cartesianRows(sizes: number[], choice: Choice): Row[] {
  return [
    orderRow('Cartesian, smooth', exponential(-1), sizes, choice, 4 / 3),
    orderRow('Cartesian, C¹ ring', ring(0.2), sizes, choice, 4 / 3),
  ];
}

export const QUADRATURE_TABLE: PaperTable = {
  source: 'quadrature, Section 6.3',
  title: 'The claimed orders of convergence',
  note:
    "The paper gives plots. It leaves out the stencil's width and ε, and we take ∛N nodes and h², scaled by the first " +
    "guess's curvature. The six-angle schemes level off on fine meshes, as the paper says, so they are taken on coarse ones.",
  rows: (full) => [
    ...cartesianRows(CELLS.slice(1, 3), {}),
    ...(full ? cartesianRows(CELLS.slice(3), {}) : []),
    ...(['triangular', 'hexagonal'] as const).map((tiling) =>
      orderRow(`${tiling}, smooth`, exponential(-1), [16, 48], { tiling }, 2),
    ),
  ],
  control: {
    name: 'a Cartesian stencil that does not widen',
    rows: () => cartesianRows(CELLS.slice(1, 3), { width: 2 }),
  },
};
