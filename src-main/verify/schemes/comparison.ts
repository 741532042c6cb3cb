// Every scheme for det D²u = f with Dirichlet data, on the same three problems.
import { InputError } from '../../../src-solver/support/errors.js';
import { type DirichletProblem, solveDirichlet } from '../../../src-solver/pde/dirichlet/index.js';
import { rectangleDomain } from '../../../src-solver/pde/meshes/index.js';
import { type GridSolution, solveNarrowStencil } from '../../../src-solver/pde/narrow-stencil/index.js';
import { type TilingName, solveByQuadrature } from '../../../src-solver/pde/quadrature/index.js';
import { type Example, exponential, ring, singularCorner } from '../examples/dirichlet.js';
import { MESH_SCHEMES, type MeshScheme } from './mesh-schemes.js';

export interface Measurement {
  /** Along a side, so that h is the side over this. */
  cells: number;
  /** The largest at the scheme's own nodes. */
  error: number;
  /** Of processor time. */
  seconds: number;
}

export interface Curve {
  scheme: string;
  measurements: Measurement[];
  /** The meshes on which it gave no solution, and why. */
  failures: string[];
}

export interface SchemeComparison {
  problem: string;
  description: string;
  curves: Curve[];
}

export interface Effort {
  cells: readonly number[];
  /** A scheme is refined no further once a solve has taken this long. */
  seconds: number;
}

export const EFFORT = {
  quick: { cells: [8, 16, 32, 64, 128], seconds: 0.5 },
  full: { cells: [8, 16, 32, 64, 128, 256], seconds: 5 },
} satisfies Record<string, Effort>;

export const PROBLEMS: { problem: string; description: string; example: Example }[] = [
  { problem: 'Smooth', description: 'u = exp(|x|²/2) on (−1, 1)².', example: exponential(-1) },
  {
    problem: 'C¹',
    description: 'u = max(|x| − 0.2, 0)²/2 on (−½, ½)². It is flat in a disc, and its Hessian jumps on the rim.',
    example: ring(0.2),
  },
  {
    problem: 'Singular',
    description: 'u = −√(2 − |x|²) on (0, 1)². Its gradient is infinite in one corner.',
    example: singularCorner,
  },
];

function onGrid(name: string, solve: (problem: DirichletProblem) => Omit<GridSolution, 'iterations'>): MeshScheme {
  return {
    name,
    solve(problem) {
      const { lattice, u, converged, residual } = solve(problem);
      const points = Array.from(u, (_, node) => [
        lattice.x(node % lattice.stride),
        lattice.y(Math.floor(node / lattice.stride)),
      ]);
      return { points: Float64Array.from(points.flat()), u, converged, residual, iterations: 0 };
    },
  };
}

function byQuadrature(name: string, tiling: TilingName): MeshScheme {
  return {
    name,
    solve: ({ domain, cells, f, g }) =>
      solveByQuadrature(
        { domain: rectangleDomain(domain), f, g },
        { spacing: (domain.x[1] - domain.x[0]) / Number(cells), tiling },
      ),
  };
}

export const SCHEMES: readonly MeshScheme[] = [
  ...(['mixed', 'filtered', 'wide'] as const).map((scheme) =>
    onGrid(scheme, (problem) => solveDirichlet(problem, { scheme })),
  ),
  onGrid('narrow stencil', solveNarrowStencil),
  byQuadrature('quadrature, Cartesian', 'cartesian'),
  byQuadrature('quadrature, triangular', 'triangular'),
  byQuadrature('quadrature, hexagonal', 'hexagonal'),
  ...MESH_SCHEMES,
];

function measure({ solve }: MeshScheme, example: Example, cells: number): Measurement & { converged: boolean } {
  const problem = example(cells);
  const start = process.cpuUsage();
  const { points, u, converged } = solve(problem);
  const { user, system } = process.cpuUsage(start);
  const error = u.reduce(
    (most, value, at) => Math.max(most, Math.abs(value - problem.g(points[2 * at], points[2 * at + 1]))),
    0,
  );
  return { cells, error, seconds: (user + system) / 1e6, converged };
}

/** After this many meshes without a solution, finer ones are not tried. */
const MOST_FAILURES = 2;
/** A solve shorter than this may be mostly the compiling of its code, so it is timed again. */
const COMPILING_SECONDS = 0.2;

export function curveOf(scheme: MeshScheme, example: Example, effort: Effort): Curve {
  const curve: Curve = { scheme: scheme.name, measurements: [], failures: [] };
  for (const cells of effort.cells) {
    try {
      const first = measure(scheme, example, cells);
      const { converged, ...measurement } = first.seconds < COMPILING_SECONDS ? measure(scheme, example, cells) : first;
      if (converged) curve.measurements.push(measurement);
      else curve.failures.push(`${cells} cells: it did not converge.`);
      if (measurement.seconds > effort.seconds) break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      curve.failures.push(`${cells} cells: ${error.message}`);
    }
    if (curve.failures.length === MOST_FAILURES) break;
  }
  return curve;
}
