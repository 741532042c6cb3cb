// Refines a rigid or affine map at one level.
import { type Grid, gridCentre } from '../../image/grid.js';
import {
  type Affine,
  type Vector,
  add,
  applyAffine,
  composeAffine,
  determinant,
  scale,
  subtract,
  timesMatrix,
  timesVector,
  transpose,
} from '../../image/matrix.js';
import type { AffineCost } from '../metric/metric.js';
import { extentMm } from '../pyramid/level.js';
import { type Limits, type Minimum, type Objective, type Step, minimise } from '../../numerics/lbfgs.js';
import { type Freedom, linearPart, parameterCount } from './pose.js';

export interface LinearProblem {
  objective: Objective;
  /** The number of parameters. They are all 0 at the start, and a change of 1 moves the image by about a voxel. */
  length: number;
  affineAt(point: Float32Array): Affine;
}

/** The maps x ↦ start(c + L·(x − c) + t) about the grid's centre c. */
export function linearProblem(
  costs: readonly AffineCost[],
  grid: Grid,
  start: Affine,
  freedom: Freedom,
): LinearProblem {
  const centre = gridCentre(grid);
  const dimensions = centre.length;
  const length = dimensions + parameterCount(freedom, dimensions);
  const voxelMm = Math.min(...grid.spacing);
  const perUnit = (4 * voxelMm) / Math.max(...extentMm(grid));
  const pullBack = transpose(start.matrix);

  function poseAt(point: Float32Array): { affine: Affine; linear: ReturnType<typeof linearPart> } {
    const values = Array.from(point.subarray(0, length));
    const linear = linearPart(freedom, scale(values.slice(dimensions), perUnit), dimensions);
    const offset = add(subtract(centre, timesVector(linear.matrix, centre)), scale(values, voxelMm));
    return { affine: composeAffine(start, { matrix: linear.matrix, offset }), linear };
  }

  const objective: Objective = (point, gradient) => {
    const { affine, linear } = poseAt(point);
    if (!(determinant(linear.matrix) > 0)) return Infinity;
    const terms = costs.map((cost) => cost(affine));
    const byOffset = terms.map((term) => term.gradient.offset).reduce(add);
    const byMatrix = byOffset.map((value, row) =>
      terms.reduce<Vector>((sum, term) => add(sum, term.gradient.matrix[row]), scale(centre, -value)),
    );
    gradient.set(scale(timesVector(pullBack, byOffset), voxelMm));
    gradient.set(scale(linear.pullBack(timesMatrix(pullBack, byMatrix)), perUnit), dimensions);
    return terms.reduce((sum, term) => sum + term.cost, 0);
  };
  return { objective, length, affineAt: (point) => poseAt(point).affine };
}

export async function solveLinear(
  problem: LinearProblem,
  limits: Limits,
  onStep?: (step: Step) => Promise<void>,
): Promise<Minimum & { affine: Affine }> {
  const point = new Float32Array(problem.length);
  const minimum = await minimise(problem.objective, point, limits, onStep);
  return { ...minimum, affine: problem.affineAt(point) };
}

/** Where a map takes the middle of each face of the grid. */
export function footprint(affine: Affine, grid: Grid): Vector[] {
  const centre = applyAffine(affine, gridCentre(grid));
  const axes = transpose(timesMatrix(affine.matrix, grid.direction));
  return extentMm(grid).flatMap((extent, axis) =>
    [-0.5, 0.5].map((side) => add(centre, scale(axes[axis], side * extent))),
  );
}

/** Whether two footprints are nowhere further apart than `distanceMm`. */
export function areNear(a: Vector[], b: Vector[], distanceMm: number): boolean {
  return a.every(
    (point, face) => point.reduce((sum, value, axis) => sum + (value - b[face][axis]) ** 2, 0) <= distanceMm ** 2,
  );
}
