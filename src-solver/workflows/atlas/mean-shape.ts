// The mean of the maps from an atlas to its subjects. It is the identity once the atlas has the group's mean shape.
import { type Grid, type WorldPoint, voxelCount } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import {
  type Affine,
  type Matrix,
  applyAffine,
  composeAffine,
  determinant,
  identity,
  invertAffine,
  subtract,
  timesVector,
} from '../../image/matrix.js';
import { addMatrix, scaleMatrix } from '../../image/rotation.js';
import { composeAffineAfter } from '../../transform/field.js';
import { wholeField } from '../../transform/sample.js';
import type { DisplacementField, Transform } from '../../transform/transform.js';
import { nearestRotation } from '../series/motion.js';
import { meanPoint } from './grid.js';

/** The determinant of the mean of the subjects' rotations, which is 1 if they agree. */
const LEAST_AGREEMENT = 0.05;

export interface MeanMap {
  field: DisplacementField;
  global: Affine;
}

/** Takes `centre` to `to`, and turns about it. */
function pose(rotation: Matrix, centre: WorldPoint, to: WorldPoint): Affine {
  return { matrix: rotation, offset: subtract(to, timesVector(rotation, centre)) };
}

function turnOf({ matrix }: Affine): Matrix {
  const rotation = nearestRotation(matrix);
  return determinant(matrix) < 0 ? rotation.map((row) => row.with(0, -row[0])) : rotation;
}

function meanMatrix(matrices: readonly Matrix[]): Matrix {
  return scaleMatrix(
    matrices.reduce((sum, matrix) => addMatrix(sum, matrix)),
    1 / matrices.length,
  );
}

/** Subjects that are turned against one another would average to a smaller one, so shape and pose are averaged apart. */
export class MeanShape {
  private readonly sums: Float32Array[];
  private readonly poses: Affine[] = [];
  private readonly shapes: Affine[] = [];

  /** @param centre Of the atlas's mass. */
  constructor(
    private readonly grid: Grid,
    private readonly centre: WorldPoint,
  ) {
    this.sums = grid.size.map(() => new Float32Array(voxelCount(grid)));
  }

  add(transform: Transform): void {
    const { global } = transform;
    const own = pose(turnOf(global), this.centre, applyAffine(global, this.centre));
    this.poses.push(own);
    this.shapes.push(composeAffine(invertAffine(own), global));
    const { components } = composeAffineAfter(invertAffine(own), wholeField(transform));
    for (const [axis, sum] of this.sums.entries())
      for (let at = 0; at < sum.length; at++) sum[at] += components[axis][at];
  }

  mean(): MeanMap {
    const { grid, centre, poses, shapes } = this;
    const turn = meanMatrix(poses.map(({ matrix }) => matrix));
    // Turns that cancel, as of sections laid down at random, leave the atlas as it lies.
    const rotation = determinant(turn) > LEAST_AGREEMENT ? nearestRotation(turn) : identity(turn.length);
    const placing = pose(rotation, centre, meanPoint(poses.map((own) => applyAffine(own, centre))));
    const shape = {
      matrix: meanMatrix(shapes.map(({ matrix }) => matrix)),
      offset: meanPoint(shapes.map(({ offset }) => offset)),
    };
    const components = this.sums.map((sum) => sum.map((value) => value / poses.length));
    return { field: composeAffineAfter(placing, { grid, components }), global: composeAffine(placing, shape) };
  }
}

/** The root mean square length of a field in voxels, weighted by a mass on its grid. */
export function typicalLength({ grid, components }: DisplacementField, mass: Image): number {
  const { direction, spacing } = grid;
  let [squares, total] = [0, 0];
  for (let at = 0; at < mass.data.length; at++) {
    const weight = mass.data[at];
    if (weight === 0) continue;
    total += weight;
    for (let axis = 0; axis < spacing.length; axis++) {
      let along = 0;
      for (let world = 0; world < spacing.length; world++) along += direction[world][axis] * components[world][at];
      squares += weight * (along / spacing[axis]) ** 2;
    }
  }
  return Math.sqrt(squares / total);
}
