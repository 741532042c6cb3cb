// Ridge regression from the inner products of the scans alone. Whatever is learnt, is learnt from the training scans:
// the mean, what the covariates do to the features, and the penalty.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Vector } from '../../../image/matrix.js';
import { factorDense } from '../../../numerics/dense.js';
import { dot, mean, valuesAt } from '../model/variables.js';

export interface Split {
  /** The scans of each subject that is learnt from. */
  training: readonly (readonly number[])[];
  leftOut: readonly number[];
}

/** From a value for every scan, of which it reads only the training scans', to a prediction for each left-out scan. */
export type Predictor = (values: readonly number[]) => number[];

/**
 * In units of the mean eigenvalue: from nearly interpolating to nearly the plain covariance with the variable.
 * Under a higher one, predictions would vary less than the folds' means do, and score below chance.
 */
const PENALTIES = [0.01, 0.03, 0.1, 0.3, 1, 3, 10];
/** A covariate is constant, or follows from others, if they leave less than this share of its squares. */
const DEPENDENT = 1e-14;
/** Keeps a subject solvable who is alone in a group of a covariate. */
const JITTER = 1e-9;

/** Columns that span the intercept and the covariates, and are orthonormal over the first `training` rows. */
function nuisanceBasis(columns: readonly Vector[], training: number): Matrix {
  const inner = (a: Vector, b: Vector): number => dot(a.slice(0, training), b.slice(0, training));
  const basis: Vector[] = [];
  for (const column of columns) {
    let rest = column;
    for (const unit of basis) {
      const part = inner(rest, unit);
      rest = rest.map((value, row) => value - part * unit[row]);
    }
    const squares = inner(rest, rest);
    if (squares > DEPENDENT * inner(column, column)) basis.push(rest.map((value) => value / Math.sqrt(squares)));
  }
  return new Matrix(basis.map((column) => [...column])).transpose();
}

/** Leaving a subject out of a ridge regression changes its residuals by (I − H)⁻¹ on its own rows, H being the hat matrix. */
function leaveOneOutError(vectors: readonly Vector[], subjects: number[][], kept: Vector): (parts: Vector) => number {
  const weighted = vectors.map((row) => row.map((value, mode) => value * kept[mode]));
  const solvers = subjects.map((rows) => {
    const block = rows.flatMap((i) => rows.map((j) => dot(weighted[i], vectors[j]) + (i === j ? JITTER : 0)));
    return factorDense(Float64Array.from(block), rows.length);
  });
  return (parts) =>
    subjects.reduce((sum, rows, subject) => {
      const errors = solvers[subject](rows.map((row) => dot(weighted[row], parts)));
      return sum + errors.reduce((squares, error) => squares + error ** 2, 0) / rows.length;
    }, 0);
}

/** @param covariates Columns with a value for every scan. What they explain of the features is taken out first. */
export function ridgePredictor(gram: Matrix, covariates: readonly Vector[], { training, leftOut }: Split): Predictor {
  const learnt = training.flat();
  const [count, scans] = [learnt.length, [...learnt, ...leftOut]];
  const basis = nuisanceBasis([scans.map(() => 1), ...covariates.map((column) => valuesAt(column, scans))], count);
  const top = (matrix: Matrix): Matrix => matrix.subMatrix(0, count - 1, 0, matrix.columns - 1);
  const adjusted = (matrix: Matrix): Matrix => Matrix.sub(matrix, basis.mmul(top(basis).transpose().mmul(top(matrix))));
  const products = adjusted(top(adjusted(gram.selection(scans, scans))).transpose());
  const size = top(products).trace() / count;
  if (!(size > 0)) return (values) => leftOut.map(() => mean(valuesAt(values, learnt)));

  // The intercept and the covariates get the eigenvalue −1, which sets them apart from features that merely repeat.
  const marked = top(products)
    .div(size)
    .sub(top(basis).mmul(top(basis).transpose()));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(marked, { assumeSymmetric: true });
  const modes = [...realEigenvalues.keys()].filter((mode) => realEigenvalues[mode] > -0.5);
  const vectors = eigenvectorMatrix.subMatrixColumn(modes);
  const [byScan, byMode] = [vectors.to2DArray(), vectors.transpose().to2DArray()];
  const toLeftOut = products
    .subMatrix(count, scans.length - 1, 0, count - 1)
    .div(size)
    .mmul(vectors)
    .to2DArray();
  const subjects = training.map((own) => own.map((scan) => learnt.indexOf(scan)));
  const candidates = PENALTIES.map((penalty) => {
    const gains = modes.map((mode) => 1 / (Math.max(0, realEigenvalues[mode]) + penalty));
    const kept = gains.map((gain) => gain * penalty);
    return { gains, errorOf: leaveOneOutError(byScan, subjects, kept) };
  });

  return (values) => {
    const known = valuesAt(values, learnt);
    const parts = byMode.map((vector) => dot(vector, known));
    const errors = candidates.map(({ errorOf }) => errorOf(parts));
    const { gains } = candidates[errors.indexOf(Math.min(...errors))];
    const [weights, centre] = [parts.map((part, mode) => part * gains[mode]), mean(known)];
    return toLeftOut.map((row) => centre + dot(row, weights));
  };
}
