import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { massErrors, quadrilaterals, tangledCount } from '../../../src-main/verify/measure/mesh-audit.js';
import { boxGrid, centredSquare } from '../../../src-main/verify/examples/transport.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { adaptiveMesh, meshDensity } from '../../../src-solver/mesh/adaptive-mesh.js';
import { CellMasses } from '../../../src-solver/mesh/cell-mass.js';
import { Cells, placeOf, soundness } from '../../../src-solver/mesh/cells.js';
import { untangled } from '../../../src-solver/mesh/untangle.js';

function worst(errors) {
  return Math.max(...errors.map(Math.abs));
}

describe('adaptiveMesh', () => {
  it('leaves a uniform image regular, in its own world coordinates', async () => {
    const direction = [
      [0, -1],
      [1, 0],
    ];
    const grid = createGrid([20, 10], { spacing: [1, 3], origin: [5, 7], direction });
    const { size, points } = await adaptiveMesh(
      imageFromFunction(grid, () => 2),
      [2, 3],
    );
    expect(size).toEqual([3, 4]);
    for (let node = 0; node < 12; node++) {
      const [i, j] = placeOf(node, size);
      expect(points[2 * node]).toBeCloseTo(6.5 - 10 * j, 4);
      expect(points[2 * node + 1]).toBeCloseTo(6.5 + 10 * i, 4);
    }
  });

  it.each([2, 3])('puts the nodes at the quantiles of a separable density in %iD', async (dimensions) => {
    const high = [1, 2, 0.5].slice(0, dimensions);
    const grid = boxGrid(
      24,
      high.map(() => 0),
      high,
    );
    const density = imageFromFunction(grid, (point) => point.reduce((all, x, axis) => all * (1 + x / high[axis]), 1));
    const { size, points } = await adaptiveMesh(density, [5, 6, 4].slice(0, dimensions));
    const errors = points.map((coordinate, slot) => {
      const axis = slot % dimensions;
      const share = placeOf(Math.floor(slot / dimensions), size)[axis] / (size[axis] - 1);
      return coordinate / high[axis] - (Math.sqrt(1 + 3 * share) - 1);
    });
    expect(worst(errors)).toBeLessThan(2e-3);
  });

  it('is untangled and equal, and keeps to the walls, for any sharp blob', async () => {
    const place = fc.integer({ min: -40, max: 40 }).map((value) => value / 100);
    await fc.assert(
      fc.asyncProperty(
        place,
        place,
        fc.constantFrom(3, 50),
        fc.integer({ min: 4, max: 14 }),
        async (a, b, height, cells) => {
          const blob = ([x, y]) => 1 + height / (1 + Math.exp(40 * (Math.hypot(x - a, 2 * (y - b)) - 0.25)));
          const mesh = await adaptiveMesh(imageFromFunction(centredSquare(128), blob), [cells, cells]);
          const quads = quadrilaterals(mesh);
          expect(tangledCount(quads)).toBe(0);
          expect(worst(massErrors(quads, blob))).toBeLessThan(0.05);
          expect(mesh.points.filter((coordinate) => Math.abs(coordinate) === 0.5)).toHaveLength(4 * (cells + 1));
        },
      ),
      { numRuns: 3 },
    );
  });

  it('refuses what it cannot mesh', async () => {
    const black = { ...imageFromFunction(createGrid([16, 16]), () => 0), name: 'black.png' };
    expect(() => meshDensity(black, {})).toThrow(/black.png has no mass/);
    await expect(adaptiveMesh(black, [4, 4])).rejects.toThrow(/positive/);
    await expect(adaptiveMesh(black, [4])).rejects.toThrow(/2 positive whole numbers/);
    await expect(adaptiveMesh(black, [4000, 4000])).rejects.toThrow(/limit/);
  });
});

describe.each([2, 3])('the cells in %iD', (dimensions) => {
  const cells = new Cells([3, 3, 3].slice(0, dimensions));
  const box = cells.size.map(() => 12);
  const shaken = (amount) =>
    cells.nodesFrom((place) =>
      place.map((step, axis) => 4 * step + (step % 3 ? amount * Math.sin(5 * axis + 7 * place[0] + 3 * place[1]) : 0)),
    );

  it('have the derivatives of their mass', () => {
    const density = imageFromFunction(createGrid(box), ([x, y, z = 0]) => 2 + Math.sin(x / 2 + y / 3 - z));
    const points = shaken(0.7);
    const meter = new CellMasses(cells, density, points, 1);
    const massOfCell = (at) => {
      const { masses, meanMass } = meter.measure(at);
      return masses[4] * meanMass;
    };
    const mass = massOfCell(points);
    const slopes = meter.slopes.slice(4 * cells.corners.length * dimensions);
    for (let at = 0; at < cells.corners.length * dimensions; at++) {
      const slot = cells.slot(4, Math.floor(at / dimensions), at % dimensions);
      expect((massOfCell(points.with(slot, points[slot] + 1e-7)) - mass) / 1e-7).toBeCloseTo(slopes[at], 3);
    }
  });

  it('are untangled however far they were thrown', () => {
    const least = (points) => Math.min(...Array.from(cells.firstNodes, (_, cell) => soundness(cells, points, cell)));
    expect(least(shaken(9))).toBeLessThan(0);
    expect(least(untangled(cells, box, shaken(9)))).toBeGreaterThan(0);
  });
});
