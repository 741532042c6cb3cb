// A transport map equalises curved cells. Straight edges cut across the curves, so the nodes are then moved as little
// as possible, by damped Gauss–Newton steps, until the straight-edged cells hold equal mass too.
import type { Image } from '../image/image.js';
import type { Monitor } from '../contract/registration.js';
import { solveSparse } from '../numerics/krylov.js';
import {
  SparseBuilder,
  type SparseMatrix,
  apply,
  entry,
  multiply,
  rootMeanSquare,
  transpose,
} from '../numerics/sparse/matrix.js';
import { CellMasses } from './cell-mass.js';
import { type Cells, cornerVolume, soundness } from './cells.js';
import { moveSoundly } from './untangle.js';

/** Corners less sound than this are pushed open. */
const COMFORTABLE = 0.15;
const TARGET_ERROR = 0.005;
const MAX_STEPS = 40;
const MAX_DAMPING = 30;
const LINEAR_STEPS = 40;
const SAMPLE_BUDGET = 4e5;

interface State {
  points: Float64Array;
  /** Of each cell, over their mean. */
  masses: Float64Array;
  /** One row for each cell's mass, then one for each pinched corner. */
  jacobian: SparseMatrix;
  defect: Float64Array;
  cost: number;
}

export function largestError(masses: Float64Array): number {
  return masses.reduce((most, mass) => Math.max(most, Math.abs(mass - 1)), 0);
}

type AddSlope = (slot: number, slope: number) => void;

function pinchedCorners(cells: Cells, points: Float64Array): { cell: number; corner: number; mean: number }[] {
  return [...cells.firstNodes.keys()]
    .filter((cell) => soundness(cells, points, cell) < COMFORTABLE)
    .flatMap((cell) => {
      const volumes = cells.corners.map((_, corner) => cornerVolume(cells, points, cell, corner));
      const mean = volumes.reduce((sum, volume) => sum + volume) / volumes.length;
      return volumes.flatMap((volume, corner) => (volume < COMFORTABLE * mean ? [{ cell, corner, mean }] : []));
    });
}

/** @param mobile 0 for each coordinate that a wall holds. */
function evaluate(cells: Cells, meter: CellMasses, mobile: Float64Array, points: Float64Array): State {
  const { masses, meanMass } = meter.measure(points);
  const pinched = pinchedCorners(cells, points);
  const builder = new SparseBuilder(cells.count + pinched.length, points.length);
  const defect = new Float64Array(cells.count + pinched.length);
  for (let cell = 0, at = 0; cell < cells.count; cell++) {
    for (let corner = 0; corner < cells.corners.length; corner++) {
      for (let axis = 0; axis < cells.dimensions; axis++) {
        const slot = cells.slot(cell, corner, axis);
        builder.add(slot, (mobile[slot] * meter.slopes[at++]) / meanMass);
      }
    }
    builder.endRow();
    defect[cell] = 1 - masses[cell];
  }
  pinched.forEach(({ cell, corner, mean }, row) => {
    const addSlope: AddSlope = (slot, slope) => builder.add(slot, (mobile[slot] * slope) / mean);
    defect[cells.count + row] = COMFORTABLE - cornerVolume(cells, points, cell, corner, addSlope) / mean;
    builder.endRow();
  });
  return { points, masses, jacobian: builder.finish(), defect, cost: defect.reduce((sum, d) => sum + d * d, 0) };
}

/** Jᵀ (J Jᵀ + damping · diagonal)⁻¹ defect: the shortest move that removes the defect. */
function shortestMove({ jacobian, defect }: State, damping: number): Float64Array {
  const transposed = transpose(jacobian);
  const normal = multiply(jacobian, transposed);
  const diagonal = defect.map((_, row) => entry(normal, row, row) || 1);
  for (let row = 0; row < normal.rows; row++) {
    for (let at = normal.starts[row]; at < normal.starts[row + 1]; at++) {
      if (normal.indices[at] === row) normal.values[at] *= 1 + damping;
    }
  }
  const jacobi = (b: Float64Array, x: Float64Array): void =>
    b.forEach((value, row) => (x[row] = value / diagonal[row]));
  return apply(transposed, solveSparse(normal, defect, jacobi, 0.05 * rootMeanSquare(defect), LINEAR_STEPS).solution);
}

/** `start` must be sound, and so is the result. Nodes on a wall slide along it. */
export async function equalise(
  cells: Cells,
  density: Image,
  start: Float64Array,
  monitor: Monitor,
): Promise<Pick<State, 'points' | 'masses'>> {
  const mobile = cells.nodesFrom((place) => place.map((step, axis) => Number(step > 0 && step < cells.size[axis])));
  const fineness = Math.min(4, Math.max(1, (SAMPLE_BUDGET / density.data.length) ** (1 / cells.dimensions)));
  const meter = new CellMasses(cells, density, start, fineness);
  let state = evaluate(cells, meter, mobile, start);
  let damping = 0.01;
  for (let step = 0; step < MAX_STEPS && damping < MAX_DAMPING && largestError(state.masses) > TARGET_ERROR; step++) {
    monitor.onProgress?.({ stage: 'Equalising the cells', fraction: 0.5 + (0.5 * step) / MAX_STEPS });
    await monitor.checkpoint?.();
    const trial = evaluate(cells, meter, mobile, moveSoundly(cells, state.points, shortestMove(state, damping)));
    damping *= trial.cost < state.cost ? 0.5 : 6;
    if (trial.cost < state.cost) state = trial;
  }
  // Measured afresh and more finely, since the steps have also fitted the error of their own samples.
  const { points } = state;
  return { points, masses: new CellMasses(cells, density, points, 1.4 * fineness).measure(points).masses };
}
