// Feng and Jensen, "Convergent semi-Lagrangian methods for the Monge–Ampère equation on unstructured grids".
import { solveSemiLagrangian } from '../../../src-solver/pde/directional/index.js';
import type { Pair, PlaneFunction } from '../../../src-solver/pde/dirichlet/lattice.js';
import { polygonDomain } from '../../../src-solver/pde/meshes/index.js';
import { OTHER_MESH, maxError } from '../measure/mesh.js';
import { type Row, type PaperTable, convergedOnly, timesRow } from '../table.js';

/** Each spacing gives a little under the paper's number of nodes. A figure is its error and its best m. */
const LEVELS = [
  { nodes: 329, spacing: 0.113, quartic: [3.85e-2, 2], kink: [5.69e-2, 4] },
  { nodes: 1249, spacing: 0.057, quartic: [2.15e-2, 2], kink: [3.08e-2, 8] },
  { nodes: 4865, spacing: 0.0282, quartic: [9.59e-3, 4], kink: [2.03e-2, 16] },
] as const;

const quartic: PlaneFunction = (x, y) => (x * x + y * y) ** 2;
const EXAMPLES = {
  quartic: { name: '|x|⁴', f: (x: number, y: number) => 48 * quartic(x, y), g: quartic },
  kink: { name: '|x₁|', f: () => 0, g: (x: number) => Math.abs(x) },
};

/** The unit disc joined with the unit square. */
function teardrop(): Pair[] {
  const angles = Array.from({ length: 385 }, (_, k) => Math.PI / 2 + (k * Math.PI) / 256);
  return [...angles.map((angle): Pair => [Math.cos(angle), Math.sin(angle)]), [1, 1]];
}

function errorRow(level: (typeof LEVELS)[number], example: keyof typeof EXAMPLES, reaches: number[]): Row {
  const { name, f, g } = EXAMPLES[example];
  const problem = { domain: polygonDomain(teardrop()), f, g };
  const errors = reaches.map((reach) =>
    maxError(convergedOnly(solveSemiLagrangian(problem, { spacing: level.spacing, reach })), g),
  );
  return timesRow(
    `${name}, ${level.nodes} nodes, relative max error`,
    Math.min(...errors) / g(1, 1),
    level[example][0],
    OTHER_MESH,
  );
}

export const SEMI_LAGRANGIAN_TABLE: PaperTable = {
  source: 'semi-lagrangian-any-dimension, Figure 6',
  title: 'A smooth solution and a kink, on a disc with a corner',
  note:
    "The paper's meshes are unpublished; ours have slightly fewer nodes. It prints the best of six arm lengths m. " +
    'We take its m for |x|⁴, and the better of its m and twice that for |x₁|.',
  rows(full) {
    const levels = LEVELS.slice(0, full ? 3 : 2);
    return [
      ...levels.map((level) => errorRow(level, 'quartic', [level.quartic[1]])),
      ...levels.map((level) => errorRow(level, 'kink', [level.kink[1], 2 * level.kink[1]])),
    ];
  },
  control: { name: 'arms of one mesh size, which are not consistent', rows: () => [errorRow(LEVELS[1], 'kink', [1])] },
};
