// Rotation matrices in 2D and 3D.
import { type Matrix, type Vector, add, identity, scale, timesMatrix } from './matrix.js';

/** a + factor · b. */
export function addMatrix(a: Matrix, b: Matrix, factor: number = 1): Matrix {
  return a.map((row, index) => add(row, scale(b[index], factor)));
}

export function scaleMatrix(m: Matrix, factor: number): Matrix {
  return m.map((row) => scale(row, factor));
}

/** Half the cross-product matrix of a turn: one number in 2D, three in 3D. */
export function halfSkew(turn: Vector): Matrix {
  const [x, y, z] = scale(turn, 0.5);
  return turn.length === 1
    ? [
        [0, -x],
        [x, 0],
      ]
    : [
        [0, -z, y],
        [z, 0, -x],
        [-y, x, 0],
      ];
}

/** The rotation by |turn| radians: about `turn` in 3D, and from x towards y in 2D. */
export function rotation(turn: Vector): Matrix {
  const angle = Math.hypot(...turn);
  const axis = halfSkew(scale(turn, angle && 2 / angle));
  return addMatrix(
    addMatrix(identity(axis.length), axis, Math.sin(angle)),
    timesMatrix(axis, axis),
    1 - Math.cos(angle),
  );
}

/** The angle of a rotation matrix: signed in 2D, from 0 to 180 in 3D. */
export function rotationDegrees(m: Matrix): number {
  if (m.length === 2) return (Math.atan2(m[1][0] - m[0][1], m[0][0] + m[1][1]) * 180) / Math.PI;
  const sine = Math.hypot(m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]);
  return (Math.atan2(sine, m[0][0] + m[1][1] + m[2][2] - 1) * 180) / Math.PI;
}
