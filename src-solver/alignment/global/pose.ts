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
import { addMatrix, halfSkew, scaleMatrix } from '../../image/rotation.js';

export type Freedom = 'shift' | 'rigid' | 'similarity' | 'affine';

export interface Linearised {
  matrix: Matrix;
  /** Turns a derivative by the matrix's entries into one by the parameters. */
  pullBack(byMatrix: Matrix): number[];
}

/** Cayley's rotation R = (I − S)⁻¹(I + S), for which dR = (I − S)⁻¹ dS (I + R). */
function cayley(turn: Vector): Linearised {
  const skew = halfSkew(turn);
  const one = identity(skew.length);
  const inverse = invert(addMatrix(one, skew, -1));
  const matrix = timesMatrix(inverse, addMatrix(one, skew));
  return {
    matrix,
    pullBack(byMatrix) {
      const g = timesMatrix(timesMatrix(transpose(inverse), byMatrix), transpose(addMatrix(one, matrix)));
      const aboutZ = g[1][0] - g[0][1];
      return scale(turn.length === 1 ? [aboutZ] : [g[2][1] - g[1][2], g[0][2] - g[2][0], aboutZ], 0.5);
    },
  };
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
