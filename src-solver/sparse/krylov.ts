import { type SparseMatrix, addScaled, apply, dot, rootMeanSquare } from './matrix.js';

/** An approximate solution of A x = b. */
export type Cycle = (b: Float64Array) => Float64Array;

export interface LinearSolution {
  solution: Float64Array;
  residual: Float64Array;
  cycles: number;
}

const KEPT_DIRECTIONS = 20;

/** Generalised conjugate residuals: one cycle a step, and the cycle need not be linear. */
export function minimiseResidual(
  matrix: SparseMatrix,
  b: Float64Array,
  cycle: Cycle,
  tolerance: number,
  maxCycles: number,
): LinearSolution {
  const solution = new Float64Array(b.length);
  const residual = b.slice();
  const kept: { direction: Float64Array; image: Float64Array; square: number }[] = [];
  let cycles = 0;
  for (; cycles < maxCycles && rootMeanSquare(residual) > tolerance; cycles++) {
    const direction = cycle(residual);
    const image = apply(matrix, direction);
    for (const earlier of kept) {
      const overlap = dot(image, earlier.image) / earlier.square;
      addScaled(image, -overlap, earlier.image);
      addScaled(direction, -overlap, earlier.direction);
    }
    const square = dot(image, image);
    if (!(square > 0 && square < Infinity)) break;
    const step = dot(residual, image) / square;
    addScaled(solution, step, direction);
    addScaled(residual, -step, image);
    if (kept.push({ direction, image, square }) > KEPT_DIRECTIONS) kept.shift();
  }
  return { solution, residual, cycles };
}
