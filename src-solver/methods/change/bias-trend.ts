// The broad part of the bias field between two scans, as the exponential of a polynomial. A local mean would flatten it
// towards the subject's outline, where it is steepest.
import { size3 } from '../../image/grid.js';
import { indexOf } from './regions.js';
import { robustFit } from '../../numerics/robust.js';
import type { Scans } from './scans.js';

const DEGREE = 4;
/** So many voxels settle the few dozen coefficients. */
const MOST_SAMPLES = 6000;
/** The field stays within e to this power, in corners where no tissue holds the polynomial down. */
const LARGEST_LOG = 1.5;

/** The exponents of x, y and z in each term. */
function exponentsFor(size: readonly number[]): number[][] {
  const [xs, ys, zs] = size.map((length) => Array.from({ length: Math.min(length, DEGREE + 1) }, (_, power) => power));
  return zs.flatMap((z) => ys.flatMap((y) => xs.flatMap((x) => (x + y + z <= DEGREE ? [[x, y, z]] : []))));
}

/** For each index along an axis, the Chebyshev polynomials there. They keep the fit well conditioned. */
function basisAlong(length: number): number[][] {
  return Array.from({ length }, (_, index) =>
    Array.from({ length: DEGREE + 1 }, (__, degree) => Math.cos(degree * Math.acos((2 * index + 1) / length - 1))),
  );
}

/** Changes `before`. */
export function removeBiasTrend({ grid, before, after }: Scans, samples: Int32Array): void {
  const size = size3(grid);
  const [exponents, [alongX, alongY, alongZ]] = [exponentsFor(size), size.map(basisAlong)];
  const few = samples.filter((_, k) => k % Math.ceil(samples.length / MOST_SAMPLES) === 0);
  // The difference is about the mean times the log of the ratio, and has the same noise in dark and bright voxels.
  const rows = Array.from(few, (at) => {
    const [[x, y, z], mean] = [indexOf(grid, at), (before[at] + after[at]) / 2];
    return Float64Array.from(exponents, ([i, j, k]) => mean * alongX[x][i] * alongY[y][j] * alongZ[z][k]);
  });
  const gaps = Float32Array.from(few, (at) => after[at] - before[at]);
  const fit = robustFit(rows, gaps, new Float32Array(few.length).fill(1));
  for (let row = 0; row < size[1] * size[2]; row++) {
    const [y, z] = [alongY[row % size[1]], alongZ[Math.floor(row / size[1])]];
    const ofX = new Float64Array(DEGREE + 1);
    exponents.forEach(([i, j, k], term) => (ofX[i] += fit[term] * y[j] * z[k]));
    for (let x = 0; x < size[0]; x++) {
      let log = 0;
      for (let i = 0; i <= DEGREE; i++) log += ofX[i] * alongX[x][i];
      before[row * size[0] + x] *= Math.exp(Math.max(-LARGEST_LOG, Math.min(LARGEST_LOG, log)));
    }
  }
}
