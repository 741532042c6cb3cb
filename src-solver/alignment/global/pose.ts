// Families of linear maps near the identity, each with its derivative.
import {
  type Matrix,
  type Vector,
  add,
  dot,
  identity,
  invert,
  scale,
  timesMatrix,
  transpose,
} from '../../image/matrix.js';

export type Freedom = 'shift' | 'rigid' | 'similarity' | 'affine';

export interface Linearised {
  matrix: Matrix;
  /** Turns a derivative by the matrix's entries into one by the parameters. */
  pullBack(byMatrix: Matrix): number[];
}

function plus(a: Matrix, b: Matrix, factor: number = 1): Matrix {
  return a.map((row, index) => add(row, scale(b[index], factor)));
}

export function scaleMatrix(m: Matrix, factor: number): Matrix {
  return m.map((row) => scale(row, factor));
}

/** Half the cross-product matrix of a turn: one number in 2D, three in 3D. */
function halfSkew(turn: Vector): Matrix {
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

/** Cayley's rotation R = (I − S)⁻¹(I + S), for which dR = (I − S)⁻¹ dS (I + R). */
function cayley(turn: Vector): Linearised {
  const skew = halfSkew(turn);
  const one = identity(skew.length);
  const inverse = invert(plus(one, skew, -1));
  const matrix = timesMatrix(inverse, plus(one, skew));
  return {
    matrix,
    pullBack(byMatrix) {
      const g = timesMatrix(timesMatrix(transpose(inverse), byMatrix), transpose(plus(one, matrix)));
      const aboutZ = g[1][0] - g[0][1];
      return scale(turn.length === 1 ? [aboutZ] : [g[2][1] - g[1][2], g[0][2] - g[2][0], aboutZ], 0.5);
    },
  };
}

/** The rotation by |turn| radians: about `turn` in 3D, and from x towards y in 2D. */
export function rotation(turn: Vector): Matrix {
  const angle = Math.hypot(...turn);
  const axis = halfSkew(scale(turn, angle && 2 / angle));
  return plus(plus(identity(axis.length), axis, Math.sin(angle)), timesMatrix(axis, axis), 1 - Math.cos(angle));
}

/** The angle of a rotation matrix: signed in 2D, from 0 to 180 in 3D. */
export function rotationDegrees(m: Matrix): number {
  if (m.length === 2) return (Math.atan2(m[1][0] - m[0][1], m[0][0] + m[1][1]) * 180) / Math.PI;
  const sine = Math.hypot(m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]);
  return (Math.atan2(sine, m[0][0] + m[1][1] + m[2][2] - 1) * 180) / Math.PI;
}

export function parameterCount(freedom: Freedom, dimensions: number): number {
  if (freedom === 'shift') return 0;
  if (freedom === 'affine') return dimensions ** 2;
  return (dimensions === 2 ? 1 : 3) + (freedom === 'similarity' ? 1 : 0);
}

export function linearPart(freedom: Freedom, parameters: Vector, dimensions: number): Linearised {
  if (freedom === 'shift') return { matrix: identity(dimensions), pullBack: () => [] };
  if (freedom === 'rigid') return cayley(parameters);
  if (freedom === 'affine') {
    const matrix = identity(dimensions).map((row, index) => add(row, parameters.slice(index * dimensions)));
    return { matrix, pullBack: (byMatrix) => byMatrix.flat() };
  }
  const [turn, size] = [cayley(parameters.slice(1)), Math.exp(parameters[0])];
  const matrix = scaleMatrix(turn.matrix, size);
  return {
    matrix,
    pullBack: (byMatrix) => [dot(byMatrix.flat(), matrix.flat()), ...scale(turn.pullBack(byMatrix), size)],
  };
}
