// The full approximation scheme: multigrid on the nonlinear equations themselves, with no outer iteration.
import type { Equations, Linearisation } from './equations.js';
import { Lattice } from './lattice.js';
import { latticeProlongation } from './multigrid/coarsening.js';
import { type SmootherName, latticeSmoother } from './multigrid/smoothers.js';
import { apply, transpose } from '../sparse/matrix.js';
import { type DirichletIteration, type Outcome, type SolverSettings, policyIteration } from './policy-iteration.js';

/** The same problem on another lattice. */
export type Discretise = (lattice: Lattice, f: Float64Array) => Equations;

const FEWEST_CELLS = 4;
/** A cycle that leaves more than this share of the residual has stalled. */
const STALLED = 0.8;

/** Whether halving the lattice keeps its nodes in place. */
export function canHalve({ cellsX, cellsY }: Lattice): boolean {
  return [cellsX, cellsY].every((cells) => cells % 2 === 0 && cells >= 2 * FEWEST_CELLS);
}

function hierarchyBelow(equations: Equations, discretise: Discretise): Equations[] {
  const fine = equations.lattice;
  if (!canHalve(fine)) return [equations];
  const coarse = new Lattice(fine.domain, fine.cellsX / 2, fine.cellsY / 2);
  const f = new Float64Array(coarse.unknowns);
  coarse.forEachInner((i, j) => (f[coarse.unknown(i, j)] = equations.f[fine.unknown(2 * i, 2 * j)]));
  return [equations, ...hierarchyBelow(discretise(coarse, f), discretise)];
}

function inject(u: Float64Array, fine: Lattice, coarse: Lattice): Float64Array {
  return new Float64Array(coarse.nodes).map(
    (_, node) => u[fine.node(2 * (node % coarse.stride), 2 * Math.floor(node / coarse.stride))],
  );
}

/** One Gauss–Seidel sweep under the best controls. */
function relax({ lattice }: Equations, u: Float64Array, system: Linearisation, smoother: SmootherName): void {
  const change = new Float64Array(lattice.unknowns);
  latticeSmoother(system, smoother)(change, system.defect);
  lattice.addToInner(u, change);
}

/** Solves N(w) = N(injected u) + restricted defect on the next level, and adds the interpolated change to u. */
function correct([fine, ...coarser]: Equations[], u: Float64Array, smoother: SmootherName): void {
  const coarse = coarser[0];
  const system = fine.linearise(u);
  const prolongation = latticeProlongation(system);
  const start = inject(u, fine.lattice, coarse.lattice);
  const atStart = coarse.linearise(start);
  const defect = apply(transpose(prolongation), system.defect).map((sum) => sum / 4);
  defect.forEach((value, row) => (coarse.target[row] += value - atStart.defect[row]));
  const improved = start.slice();
  cycle(coarser, improved, { ...atStart, defect }, smoother);
  const change = new Float64Array(coarse.lattice.unknowns);
  coarse.lattice.forEachInner((i, j) => {
    const node = coarse.lattice.node(i, j);
    change[coarse.lattice.unknown(i, j)] = improved[node] - start[node];
  });
  fine.lattice.addToInner(u, apply(prolongation, change));
}

function cycle(levels: Equations[], u: Float64Array, system: Linearisation, smoother: SmootherName): void {
  const [equations] = levels;
  if (levels.length === 1) {
    policyIteration(equations, u, { smoother, tolerance: 1e-3 * equations.linearise(u).residual, maxIterations: 5 });
    return;
  }
  relax(equations, u, system, smoother);
  correct(levels, u, smoother);
  relax(equations, u, equations.linearise(u), smoother);
}

/** V(1,1) cycles on u in place. They can stall beside wide stencils, and policy iteration then finishes the work. */
export function fullApproximation(
  equations: Equations,
  u: Float64Array,
  settings: SolverSettings,
  discretise: Discretise,
): Outcome {
  const levels = hierarchyBelow(equations, discretise);
  const iterations: DirichletIteration[] = [];
  let system = equations.linearise(u);
  while (system.residual > settings.tolerance && iterations.length < settings.maxIterations) {
    const trial = u.slice();
    cycle(levels, trial, system, settings.smoother);
    const next = equations.linearise(trial);
    const hasStalled = !(next.residual < STALLED * system.residual);
    if (next.residual < system.residual) {
      u.set(trial);
      system = next;
    }
    iterations.push({ kind: 'fas', cycles: 1, residual: system.residual });
    if (hasStalled) {
      const rest = policyIteration(equations, u, {
        ...settings,
        maxIterations: settings.maxIterations - iterations.length,
      });
      return { iterations: [...iterations, ...rest.iterations], system: rest.system };
    }
  }
  return { iterations, system };
}
