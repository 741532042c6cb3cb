// Hamfeldt and Salvador, "Higher-order adaptive finite difference methods for fully nonlinear elliptic equations".
import type { Pair, PlaneFunction } from '../../../src-solver/pde/dirichlet/lattice.js';
import { discDomain, ellipseDomain } from '../../../src-solver/pde/meshes/index.js';
import { type QuadtreeOptions, solveQuadtree } from '../../../src-solver/pde/quadtree/index.js';
import { exponential, ring } from '../examples/dirichlet.js';
import { OTHER_MESH, maxError } from '../measure/mesh.js';
import { type Row, type PaperTable, atMost, convergedOnly, ownRow, timesRow } from '../table.js';

/** 1 / h. */
const SIZES = [16, 32, 64];
const EXAMPLES = {
  smooth: {
    example: exponential(-1),
    filtered: [6.183e-4, 1.701e-4, 4.32e-5],
    monotone: [2.781e-3, 1.876e-3, 1.63e-3],
  },
  ring: { example: ring(0.2), filtered: [1.733e-3, 7.823e-4, 3.702e-4], monotone: [5.706e-3, 4.827e-3, 4.33e-3] },
};
type SchemeName = NonNullable<QuadtreeOptions['scheme']>;

function errorRow(name: keyof typeof EXAMPLES, level: number, column: SchemeName, scheme: SchemeName = column): Row {
  const { f, g } = EXAMPLES[name].example(SIZES[level]);
  const solution = convergedOnly(solveQuadtree({ domain: discDomain(), f, g }, { spacing: 1 / SIZES[level], scheme }));
  const quantity = `${name}, ${column}, h = 1/${SIZES[level]}, max error`;
  return timesRow(
    quantity,
    maxError(solution, g),
    EXAMPLES[name][column][level],
    column === 'filtered' ? OTHER_MESH : 1,
  );
}

/** Example 4: the convex envelope of two cones, in a tilted ellipse. */
function adaptivityRows(): Row[] {
  const [cos, sin] = [Math.cos(Math.PI / 6), Math.sin(Math.PI / 6)];
  const fromTip = (x: number, y: number): Pair => [Math.abs(x * cos + y * sin) - 0.5, y * cos - x * sin];
  const exact: PlaneFunction = (x, y) => Math.hypot(Math.max(0, fromTip(x, y)[0]), fromTip(x, y)[1]);
  const problem = {
    domain: ellipseDomain([
      [cos, -sin / 2],
      [sin, cos / 2],
    ]),
    obstacle: (x: number, y: number) => Math.hypot(...fromTip(x, y)),
    g: exact,
  };
  const uniform = convergedOnly(solveQuadtree(problem, { spacing: 1 / 32, scheme: 'monotone' }));
  const adapted = convergedOnly(
    solveQuadtree(problem, { spacing: 1 / 16, scheme: 'monotone', adapt: { threshold: 0.5, levels: 2 } }),
  );
  return [
    ownRow('two cones, adapted over uniform, nodes', adapted.u.length / uniform.u.length, atMost(1)),
    ownRow(
      'two cones, adapted over uniform, max error',
      maxError(adapted, exact) / maxError(uniform, exact),
      atMost(1),
    ),
  ];
}

export const QUADTREE_TABLE: PaperTable = {
  source: 'adaptive-quadtrees, Tables 1 and 3',
  title: 'A smooth solution and a C¹ ring on the disc, and adaptive refinement',
  note:
    'The paper gives no search radius, angular step or filter width, so those are ours. Adaptivity is only plotted ' +
    'there; we ask it for a smaller error from fewer nodes, with the exact solution on the boundary.',
  rows: (full) => [
    ...(['smooth', 'ring'] as const).flatMap((name) =>
      (['filtered', 'monotone'] as const).flatMap((column) => {
        const levels = full ? 3 : name === 'smooth' && column === 'filtered' ? 2 : 1;
        return Array.from({ length: levels }, (_, level) => errorRow(name, level, column));
      }),
    ),
    ...adaptivityRows(),
  ],
  control: {
    name: 'the monotone scheme, without its second-order part',
    rows: () => [errorRow('smooth', 0, 'filtered', 'monotone'), errorRow('ring', 0, 'filtered', 'monotone')],
  },
};
