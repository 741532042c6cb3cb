import { expect, it } from 'vitest';
import { InputError, solveHamiltonJacobi, solveNarrowStencil } from '../../../src-main/library/pde.js';
import { errorNorms } from '../../../src-main/verify/examples/dirichlet.js';

const domain = { x: [-1, 1], y: [2, 2.7] } as const;

function orderOf(solve, exact) {
  const [coarse, fine] = [12, 24].map((cells) => {
    const solution = solve([cells, cells / 2]);
    expect(solution.converged).toBe(true);
    return errorNorms(solution, exact).l2;
  });
  return Math.log2(coarse / fine);
}

it('solves a Bellman equation with a cross derivative, on oblong cells, to second order', () => {
  const g = (x, y) => Math.sin(x + 2 * y);
  const bellman = ({ u, ux, uxx, uxy, uyy }) => Math.max(-uxx - uyy, -2 * uxx - 2 * uxy - uyy) + ux + u;
  const F = (at, x, y) => {
    const u = g(x, y);
    return bellman(at) - bellman({ u, ux: Math.cos(x + 2 * y), uxx: -u, uxy: -2 * u, uyy: -4 * u });
  };
  expect(orderOf((cells) => solveNarrowStencil({ domain, cells, F, g }), g)).toBeGreaterThan(1.8);
});

it.each([1e-4, 1, 1e4])('finds the convex root of det D²u = f at the scale %d', (scale) => {
  const square = { x: [0, 1], y: [0, 1] } as const;
  const { u, lattice, converged } = solveNarrowStencil({ domain: square, cells: 16, f: () => scale ** 2, g: () => 0 });
  expect(converged).toBe(true);
  expect(u[lattice.node(8, 8)] / scale).toBeCloseTo(-0.18, 1);
});

it('solves convection with diffusion on oblong cells', () => {
  const g = (x, y) => Math.exp(x - y + 2);
  const H = ({ ux, uy }, x, y) => 2 * ux + uy - 0.8 * g(x, y);
  const solve = (cells) => solveHamiltonJacobi({ domain, cells, H, g, diffusion: 0.1 }, { ghosts: 'quadratic' });
  expect(orderOf(solve, g)).toBeGreaterThan(1.8);
});

it('finds the distance to the walls, not its negative, from |∇u| = 1', () => {
  const H = ({ ux, uy }) => Math.hypot(ux, uy) - 1;
  const { u, lattice, converged } = solveHamiltonJacobi({ domain: { x: [0, 1], y: [0, 1] }, cells: 24, H, g: () => 0 });
  expect(converged).toBe(true);
  expect(u[lattice.node(6, 12)]).toBeCloseTo(0.25, 1);
});

it('says so when there is no solution', () => {
  const F = ({ uxx }) => uxx ** 2 + 1;
  expect(solveNarrowStencil({ domain, cells: 4, F, g: () => 0 }).converged).toBe(false);
});

it('refuses bad input by name', () => {
  const problem = { domain, cells: 8, f: () => 1, g: () => 0 };
  expect(() => solveNarrowStencil(problem, { gamma: -2, sigma: 1 })).toThrow('gamma must be at least -1');
  expect(() => solveNarrowStencil({ ...problem, cells: 600 })).toThrow('limit of 512²');
  expect(() => solveNarrowStencil({ ...problem, f: () => -1 })).toThrow(InputError);
  expect(() => solveNarrowStencil({ domain, cells: 8, g: () => 0, F: () => NaN })).toThrow('F must be finite');
  expect(() => solveHamiltonJacobi({ ...problem, H: () => 0, diffusion: -1 })).toThrow('diffusion must be');
});
