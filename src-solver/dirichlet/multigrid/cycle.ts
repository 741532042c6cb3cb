import { aggregate } from './aggregation.js';
import { coarseOperator, coarsenLattice } from './coarsening.js';
import { type Cycle, type LinearSolution, minimiseResidual } from '../../sparse/krylov.js';
import type { Level, Transfer } from './level.js';
import { type Smoother, type SmootherName, latticeSmoother, symmetricSmoother } from './smoothers.js';
import { type SparseMatrix, addScaled, apply, rootMeanSquare } from '../../sparse/matrix.js';

/** A coarse level that keeps more than this share of the unknowns is not worth making. */
const LARGEST_USEFUL_SHARE = 0.9;
const COARSEST_REDUCTION = 1e-2;
const COARSEST_CYCLES = 30;
const LATTICE_CYCLES = { line: 20, point: 60 };
const AGGREGATION_CYCLES = 200;

function vCycle(matrix: SparseMatrix, smooth: Smoother, transfer: Transfer, coarseCycle: Cycle): Cycle {
  return (b) => {
    const x = new Float64Array(b.length);
    smooth(x, b);
    const residual = b.slice();
    addScaled(residual, -1, apply(matrix, x));
    addScaled(x, 1, apply(transfer.prolongation, coarseCycle(apply(transfer.restriction, residual))));
    smooth(x, b);
    return x;
  };
}

function shrinksEnough({ prolongation }: Transfer): boolean {
  return prolongation.columns > 0 && prolongation.columns <= LARGEST_USEFUL_SHARE * prolongation.rows;
}

function aggregationCycle(matrix: SparseMatrix): Cycle {
  const smooth = symmetricSmoother(matrix);
  const transfer = aggregate(matrix);
  if (shrinksEnough(transfer))
    return vCycle(matrix, smooth, transfer, aggregationCycle(coarseOperator(matrix, transfer)));
  return (b) => {
    const x = new Float64Array(b.length);
    smooth(x, b);
    return x;
  };
}

/** For what is left when the lattice is used up: the wide stencils. */
function coarsestSolver(matrix: SparseMatrix): Cycle {
  const cycle = aggregationCycle(matrix);
  return (b) => minimiseResidual(matrix, b, cycle, COARSEST_REDUCTION * rootMeanSquare(b), COARSEST_CYCLES).solution;
}

function latticeCycle(level: Level, smoother: SmootherName): Cycle | undefined {
  const coarsening = coarsenLattice(level);
  if (!shrinksEnough(coarsening)) return undefined;
  const coarse = { ...coarsening, matrix: coarseOperator(level.matrix, coarsening) };
  const coarseCycle = latticeCycle(coarse, smoother) ?? coarsestSolver(coarse.matrix);
  return vCycle(level.matrix, latticeSmoother(level, smoother), coarsening, coarseCycle);
}

/**
 * Solves by V(1,1) cycles: on the lattice as far as it coarsens, and by aggregation from there. Where f = 0 the
 * lattice's coarse operators can lose their sign pattern and fail. Aggregation keeps it, so it then takes over.
 */
export function solveByMultigrid(
  level: Level,
  b: Float64Array,
  smoother: SmootherName,
  tolerance: number,
): LinearSolution {
  const { matrix } = level;
  const cycle = latticeCycle(level, smoother);
  const first = cycle && minimiseResidual(matrix, b, cycle, tolerance, LATTICE_CYCLES[smoother]);
  if (first && rootMeanSquare(first.residual) <= tolerance) return first;
  const rest = minimiseResidual(matrix, first?.residual ?? b, aggregationCycle(matrix), tolerance, AGGREGATION_CYCLES);
  if (first) addScaled(rest.solution, 1, first.solution);
  return { ...rest, cycles: rest.cycles + (first?.cycles ?? 0) };
}
