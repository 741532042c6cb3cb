// Hamfeldt and Lesniewski, "A convergent finite difference method for computing minimal Lagrangian graphs".
import type { PlaneFunction } from '../../../src-solver/pde/dirichlet/lattice.js';
import { type LagrangianGraphOptions, solveLagrangianGraph } from '../../../src-solver/pde/lagrangian-graph/index.js';
import { discDomain, ellipseDomain, segment } from '../../../src-solver/pde/meshes/index.js';
import { maxError, nodalErrors } from '../measure/mesh.js';
import { type PaperTable, type Row, atMost, convergedOnly, knownMiss, ownRow, timesRow } from '../table.js';

/** h, and the error there. */
const ELLIPSE_ERRORS = [
  [0.2625, 1.304e-1],
  [0.1313, 5.703e-2],
  [0.06563, 2.691e-2],
  [0.03281, 1.423e-2],
];
const SEGMENT_ERRORS = [
  [0.1375, 9.132e-2],
  [0.06875, 3.812e-2],
  [0.03438, 1.936e-2],
  [0.01719, 1.082e-2],
];
const PINNED_MISS =
  'u is defined up to a constant, and the paper does not say where it pins it. We pin it in the middle, the worst ' +
  "place. With the best constant our error is half as large, and below the paper's.";

/** The one symmetric positive matrix that takes the first ellipse to the second, as xx, xy and yy. */
const [XX, XY, YY] = [7.75, 3.5, 19.5].map((entry) => entry / Math.sqrt(101));
const betweenEllipses: PlaneFunction = (x, y) => (XX * x * x + 2 * XY * x * y + YY * y * y) / 2;
/** The sum of the arctangents of its eigenvalues. */
const ANGLE = Math.atan2(XX + YY, 1 - (XX * YY - XY * XY));

function ellipseRows([spacing, published]: number[]): Row[] {
  const target = ellipseDomain([
    [1.5, 0.5],
    [0.5, 2],
  ]);
  const graph = convergedOnly(
    solveLagrangianGraph(
      {
        domain: ellipseDomain([
          [2, 0],
          [0, 1],
        ]),
        target,
      },
      { spacing },
    ),
  );
  const errors = nodalErrors(graph, betweenEllipses).toSorted();
  const name = `ellipses, h = ${spacing}`;
  return [
    ownRow(`${name}, max error up to a constant`, (errors[errors.length - 1] - errors[0]) / 2, atMost(published)),
    knownMiss(
      timesRow(`${name}, max error, pinned in the middle`, maxError(graph, betweenEllipses), published, 1),
      atMost(1.5 * published, '≤ 1.5 × published'),
      PINNED_MISS,
    ),
    ownRow(`${name}, error in c`, Math.abs(graph.angle - ANGLE), atMost(spacing, '≤ h')),
  ];
}

/**
 * Between shapes of equal area det D²u = 1, so c = π/2. The paper's u are quadratics, which satisfy a wrong equation in
 * D²u too, with another c. Here the shear is strong enough for c to tell.
 */
function equalAreaRow(changes: Partial<LagrangianGraphOptions> = {}): Row {
  const spacing = 0.1;
  const target = ellipseDomain([
    [1.25, 0.75],
    [0.75, 1.25],
  ]);
  const { angle } = convergedOnly(solveLagrangianGraph({ domain: discDomain(), target }, { spacing, ...changes }));
  return ownRow(`disc, sheared, h = ${spacing}, error in c`, Math.abs(angle - Math.PI / 2), atMost(spacing, '≤ h'));
}

function segmentRow([spacing, published]: number[]): Row {
  const graph = convergedOnly(
    solveLagrangianGraph({ domain: discDomain(), target: segment([-1, 0], [1, 0]) }, { spacing }),
  );
  return timesRow(
    `disc onto a segment, h = ${spacing}, max error`,
    maxError(graph, (x) => (x * x) / 2),
    published,
    1,
  );
}

export const LAGRANGIAN_GRAPH_TABLE: PaperTable = {
  source: 'lagrangian-graphs, Tables 1 and 2',
  title: 'One ellipse onto another, and a disc onto a segment',
  note: 'The segment lies along x, as u = x²/2 needs.',
  rows: (full) => [
    ...ELLIPSE_ERRORS.slice(0, full ? 4 : 3).flatMap(ellipseRows),
    equalAreaRow(),
    ...SEGMENT_ERRORS.slice(0, full ? 4 : 2).map(segmentRow),
  ],
  control: { name: 'eigenvalues from the two axes alone', rows: () => [equalAreaRow({ directions: 2 })] },
};
