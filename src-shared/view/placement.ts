// A placement by hand: the matrix from the reference to the template, changed by moving the template on a slice.
import type { WorldPoint } from '../../src-solver/image/grid.js';
import {
  type Affine,
  type Matrix,
  type Vector,
  add,
  applyAffine,
  composeAffine,
  determinant,
  diagonal,
  identity,
  invertAffine,
  scale,
  subtract,
  timesVector,
  translationAffine,
} from '../../src-solver/image/matrix.js';
import type { PlanePoint, Slice } from './slice.js';

/** The placement once the template, as it is seen over the reference, has made a motion. */
function after(placement: Affine, motion: Affine): Affine {
  return composeAffine(placement, invertAffine(motion));
}

function about(pivot: WorldPoint, matrix: Matrix): Affine {
  return { matrix, offset: subtract(pivot, timesVector(matrix, pivot)) };
}

export function dragged(placement: Affine, { right, down }: Slice, [x, y]: PlanePoint): Affine {
  return after(placement, translationAffine(add(scale(right, x), scale(down, y))));
}

/** Clockwise on the screen, within the slice. */
export function turned(placement: Affine, { right, down }: Slice, pivot: WorldPoint, degrees: number): Affine {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  const matrix = identity(pivot.length).map((row, i) =>
    row.map(
      (unit, j) =>
        unit + (cos - 1) * (right[i] * right[j] + down[i] * down[j]) + sin * (down[i] * right[j] - right[i] * down[j]),
    ),
  );
  return after(placement, about(pivot, matrix));
}

export function enlarged(placement: Affine, pivot: WorldPoint, factor: number): Affine {
  return after(placement, about(pivot, diagonal(pivot.map(() => factor))));
}

/** Left for right, as for a section that lies face down. */
export function flipped(placement: Affine, pivot: WorldPoint): Affine {
  return after(placement, about(pivot, diagonal(pivot.map((_, axis) => (axis === 0 ? -1 : 1)))));
}

/** Keeps the turn and the size, and brings a point of the template onto one of the reference. */
export function broughtTogether({ matrix }: Affine, reference: WorldPoint, template: WorldPoint): Affine {
  return { matrix, offset: subtract(template, timesVector(matrix, reference)) };
}

export interface PlacementFigures {
  /** From 0 to 180. */
  degrees: number;
  /** How large the template appears: 1 is its own size. */
  size: number;
  /** How far the point given has moved, in millimetres. */
  distance: number;
  /** The turn is then that which remains after flipping it back. */
  isFlipped: boolean;
}

export function placementFigures(placement: Affine, centre: Vector): PlacementFigures {
  const isFlipped = determinant(placement.matrix) < 0;
  const { matrix } = isFlipped ? flipped(placement, centre) : placement;
  const stretch = determinant(matrix) ** (1 / matrix.length);
  // The trace of a rotation is 2 cos θ in 2D, and one more in 3D.
  const cosine = (matrix.reduce((trace, row, axis) => trace + row[axis], 0) / stretch - (matrix.length - 2)) / 2;
  return {
    degrees: (180 / Math.PI) * Math.acos(Math.max(-1, Math.min(1, cosine))),
    size: 1 / stretch,
    distance: Math.hypot(...subtract(applyAffine(placement, centre), centre)),
    isFlipped,
  };
}
