// The full approximation scheme: multigrid on the nonlinear equations themselves, with no outer iteration.
import { type CycleLevel, vCycle } from '../../numerics/v-cycle.js';
import type { Equations } from './equations.js';
import { RectangleLattice } from './lattice.js';
import { latticeProlongation } from './multigrid/coarsening.js';
import { type SmootherName, latticeSmoother } from './multigrid/smoothers.js';
import { type SparseMatrix, apply, transpose } from '../../numerics/sparse/matrix.js';
import {
  type DirichletIteration,
  type IterationResult,
  type SolverSettings,
  policyIteration,
} from './policy-iteration.js';

/** The same problem on another lattice. */
export type Discretise = (lattice: RectangleLattice, f: Float64Array) => Equations;

const FEWEST_CELLS = 4;
/** A cycle that leaves more than this share of the residual has stalled. */
const STALLED = 0.8;

/** Whether halving the lattice keeps its nodes in place. */
export function canHalve({ cellsX, cellsY }: RectangleLattice): boolean {
  return [cellsX, cellsY].every((cells) => cells % 2 === 0 && cells >= 2 * FEWEST_CELLS);
}

function halved({ lattice: fine, f: fineF }: Equations, discretise: Discretise): Equations {
  const coarse = new RectangleLattice(fine.domain, fine.cellsX / 2, fine.cellsY / 2);
  const f = new Float64Array(coarse.unknowns);
  coarse.forEachInner((i, j) => (f[coarse.unknown(i, j)] = fineF[fine.unknown(2 * i, 2 * j)]));
  return discretise(coarse, f);
}

function inject(u: Float64Array, fine: RectangleLattice, coarse: RectangleLattice): Float64Array {
  return new Float64Array(coarse.nodes).map(
    (_, node) => u[fine.node(2 * (node % coarse.stride), 2 * Math.floor(node / coarse.stride))],
  );
}

/** One Gauss–Seidel sweep under the best controls. */
function relax(equations: Equations, u: Float64Array, smoother: SmootherName): void {
  const { lattice } = equations;
  const system = equations.linearise(u);
  const change = new Float64Array(lattice.unknowns);
  latticeSmoother(system, smoother)(change, system.defect);
  lattice.addToInner(u, change);
}

/** The level's right side is its equations' target, and its unknown is u at every node. */
function levelsFrom(equations: Equations, smoother: SmootherName, discretise: Discretise): CycleLevel<Float64Array> {
  if (!canHalve(equations.lattice)) {
    return {
      solve(_, u) {
        policyIteration(equations, u, {
          smoother,
          tolerance: 1e-3 * equations.linearise(u).residual,
          maxIterations: 5,
        });
        return 0;
      },
    };
  }
  const coarse = halved(equations, discretise);
  let prolongation: SparseMatrix;
  let start: Float64Array;
  return {
    coarser: levelsFrom(coarse, smoother, discretise),
    smooth: (_, u) => relax(equations, u, smoother),
    /** N(w) = N(injected u) + restricted defect */
    descend(_, u) {
      const system = equations.linearise(u);
      prolongation = latticeProlongation(system);
      start = inject(u, equations.lattice, coarse.lattice);
      const atStart = coarse.linearise(start).defect;
      apply(transpose(prolongation), system.defect).forEach(
        (sum, row) => (coarse.target[row] += sum / 4 - atStart[row]),
      );
      return { b: coarse.target, x: start.slice() };
    },
    ascend(_, u, improved) {
      const change = new Float64Array(coarse.lattice.unknowns);
      coarse.lattice.forEachInner((i, j) => {
        const node = coarse.lattice.node(i, j);
        change[coarse.lattice.unknown(i, j)] = improved[node] - start[node];
      });
      equations.lattice.addToInner(u, apply(prolongation, change));
    },
  };
}

/** V(1,1) cycles on u in place. They can stall beside wide stencils, and policy iteration then finishes the work. */
export function fullApproximation(
  equations: Equations,
  u: Float64Array,
  settings: SolverSettings,
  discretise: Discretise,
): IterationResult {
  const levels = levelsFrom(equations, settings.smoother ?? 'line', discretise);
  const iterations: DirichletIteration[] = [];
  let system = equations.linearise(u);
  while (system.residual > settings.tolerance && iterations.length < settings.maxIterations) {
    const trial = u.slice();
    vCycle(levels, equations.target, trial);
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
