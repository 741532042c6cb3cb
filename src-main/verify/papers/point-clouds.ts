// Finlay and Oberman, "Improved accuracy of monotone finite difference schemes on point clouds and regular grids".
import { type PointCloudOptions, solvePointCloud } from '../../../src-solver/pde/directional/index.js';
import type { PlaneFunction } from '../../../src-solver/pde/dirichlet/lattice.js';
import { rectangleDomain } from '../../../src-solver/pde/meshes/index.js';
import { OTHER_MESH, maxError } from '../measure/mesh.js';
import { type PaperTable, type Row, atMost, convergedOnly, knownMiss, timesRow } from '../table.js';

/** These grids, with four boundary points to a cell, have exactly the paper's numbers of points. */
const LEVELS = [
  { cells: 17, envelope: 9.0e-2, pucci: 1.0e-3 },
  { cells: 33, envelope: 5.6e-2, pucci: 4.2e-4 },
  { cells: 65, envelope: 2.9e-2, pucci: 2.6e-4 },
];
/** What the paper's second error, 8.4e-4, and its rate of 2.20 make of the first. */
const IMPLIED_FIRST_PUCCI = 8.4e-4 * (5.9 / 4.1) ** 2.2;
const FIRST_PUCCI_MISS =
  "The paper does not give Pucci's α, and this figure contradicts the rate printed after it, which implies 1.87e-3.";

const cones: PlaneFunction = (x, y) => Math.hypot(Math.abs(x) - 3 / 7, y);
/** The distance to the segment between the cones' tips. On the boundary the equation has the cones instead. */
const envelope: PlaneFunction = (x, y) =>
  Math.max(Math.abs(x), Math.abs(y)) > 1 - 1e-9 ? cones(x, y) : Math.hypot(Math.max(Math.abs(x) - 3 / 7, 0), y);
const pucci: PlaneFunction = (x, y) => -1 / Math.hypot(x + 2, y + 2);

function levelRows(level: (typeof LEVELS)[number], changes: Partial<PointCloudOptions> = {}): Row[] {
  const domain = rectangleDomain({ x: [-1, 1], y: [-1, 1] });
  const options = { spacing: 2 / level.cells, radius: 3, ...changes };
  const lower = convergedOnly(solvePointCloud({ domain, obstacle: cones }, options));
  const error = maxError(convergedOnly(solvePointCloud({ domain, alpha: 2, g: pucci }, options)), pucci);
  const name = (equation: string): string => `${equation}, N = ${lower.u.length}, max error`;
  const pucciRow = timesRow(name('Pucci'), error, level.pucci, OTHER_MESH);
  return [
    timesRow(name('convex envelope'), maxError(lower, envelope), level.envelope, 1),
    level === LEVELS[0] ? knownMiss(pucciRow, atMost(IMPLIED_FIRST_PUCCI, '≤ 1.87e-3'), FIRST_PUCCI_MISS) : pucciRow,
  ];
}

export const POINT_CLOUD_TABLE: PaperTable = {
  source: 'point-clouds, Tables 2 and 3',
  title: "The convex envelope and Pucci's equation, with stencils of radius 3",
  note: "The paper does not give Pucci's α. We take 2; with 3 our errors are 1.5 to 1.7 times larger.",
  rows: (full) => LEVELS.slice(0, full ? 3 : 2).flatMap((level) => levelRows(level)),
  control: { name: 'differences along the two axes only', rows: () => levelRows(LEVELS[1], { directions: 2 }) },
};
