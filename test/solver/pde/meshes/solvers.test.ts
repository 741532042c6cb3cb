import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as pde from '../../../../src-main/library/pde.js';
import { maxError } from '../../../../src-main/verify/measure/mesh.js';
import { nearestWithDeterminant } from '../../../../src-solver/pde/least-squares/projection.js';
import { hessianAt, hessianStencils } from '../../../../src-solver/pde/quadtree/hessian.js';
import { quadtreeNodes } from '../../../../src-solver/pde/quadtree/nodes.js';
import { Quadtree } from '../../../../src-solver/pde/quadtree/tree.js';

const disc = pde.discDomain();
const unit = { x: [0, 1], y: [0, 1] } as const;
const g = (x, y) => Math.exp((x * x + y * y) / 2) + x * y * 0.5;
const f = (x, y) => {
  const e = Math.exp((x * x + y * y) / 2);
  return (1 + x * x) * (1 + y * y) * e * e - (x * y * e + 0.5) ** 2;
};
const kink = (x, y) => Math.abs(x + 0.4 * y - 0.1);

describe.each([
  ['semi-Lagrangian', pde.solveSemiLagrangian, 0.04],
  ['point cloud', pde.solvePointCloud, 0.02],
  ['quadtree', pde.solveQuadtree, 0.005],
  ['least squares', pde.solveLeastSquares, 0.08],
  ['hybridizable', pde.solveHybridizable, 0.002],
] as const)('%s', (_, solve, limit) => {
  const corners: [number, number][] = [
    [-0.7, -0.6],
    [0.8, -0.7],
    [0.6, 0.5],
    [-0.3, 0.8],
  ];
  const problem = { domain: pde.polygonDomain(corners), f, g };

  it('solves on a polygon, and alike in other units', () => {
    const solution = solve(problem, { spacing: 0.13 });
    expect(solution.converged).toBe(true);
    expect(maxError(solution, g)).toBeLessThan(limit);
    const inMillimetres = (of, factor) => (x, y) => factor * of(x / 128 - 8, y / 128);
    const domain = pde.polygonDomain(corners.map(([x, y]) => [128 * (x + 8), 128 * y]));
    const scaled = solve(
      { domain, f: inMillimetres(f, 1e-6 / 128 ** 4), g: inMillimetres(g, 1e-3) },
      { spacing: 0.13 * 128 },
    );
    expect(scaled.converged).toBe(true);
    expect(maxError(scaled, inMillimetres(g, 1e-3)) / maxError(solution, g) / 1e-3).toBeCloseTo(1, 2);
  });

  it('reports a solve that stops short', () => {
    const { converged, residual } = solve(problem, { spacing: 0.25, maxIterations: 1 });
    expect(converged).toBe(false);
    expect(residual).toBeGreaterThan(1e-6);
  });

  it.each([
    [/f must be finite and not negative, but f\(/, { f: (x) => x }, {}],
    [/g must be finite/, { g: () => NaN }, {}],
    [/g must be a function/, { g: 0 }, {}],
    [/must come from discDomain/, { domain: unit }, {}],
    [/spacing must be a positive/, {}, { spacing: undefined }],
    [/tolerance must be a positive/, {}, { tolerance: -1 }],
  ])('refuses with %s', (message, changes, options) => {
    const attempt = () => solve({ ...problem, ...changes } as never, { spacing: 0.3, ...options } as never);
    expect(attempt).toThrow(pde.InputError);
    expect(attempt).toThrow(message);
  });
});

describe('a point cloud', () => {
  it('keeps scattered points in their order, however close to the boundary', () => {
    const points = Array.from({ length: 200 }, (_, k) => {
      const radius = k < 5 ? 1 - 1e-3 / 10 ** k : Math.sqrt((k * k * 0.618034) % 1);
      return [radius * Math.cos(k * k), radius * Math.sin(k * k)];
    }).flat();
    const solution = pde.solvePointCloud({ domain: disc, f, g }, { points, spacing: 0.125 });
    expect(solution.converged).toBe(true);
    expect([...solution.points.subarray(0, 400)]).toEqual(points);
    expect(maxError(solution, g)).toBeLessThan(0.06);
  });

  it('refuses stray and repeated points, and two equations at once', () => {
    const solve =
      (points, more = {}) =>
      () =>
        pde.solvePointCloud({ domain: disc, f, g, ...more }, { points, spacing: 0.5 });
    expect(solve([0, 0, 1, 0])).toThrow('Point 1, (1, 0), is not inside');
    expect(solve([0, 0, 0.5])).toThrow('Point 1');
    expect(solve([0, 0, 0, 0])).toThrow('given twice');
    expect(solve([0, 0], { alpha: 2 })).toThrow('Give one of');
  });
});

describe('a quadtree', () => {
  it('stays balanced, and differentiates a cubic exactly at every node, hanging or beside the boundary', () => {
    const tree = new Quadtree(disc, 0.25);
    tree.refineTo((x, y) => (Math.hypot(x - 0.5, y - 0.75) < 0.02 ? 0.01 : 1));
    const nodes = quadtreeNodes(tree, { radius: 2.3 });
    expect(new Set(nodes.vertices.map(({ size }) => size)).size).toBe(6);
    for (const { i, j, size } of nodes.vertices) {
      const beside = nodes.nodeAt(i + size, j);
      expect(beside === undefined ? 1 : nodes.vertices[beside].size / size).toBeOneOf([0.5, 1, 2]);
    }
    const { points } = nodes.cloud;
    const cubic = (x, y) => x ** 3 + 2 * x * x * y - x * y * y + 3 * y * y;
    const u = Float64Array.from({ length: points.length / 2 }, (_, node) =>
      cubic(points[2 * node], points[2 * node + 1]),
    );
    hessianStencils(nodes).forEach((terms, node) => {
      const [x, y] = points.subarray(2 * node);
      const [xx, xy, yy] = [6 * x + 4 * y, 4 * x - 2 * y, 6 - 2 * x].map((value) => expect.closeTo(value, 4));
      expect(hessianAt(terms, node, u)).toEqual({ xx, xy, yy });
    });
  });

  it('falls back on the monotone scheme at a kink, and only there', () => {
    expect(pde.solveQuadtree({ domain: disc, f, g }, { spacing: 0.125 }).accurateShare).toBe(1);
    const solution = pde.solveQuadtree(
      { domain: disc, f: () => 0, g: kink },
      { spacing: 0.125, adapt: { threshold: 0.5, levels: 1 } },
    );
    expect(solution.converged).toBe(true);
    expect(solution.accurateShare).toSatisfy((share) => share > 0.5 && share < 1);
    expect(maxError(solution, kink)).toBeLessThan(0.08);
  });

  it("is of second order on Pucci's equation", () => {
    const exact = (x, y) => -1 / ((x + 2) ** 2 + (y + 2) ** 2);
    const [coarse, fine] = [1 / 6, 1 / 12].map((spacing) =>
      maxError(pde.solveQuadtree({ domain: disc, alpha: 3, g: exact }, { spacing }), exact),
    );
    expect(coarse / fine).toBeGreaterThan(3);
  });
});

it('projects a Hessian onto the nearest positive matrix with the given determinant', () => {
  const entry = fc.integer({ min: -40, max: 40 }).map((value) => value / 8);
  fc.assert(
    fc.property(entry, entry, entry, fc.constantFrom(0, 1e-4, 1, 30), (xx, xy, yy, wanted) => {
      const distance = ([a, b, c]) => (a - xx) ** 2 + 2 * (b - xy) ** 2 + (c - yy) ** 2;
      const [a, b, c] = nearestWithDeterminant(xx, xy, yy, wanted);
      expect(a * c - b * b).toBeCloseTo(wanted, 9);
      expect(a + c).toBeGreaterThanOrEqual(0);
      let least = Infinity;
      for (let p = 0.05; p < 12; p += 0.1)
        for (let q = -6; q < 6; q += 0.1) least = Math.min(least, distance([p, q, (wanted + q * q) / p]));
      expect(distance([a, b, c])).toBeLessThanOrEqual(least + 1e-9);
    }),
    { seed: 1, numRuns: 60 },
  );
});

describe('the hybridizable solvers', () => {
  it('show by the jumps that a solution is not smooth', () => {
    const domain = pde.rectangleMesh(unit, 4);
    expect(pde.solveHybridizable({ domain, f, g }).largestJump).toBeLessThan(0.02);
    expect(pde.solveHybridizable({ domain, f: () => 0, g: (x, y) => kink(x - 0.5, y) }).largestJump).toBeGreaterThan(
      0.05,
    );
  });

  it('redistribute a density that is not separable, on a rectangle off the origin', () => {
    const density = (x, y) => 3 + 2 * Math.cos(Math.PI * x) * Math.cos(2 * Math.PI * y);
    const problem = { domain: { x: [2, 3], y: [1, 1.5] } as const, density };
    const { converged, map } = pde.solveRedistribution(problem, { cells: 6 });
    expect(converged).toBe(true);
    for (const [x, y] of [
      [2.21, 1.1],
      [2.55, 1.31],
      [2.9, 1.06],
    ]) {
      const [here, right, up] = [map(x, y), map(x + 1e-6, y), map(x, y + 1e-6)];
      const jacobian = 1e12 * ((right[0] - here[0]) * (up[1] - here[1]) - (right[1] - here[1]) * (up[0] - here[0]));
      expect(jacobian * density(...here)).toBeCloseTo(3, 1);
    }
    expect(map(3, 1.2)[0]).toBeCloseTo(3, 2);
    expect(pde.solveRedistribution(problem, { cells: 2, maxIterations: 1 }).converged).toBe(false);
    expect(() => pde.solveRedistribution({ ...problem, density: () => 0 }, { cells: 2 })).toThrow('must be positive');
  });
});

it('maps two shapes onto each other by Lagrangian graphs that are inverse to first order', () => {
  const egg = pde.ellipseDomain(
    [
      [1.2, 0.2],
      [0, 0.8],
    ],
    [3, 1],
  );
  const pentagon = pde.polygonDomain([
    [-1, -0.8],
    [0.9, -1],
    [1.1, 0.3],
    [0, 1],
    [-0.9, 0.5],
  ]);
  const there = pde.solveLagrangianGraph({ domain: egg, target: pentagon }, { spacing: 0.1 });
  const back = pde.solveLagrangianGraph({ domain: pentagon, target: egg }, { spacing: 0.1 });
  expect([there.converged, back.converged]).toEqual([true, true]);
  expect(there.angle + back.angle - Math.PI).toSatisfy((excess) => Math.abs(excess) < 0.15);
  const [x, y] = back.map(...there.map(3.4, 0.8));
  expect(Math.hypot(x - 3.4, y - 0.8)).toBeLessThan(0.06);
  expect(
    pde.solveLagrangianGraph({ domain: egg, target: pentagon }, { spacing: 0.3, maxIterations: 1 }).converged,
  ).toBe(false);
});

describe('transport on the sphere', () => {
  const problem = { source: (_, __, z) => 10 + 8 * z, target: (_, __, z) => 1 - 0.8 * z };

  it('moves the equator to the circle with as much mass below it', () => {
    const { converged, map } = pde.solveSphereTransport(problem, { points: 400 });
    expect(converged).toBe(true);
    expect(map(0.6, 0.8, 0)[2]).toBeCloseTo((1 - Math.sqrt(2.28)) / 0.8, 1);
  });

  it.each(['centred', 'monotone'] as const)('reports a %s solve that stops short', (scheme) => {
    expect(pde.solveSphereTransport(problem, { points: 100, scheme, maxIterations: 1 }).converged).toBe(false);
  });

  it.each([
    ['target must be finite and positive', { target: (x) => Math.max(0, x) }, 100],
    ['source has no mass', { source: () => 0 }, 100],
    ['cost must be one of', { cost: 'flat' }, 100],
    ['from 100 to 30000', {}, 5],
    ['not on the unit sphere', {}, Array(300).fill(1)],
    ['no neighbours on one side', {}, Array.from({ length: 100 }, (_, k) => [Math.cos(k), Math.sin(k), 0]).flat()],
  ])('refuses with "%s"', (message, changes, points) => {
    expect(() => pde.solveSphereTransport({ ...problem, ...changes } as never, { points })).toThrow(message);
  });
});
