// Small affine maps of a section, as numbers that can be added.
import type { Grid } from '../../image/grid.js';
import {
  type Affine,
  type Matrix,
  type Vector,
  add,
  applyAffine,
  subtract,
  timesMatrix,
  timesVector,
  transpose,
} from '../../image/matrix.js';
import { rotation } from '../../image/rotation.js';

/** A small map of the aligned grid, as a shift of its centre and a turn, and as three strains. */
export interface Change {
  motion: Vector;
  strain: Vector;
}

/** To first order, (MᵀM − I) / 2 is what is left of M without its rotation. */
export function strainOf(matrix: Matrix): Vector {
  const [[xx, xy], [, yy]] = timesMatrix(transpose(matrix), matrix);
  return [(xx - 1) / 2, xy / 2, (yy - 1) / 2];
}

export function changeOf(map: Affine, centre: Vector): Change {
  const [[a, b], [c, d]] = map.matrix;
  return {
    motion: [...subtract(applyAffine(map, centre), centre), Math.atan2(c - b, a + d)],
    strain: strainOf(map.matrix),
  };
}

export function mapOf([x, y, turn]: Iterable<number>, [xx, xy, yy]: Iterable<number>, centre: Vector): Affine {
  const matrix = timesMatrix(rotation([turn]), [
    [1 + xx, xy],
    [xy, 1 + yy],
  ]);
  return { matrix, offset: subtract(add(centre, [x, y]), timesVector(matrix, centre)) };
}

/** How far a typical point lies from the centre, which makes a length of a turn or a strain. */
export function radiusOf({ size, spacing }: Grid): number {
  return Math.hypot(size[0] * spacing[0], size[1] * spacing[1]) / 4;
}
