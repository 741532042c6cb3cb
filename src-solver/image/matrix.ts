// Vectors and square matrices of two or three dimensions. For set-up code, not for loops over pixels.

export type Vector = readonly number[];
/** A list of rows. */
export type Matrix = readonly Vector[];

/** x ↦ matrix · x + offset. */
export interface Affine {
  readonly matrix: Matrix;
  readonly offset: Vector;
}

export function add(a: Vector, b: Vector): number[] {
  return a.map((value, axis) => value + b[axis]);
}

export function subtract(a: Vector, b: Vector): number[] {
  return a.map((value, axis) => value - b[axis]);
}

export function scale(a: Vector, factor: number): number[] {
  return a.map((value) => value * factor);
}

export function dot(a: Vector, b: Vector): number {
  let sum = 0;
  for (let axis = 0; axis < a.length; axis++) sum += a[axis] * b[axis];
  return sum;
}

export function product(values: Vector): number {
  return values.reduce((result, value) => result * value, 1);
}

export function diagonal(values: Vector): number[][] {
  return values.map((value, row) => values.map((_, column) => (row === column ? value : 0)));
}

export function identity(dimensions: number): number[][] {
  return diagonal(new Array<number>(dimensions).fill(1));
}

export function transpose(m: Matrix): number[][] {
  return m[0].map((_, column) => m.map((row) => row[column]));
}

export function timesVector(m: Matrix, x: Vector): number[] {
  return m.map((row) => dot(row, x));
}

export function timesMatrix(a: Matrix, b: Matrix): number[][] {
  return a.map((row) =>
    b[0].map((_, column) => {
      let sum = 0;
      for (let inner = 0; inner < b.length; inner++) sum += row[inner] * b[inner][column];
      return sum;
    }),
  );
}

function cofactor(m: Matrix, row: number, column: number): number {
  if (m.length === 3) {
    const [first, second] = [m[(row + 1) % 3], m[(row + 2) % 3]];
    return first[(column + 1) % 3] * second[(column + 2) % 3] - first[(column + 2) % 3] * second[(column + 1) % 3];
  }
  const sign = (row + column) % 2 ? -1 : 1;
  if (m.length === 2) return sign * m[1 - row][1 - column];
  return sign * determinant(m.filter((_, r) => r !== row).map((values) => values.filter((_, c) => c !== column)));
}

export function determinant(m: Matrix): number {
  return m.length === 0 ? 1 : m[0].reduce((sum, value, column) => sum + value * cofactor(m, 0, column), 0);
}

export function invert(m: Matrix): number[][] {
  const volume = determinant(m);
  return m.map((values, row) => values.map((_, column) => cofactor(m, column, row) / volume));
}

export function translationAffine(offset: Vector): Affine {
  return { matrix: identity(offset.length), offset };
}

export function applyAffine({ matrix, offset }: Affine, x: Vector): number[] {
  return add(timesVector(matrix, x), offset);
}

/** x ↦ outer(inner(x)). */
export function composeAffine(outer: Affine, inner: Affine): Affine {
  return { matrix: timesMatrix(outer.matrix, inner.matrix), offset: applyAffine(outer, inner.offset) };
}

export function invertAffine({ matrix, offset }: Affine): Affine {
  const inverse = invert(matrix);
  return { matrix: inverse, offset: scale(timesVector(inverse, offset), -1) };
}
