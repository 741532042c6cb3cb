import { InputError } from '../../support/errors.js';
import { checkChoice, checkPositive } from '../checks.js';
import { type Boundary, dirichletBoundary, wallValues } from './boundary.js';
import { Equations } from './equations.js';
import { type Discretise, canHalve, fullApproximation } from './full-approximation.js';
import type { RectangleLattice } from './lattice.js';
import { wideShare } from './multigrid/level.js';
import type { SmootherName } from './multigrid/smoothers.js';
import { type DirichletIteration, type IterationResult, policyIteration } from './policy-iteration.js';
import { type DirichletProblem, checkedWallData, latticeOf, refusePointMass, sampleSource } from './problem.js';
import { narrowScheme, poissonScheme } from './schemes/compact.js';
import { filteredScheme } from './schemes/filtered.js';
import { mixedScheme } from './schemes/mixed.js';
import type { Scheme } from './schemes/scheme.js';
import { wideScheme } from './schemes/wide.js';

export type SchemeName = 'mixed' | 'wide' | 'filtered';

export interface DirichletOptions {
  /** A name, or a scheme made from parts. The default is `mixed`. */
  scheme?: SchemeName | Scheme;
  /** Multigrid by global linearisation (the default), or by the full approximation scheme. */
  solver?: 'policy' | 'fas';
  /**
   * Asks for the multigrid paper's cycles with this smoother; only `line` copes with anisotropy. By default the
   * transport solver's multigrid runs wherever it can.
   */
  smoother?: SmootherName;
  /** On the root mean square residual, in the units of D²u. The default is 1e-7 of the first guess's curvature. */
  tolerance?: number;
  maxIterations?: number;
}

export interface DirichletSolution {
  lattice: RectangleLattice;
  /** At every node, walls included: u[lattice.node(i, j)] is the value at (lattice.x(i), lattice.y(j)). */
  u: Float64Array;
  converged: boolean;
  residual: number;
  iterations: DirichletIteration[];
  /** The share of the inner nodes that use a wide stencil. */
  wideShare: number;
}

const RELATIVE_TOLERANCE = 1e-7;
const DEFAULT_ITERATIONS = 100;

const SCHEMES: Record<SchemeName, (lattice: RectangleLattice, curvature: number) => Scheme> = {
  mixed: () => mixedScheme(),
  wide: () => wideScheme(),
  filtered: (lattice, curvature) =>
    filteredScheme({ width: 2 * curvature * Math.sqrt(lattice.step / lattice.shorterSide) }),
};

function checkOptions(
  { scheme, solver, smoother, tolerance, maxIterations }: DirichletOptions,
  lattice: RectangleLattice,
): void {
  if (scheme !== undefined && typeof scheme !== 'object') checkChoice('scheme', scheme, Object.keys(SCHEMES));
  if (solver !== undefined) checkChoice('solver', solver, ['policy', 'fas']);
  if (smoother !== undefined) checkChoice('smoother', smoother, ['line', 'point']);
  if (tolerance !== undefined) checkPositive('tolerance', tolerance);
  if (maxIterations !== undefined) checkPositive('maxIterations', maxIterations);
  if (solver === 'fas' && !canHalve(lattice)) {
    throw new InputError('The fas solver needs an even number of cells, at least 8, along each axis. Use policy.');
  }
}

/** The residual that rounding u alone can cause. */
function roundingLevel(lattice: RectangleLattice, u: Float64Array): number {
  const largest = u.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return (20 * Number.EPSILON * largest) / Math.min(lattice.stepX, lattice.stepY) ** 2;
}

/** The solution of Δu = 2√f. */
function firstGuess(lattice: RectangleLattice, f: Float64Array, boundary: Boundary): Float64Array {
  const u = wallValues(lattice, boundary);
  const poisson = new Equations(lattice, f, poissonScheme, boundary);
  policyIteration(poisson, u, { tolerance: 1e-12 * poisson.linearise(u).residual, maxIterations: 1 });
  return u;
}

/** The root mean square of D²u's eigenvalues, which gives tolerances and the filter their unit. */
function typicalCurvature(lattice: RectangleLattice, u: Float64Array): number {
  const { stride, stepX, stepY } = lattice;
  let sum = 0;
  lattice.forEachInner((i, j) => {
    const node = lattice.node(i, j);
    const along = (offset: number): number => u[node + offset] - 2 * u[node] + u[node - offset];
    const cross = (along(stride + 1) - along(stride - 1)) / (4 * stepX * stepY);
    sum += (along(1) / stepX ** 2) ** 2 + (along(stride) / stepY ** 2) ** 2 + 2 * cross ** 2;
  });
  return Math.sqrt(sum / (2 * lattice.unknowns));
}

/** The convex solution of det D²u = f with Dirichlet data on a rectangle. */
export function solveDirichlet(problem: DirichletProblem, options: DirichletOptions = {}): DirichletSolution {
  const lattice = latticeOf(problem);
  checkOptions(options, lattice);
  const f = sampleSource(lattice, problem.f);
  const g = checkedWallData(problem.g);
  const boundary = dirichletBoundary(lattice, g);

  const u = firstGuess(lattice, f, boundary);
  const curvature = typicalCurvature(lattice, u);
  const { scheme = 'mixed', solver = 'policy', smoother, maxIterations = DEFAULT_ITERATIONS } = options;
  const tolerance = options.tolerance ?? Math.max(RELATIVE_TOLERANCE * curvature, roundingLevel(lattice, u));

  const discretiseCoarse: Discretise = (coarse, coarseF) =>
    new Equations(coarse, coarseF, narrowScheme, dirichletBoundary(coarse, g));
  const iterate = (current: Scheme, limit: number): IterationResult => {
    const { warmUp } = current;
    const before = warmUp ? iterate(warmUp.scheme, Math.min(limit, warmUp.iterations)).iterations : [];
    const equations = new Equations(lattice, f, current, boundary);
    const settings = { smoother, tolerance, maxIterations: limit - before.length };
    const outcome =
      solver === 'fas'
        ? fullApproximation(equations, u, settings, discretiseCoarse)
        : policyIteration(equations, u, settings);
    return { ...outcome, iterations: [...before, ...outcome.iterations] };
  };
  const parts = typeof scheme === 'string' ? SCHEMES[scheme](lattice, curvature) : scheme;
  if (parts.missesPointMass) refusePointMass(lattice, f);
  const { iterations, system } = iterate(parts, maxIterations);

  const { residual } = system;
  return { lattice, u, converged: residual <= tolerance, residual, iterations, wideShare: wideShare(system) };
}
