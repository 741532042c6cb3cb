import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  cone,
  errorNorms,
  exponential,
  flatWalls,
  ring,
  singularCorner,
} from '../../../../src-main/verify/examples/dirichlet.js';
import { filteredScheme, mixedScheme, solveDirichlet, wideScheme } from '../../../../src-solver/pde/dirichlet/index.js';
import { narrowScheme } from '../../../../src-solver/pde/dirichlet/schemes/compact.js';
import { InputError } from '../../../../src-solver/support/errors.js';

function maxError(problem, options?) {
  const solution = solveDirichlet(problem, options);
  expect(solution.converged).toBe(true);
  return errorNorms(solution, problem.g).max;
}

describe('solveDirichlet', () => {
  it.each([
    ['wide', 'wide'],
    ['filtered', 'filtered'],
    ['wide, from parts', wideScheme({ angles: 8 })],
    ['filtered, from parts', filteredScheme({ width: 1, monotone: mixedScheme() })],
  ])('refuses a point mass, at a node or between four, with a scheme that does not resolve it: %s', (_, scheme) => {
    expect(() => solveDirichlet(cone(16), { scheme })).toThrow(/point mass at \(0, 0\)/);
    const between = { ...cone(15), f: (x, y) => (Math.hypot(x, y) < 0.05 ? 200 : 0) };
    expect(() => solveDirichlet(between, { scheme })).toThrow(/point mass/);
  });

  it("lets a caller's own scheme take a point mass", () => {
    const { operator, warmUp } = mixedScheme();
    expect(solveDirichlet(cone(16), { scheme: { operator, warmUp } }).u).toEqual(solveDirichlet(cone(16)).u);
  });

  it("solves narrow problems with the transport solver's multigrid, at any size and spacing", () => {
    const cells = fc.integer({ min: 2, max: 70 });
    fc.assert(
      fc.property(cells, cells, fc.constantFrom(0.2, 1, 3), (nx, ny, width) => {
        const g = (x, y) => Math.exp(x / width) + 2 * y * y;
        const f = (x) => (4 * Math.exp(x / width)) / width ** 2;
        const problem = { domain: { x: [0, width], y: [0, 1] }, cells: [nx, ny], f, g };
        const { iterations, converged } = solveDirichlet(problem, { scheme: narrowScheme });
        expect(converged).toBe(true);
        expect(iterations.filter(({ multigrid }) => multigrid !== 'compact')).toEqual([]);
      }),
      { numRuns: 15 },
    );
  });

  it.each([
    ['smooth', exponential(-1), 9.598e-4],
    ['singular corner', singularCorner, 2.359e-4],
    ['ring', ring(0.1), 4.298e-4],
  ])('gives the published error by both solvers: %s', (_, example, published) => {
    for (const solver of ['policy', 'fas']) expect(maxError(example(32), { solver }) / published).toBeCloseTo(1, 2);
  });

  it('is exact for a quadratic on any rectangle and any number of cells', () => {
    const cells = fc.integer({ min: 2, max: 23 });
    fc.assert(
      fc.property(
        cells,
        cells,
        fc.constantFrom(0.5, 1, 3),
        fc.constantFrom('mixed', 'filtered'),
        (nx, ny, width, name) => {
          const g = (x, y) => x * x + 0.02 * x * y + 0.5 * y * y - 3 * x;
          const problem = { domain: { x: [1, 1 + width], y: [-1, 0] }, cells: [nx, ny], f: () => 2 - 0.02 ** 2, g };
          const scheme = name === 'mixed' ? name : filteredScheme({ width: 100 });
          expect(maxError(problem, { scheme })).toBeLessThan(1e-6);
        },
      ),
    );
  });

  it('needs the wide stencil, and converges with it, where the Hessian is too anisotropic for seven points', () => {
    const along = (x, y) => x * Math.cos(0.4) + y * Math.sin(0.4);
    const g = (x, y) => along(x, y) ** 2 / 2 + (0.01 * (x * x + y * y)) / 2;
    const problem = (cells) => ({ domain: { x: [0, 1], y: [0, 1] }, cells, f: () => 0.0101, g });
    const mixed = maxError(problem(48));
    expect(mixed).toBeLessThan(maxError(problem(12)) / 2);
    expect(mixed).toBeLessThan(maxError(problem(48), { scheme: narrowScheme }) / 2);
  });

  it.each(['mixed', 'wide', 'filtered'])('does not depend on the units: %s', (scheme) => {
    const centre = (length, height) => {
      const domain = { x: [0, length], y: [0, length] };
      const { u, lattice } = solveDirichlet(
        { domain, cells: 16, f: () => height ** 2 / length ** 4, g: () => 0 },
        { scheme },
      );
      return u[lattice.node(8, 8)] / height;
    };
    expect(centre(1, 1)).toBeCloseTo(-0.18, 1);
    expect(centre(250, 1e-6)).toBeCloseTo(centre(1, 1), 6);
  });

  it('solves a plane, whose curvature is rounding alone', () => {
    const plane = { domain: { x: [0, 1], y: [0, 2] }, cells: 12, f: () => 0, g: (x, y) => 100 + x - 2 * y };
    for (const scheme of ['mixed', 'wide', 'filtered']) expect(maxError(plane, { scheme })).toBeLessThan(1e-8);
  });

  it('combines schemes and solvers', () => {
    const scheme = filteredScheme({ width: 0.5, monotone: mixedScheme() });
    expect(maxError(exponential(0)(16), { scheme, solver: 'fas' })).toBeLessThan(3e-4);
    const { u, lattice, converged, iterations } = solveDirichlet(flatWalls(32), { solver: 'fas' });
    expect([converged, iterations[0].kind]).toEqual([true, 'fas']);
    expect(u[lattice.node(16, 16)]).toBeCloseTo(-0.1838, 3);
  });

  it('copes with f = 0 and with stencils that are wide throughout', () => {
    expect(maxError(cone(32), { scheme: mixedScheme() })).toBeLessThan(1.25 * 3.868e-3);
    const { iterations, wideShare } = solveDirichlet(exponential(-1)(48), { scheme: 'wide' });
    expect(wideShare).toBe(1);
    expect(Math.max(...iterations.map(({ cycles }) => cycles))).toBeLessThan(12);
  });

  it('says when it has not converged', () => {
    const { converged, iterations } = solveDirichlet(flatWalls(16), { maxIterations: 2 });
    expect([converged, iterations.length]).toEqual([false, 2]);
  });

  it.each([
    [{ f: () => -1 }, {}, /f must be finite and not negative/],
    [{ g: () => NaN }, {}, /g must be finite/],
    [{ cells: 1.5 }, {}, /whole number/],
    [{ cells: 1e6 }, {}, /limit/],
    [{ domain: { x: [1, 0], y: [0, 1] } }, {}, /lower number to a higher/],
    [{}, { scheme: 'central' }, /mixed, wide, filtered/],
    [{}, { tolerance: 0 }, /tolerance/],
    [{ cells: 9 }, { solver: 'fas' }, /even number/],
    [{}, { scheme: wideScheme({ angles: 0 }) }, /angles/],
    [{}, { scheme: mixedScheme({ length: -1 }) }, /length/],
    [{}, { scheme: filteredScheme({ width: NaN }) }, /width/],
  ])('refuses %j with %j', (change, options, message) => {
    const solve = () => solveDirichlet({ ...flatWalls(8), ...change }, options);
    expect(solve).toThrow(InputError);
    expect(solve).toThrow(message);
  });
});
