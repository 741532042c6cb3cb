// The papers' time-dependent Bellman problems.
import type { BellmanProblem, BellmanSolution, Coordinates } from '../../../src-solver/pde/bellman/index.js';
import { convergedOnly } from '../table.js';

const { PI, SQRT2, cos, sin } = Math;
const PERIOD = [
  [-PI, PI],
  [-PI, PI],
] as const;

export function waves([x, y]: Coordinates): number {
  return sin(x) * sin(y);
}

function unitVectors(count: number): Coordinates[] {
  return Array.from({ length: count }, (_, k) => [cos((2 * PI * k) / count), sin((2 * PI * k) / count)]);
}

/** Problem A of wide-stencil-multigrid, in one step. Its solution is (3/2 − t) · waves. */
export function steeredDrift(cells: number): BellmanProblem<Coordinates> {
  return {
    domain: PERIOD,
    cells,
    controls: unitVectors(40),
    coefficients(drift, [x, y], t) {
      const [sx, cx, sy, cy] = [sin(x), cos(x), sin(y), cos(y)];
      const [s, c] = [sx * cy + cx * sy, cx * cy - sx * sy];
      const source =
        (0.5 - t) * sx * sy + (1.5 - t) * (Math.sqrt((cx * sy) ** 2 + (sx * cy) ** 2) - 2 * s * c * cx * cy);
      return { sigma: [[SQRT2 * s, SQRT2 * c]], drift, source };
    },
    initial: (x) => 1.5 * waves(x),
    boundary: () => 0,
    duration: 0.5,
    steps: 1,
  };
}

/** Example 3 of filtered-in-time. Its solution is (2 − t) · waves. Opposite controls are alike, so half are left out. */
export function steeredDiffusion(cells: number): BellmanProblem<Coordinates> {
  return {
    domain: PERIOD,
    cells,
    controls: unitVectors(cells).slice(0, cells / 2),
    coefficients: ([a, b], x, t) => ({
      sigma: [[SQRT2 * a, SQRT2 * b]],
      source: (1 - t) * waves(x) + (2 - t) * ((a * cos(x[0])) ** 2 + (b * cos(x[1])) ** 2),
    }),
    initial: (x) => 2 * waves(x),
    boundary: 'periodic',
    duration: 0.5,
    steps: cells,
  };
}

const [INTEREST, VOLATILITY, SHARPE, CONTRIBUTION, AVERSION] = [0.03, 0.15, 0.33, 0.1, 14.47];

/** The mean–variance value if nothing is put at risk. That is best from a wealth of about 2.5 on. */
export function risklessValue([wealth]: Coordinates, t: number): number {
  return ((Math.exp(INTEREST * t) * (CONTRIBUTION + INTEREST * wealth) - CONTRIBUTION) / INTEREST - AVERSION / 2) ** 2;
}

/** Example 1 of filtered-in-time. */
export function meanVariance(cells: number): BellmanProblem<number> {
  return {
    domain: [[0, 5]],
    cells,
    controls: Array.from({ length: 16 }, (_, k) => k / 10),
    coefficients: (share, [x]) => ({
      sigma: [[VOLATILITY * share * x]],
      drift: [CONTRIBUTION + x * (INTEREST + share * VOLATILITY * SHARPE)],
    }),
    initial: (x) => risklessValue(x, 0),
    boundary: (x, t) => (x[0] === 0 ? null : risklessValue(x, t)),
    duration: 20,
    steps: cells,
  };
}

/** Example 2 of filtered-in-time, on a uniform grid: a butterfly spread under the worse of two volatilities. */
export function butterfly(steps: number): BellmanProblem<number> {
  return {
    domain: [[50, 150]],
    cells: 4 * steps,
    controls: [0.15, 0.25],
    coefficients: (volatility, [x]) => ({ sigma: [[volatility * x]], drift: [0.1 * x], growth: -0.1 }),
    initial: ([x]) => Math.max(0, 10 - Math.abs(x - 100)),
    boundary: () => 0,
    duration: 0.25,
    steps,
  };
}

/** @param exact Null where the error is not wanted. */
export function maxError(solution: BellmanSolution, exact: (x: Coordinates, node: number) => number | null): number {
  const { points, u } = convergedOnly(solution);
  return points.reduce((most, x, node) => Math.max(most, Math.abs(u[node] - (exact(x, node) ?? u[node]))), 0);
}
