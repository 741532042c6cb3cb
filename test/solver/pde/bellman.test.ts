import fc from 'fast-check';
import { expect, it } from 'vitest';
import { solveBellman, solveBellmanFiltered } from '../../../src-main/library/pde.js';
import { maxError } from '../../../src-main/verify/examples/bellman.js';

const oblong = [
  [0, 2],
  [1, 1.5],
] as const;

it('keeps within the range of its data, for any σ, drift and step', () => {
  const vector = fc.array(fc.double({ min: -3, max: 3, noNaN: true }), { minLength: 2, maxLength: 2 });
  const control = fc.record({ sigma: fc.array(vector, { maxLength: 2 }), drift: vector });
  fc.assert(
    fc.property(fc.array(control, { minLength: 1, maxLength: 3 }), fc.constantFrom(0.001, 10), (controls, duration) => {
      const step = ([x, y]) => Number(x + y > 2.2);
      const problem = {
        domain: oblong,
        cells: 10,
        controls,
        coefficients: (own) => own,
        initial: step,
        boundary: step,
      };
      const { u, converged } = solveBellman({ ...problem, duration, steps: 2 });
      expect(converged).toBe(true);
      expect(Math.min(...u)).toBeGreaterThan(-1e-6);
      expect(Math.max(...u)).toBeLessThan(1 + 1e-6);
    }),
    { seed: 2, numRuns: 25 },
  );
});

/** u = exp(x − y + t), with a worse second control. */
function growing(cells) {
  const exact = ([x, y], t) => Math.exp(x - y + t);
  const coefficients = (penalty) => ({ sigma: [[1, 0.5]], drift: [1, -0.5], growth: 1 - 0.125 - 1.5, source: penalty });
  return {
    domain: oblong,
    cells,
    controls: [1, 0],
    coefficients,
    initial: (x) => exact(x, 0),
    boundary: exact,
    duration: 0.5,
    steps: cells,
  };
}

it.each([
  ['the monotone scheme', solveBellman, 0.7],
  ['filtered BDF2', (problem) => solveBellmanFiltered(problem, { width: 200 / problem.cells }), 1.7],
  [
    'filtered Crank–Nicolson',
    (problem) => solveBellmanFiltered(problem, { width: 200 / problem.cells, stepping: 'crank-nicolson' }),
    1.7,
  ],
])('%s converges with moving boundary values on oblong cells', (_, solve, order) => {
  const solutions = [10, 20].map((cells) => solve(growing(cells)));
  const [coarse, fine] = solutions.map((solution) => maxError(solution, ([x, y]) => Math.exp(x - y + 0.5)));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(order);
  expect(new Set(solutions[0].policy)).toEqual(new Set([-1, 1]));
});

it('carries a wave round a periodic interval, and a jump without overshooting once it is filtered', () => {
  const problem = {
    domain: [[0, 1]] as const,
    cells: 80,
    controls: [0],
    coefficients: () => ({ drift: [1] }),
    boundary: 'periodic' as const,
    duration: 0.25,
    steps: 40,
  };
  const wave = solveBellmanFiltered({ ...problem, initial: ([x]) => Math.sin(2 * Math.PI * x) }, { width: 2 });
  expect(wave.filteredShare).toBe(0);
  expect(maxError(wave, ([x]) => Math.cos(2 * Math.PI * x))).toBeLessThan(0.01);
  const overshoot = (width) =>
    Math.max(...solveBellmanFiltered({ ...problem, initial: ([x]) => Number(x < 0.5) }, { width }).u) - 1;
  expect(overshoot(Infinity)).toBeGreaterThan(0.05);
  expect(overshoot(0.1)).toBeLessThan(0.01);
});

it('refuses bad input by name', () => {
  const line = {
    ...growing(4),
    domain: [[0, 1]] as const,
    initial: () => 0,
    boundary: () => 0,
    coefficients: () => ({ sigma: [[1]] }),
  };
  expect(() => solveBellman({ ...line, controls: [] })).toThrow('at least one control');
  expect(() => solveBellman({ ...line, boundary: () => null })).toThrow('needs a boundary value at 0');
  expect(() => solveBellmanFiltered({ ...line, boundary: () => null }, { width: 1 })).toThrow(
    'needs a boundary value at 0',
  );
  expect(() => solveBellman({ ...line, coefficients: () => ({ source: NaN }) })).toThrow('The rate under control 0');
  expect(() => solveBellman({ ...growing(4), coefficients: () => ({ sigma: [[1]] }) })).toThrow(
    'one number for each axis',
  );
  expect(() => solveBellmanFiltered(line, { width: -1 })).toThrow('must not be negative');
});
