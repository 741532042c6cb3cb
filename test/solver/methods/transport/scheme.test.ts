import { describe, expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { product } from '../../../../src-solver/image/matrix.js';
import { withScope, withScopeAsync } from '../../../../src-solver/kernels/memory.js';
import { TRIPLE_LENGTH, directionTables } from '../../../../src-solver/methods/transport/directions.js';
import { Equation } from '../../../../src-solver/methods/transport/equation.js';
import { Jacobian } from '../../../../src-solver/methods/transport/jacobian.js';
import { sum } from './support.js';

const indexOf = (voxel, size) => size.map((length, axis) => Math.floor(voxel / product(size.slice(0, axis))) % length);
const voxelOf = (index, size) =>
  sum(index.map((place, axis) => (((place % size[axis]) + size[axis]) % size[axis]) * product(size.slice(0, axis))));

function roughEquation(scope, { size, scheme, mirrored = false, flat = false, roughness = 0.25 }) {
  const normal = normalSource(3);
  const density = () => Float32Array.from({ length: product(size) }, () => (flat ? 1 : Math.exp(0.4 * normal())));
  const stretch = size.map((_, axis) => (mirrored ? 1 + 0.1 * axis : 1));
  const level = {
    size,
    spacing: [1, 1.3, 1.6].slice(0, size.length),
    stretch,
    mirrored,
    template: density(),
    reference: density(),
  };
  const equation = new Equation(scope, level, scheme);
  equation.guardConvexity();
  if (!mirrored) equation.shift = size.map(() => 0.3);
  equation.addPotential(Float64Array.from(level.template, () => roughness * normal()));
  return equation;
}

function residuals(equation) {
  equation.evaluate();
  return Array.from({ length: equation.lattice.count }, (_, voxel) => equation.residual[equation.lattice.place(voxel)]);
}

const CASES = [
  [13, 10],
  [7, 6, 5],
].flatMap((size) =>
  ['accurate', 'monotone'].flatMap((scheme) => [false, true].map((mirrored) => ({ size, scheme, mirrored }))),
);

describe('the Jacobian', () => {
  it.each(CASES)('matches finite differences on $size, $scheme, mirrored $mirrored', async (setting) => {
    await withScopeAsync(async (scope) => {
      const equation = roughEquation(scope, { ...setting, roughness: 0.5 });
      const { lattice } = equation;
      const normal = normalSource(5);
      const direction = Float64Array.from({ length: lattice.count }, () => normal());
      const [step, image] = [scope.f32(lattice.length), scope.f32(lattice.length)];
      direction.forEach((value, voxel) => (step[lattice.place(voxel)] = value));
      for (let row = 0; row < lattice.rowCount; row++) {
        const [first, width] = [lattice.rowStart(row), setting.size[0]];
        [step[first - 1], step[first + width]] = [step[first + width - 1], step[first]];
      }
      equation.evaluate();
      expect(equation.wideShare > 0).toBe(setting.scheme === 'monotone');
      const jacobian = new Jacobian(scope, equation);
      await jacobian.update(0);
      jacobian.apply(step, 0.7, image);

      const movedBy = (length) => {
        equation.addPotential(direction.map((value) => value * length));
        equation.logScale += 0.7 * length;
        return residuals(equation);
      };
      const [ahead, behind] = [movedBy(1e-4), movedBy(-2e-4)];
      const misses = ahead.map((value, voxel) =>
        Math.abs((value - behind[voxel]) / 2e-4 - image[lattice.place(voxel)]),
      );
      // A few voxels change control within the difference, and have no derivative there.
      expect(misses.filter((miss) => !(miss <= 0.01)).length).toBeLessThanOrEqual(0.02 * lattice.count);
    });
  });
});

/** With constant densities f is 1. Gives the second difference of |x|²/2 + v at a voxel along any lattice step. */
function secondDifferences(equation) {
  const { size, spacing } = equation.level;
  const v = equation.readPotential();
  return (voxel, step) => {
    const at = (times) =>
      v[
        voxelOf(
          indexOf(voxel, size).map((place, axis) => place + times * step[axis]),
          size,
        )
      ];
    return 1 + (at(1) + at(-1) - 2 * at(0)) / sum(step.map((part, axis) => (part * spacing[axis]) ** 2));
  };
}

describe('the accurate scheme', () => {
  it('turns to a wide stencil only where v is not convex along one', () => {
    withScope((scope) => {
      const equation = roughEquation(scope, { size: [16, 16], scheme: 'accurate', flat: true, roughness: 0 });
      const raise = (index, height) =>
        equation.addPotential(
          Float64Array.from({ length: 256 }, (_, voxel) => (voxel === voxelOf(index, [16, 16]) ? height : 0)),
        );
      // A voxel stretched along x, whose nearest neighbours look convex.
      for (const index of [
        [7, 8],
        [9, 8],
      ])
        raise(index, 10);
      for (const index of [
        [8, 7],
        [8, 9],
      ])
        raise(index, -0.8);
      const centre = voxelOf([8, 8], [16, 16]);
      expect(Math.abs(residuals(equation)[centre])).toBeLessThan(0.1);
      raise([10, 9], -20);
      expect(residuals(equation)[centre]).toBeGreaterThan(2);
      expect(equation.wideShare).toBeGreaterThan(0);
    });
  });
});

describe('the control', () => {
  it('of the central operator is the best that a search over all angles and weights finds', () => {
    withScope((scope) => {
      const equation = roughEquation(scope, { size: [6, 5], scheme: 'accurate', flat: true, roughness: 0.12 });
      const bend = secondDifferences(equation);
      residuals(equation).forEach((residual, voxel) => {
        const [xx, yy] = [bend(voxel, [1, 0]), bend(voxel, [0, 1])];
        const xy = ((bend(voxel, [1, 1]) - bend(voxel, [1, -1])) * (1 + 1.3 ** 2)) / (4 * 1.3);
        let best = -Infinity;
        for (let angle = 0; angle < Math.PI; angle += 0.01) {
          const along = xx * Math.cos(angle) ** 2 + xy * Math.sin(2 * angle) + yy * Math.sin(angle) ** 2;
          for (let a = 0; a < 0.5; a += 0.002)
            best = Math.max(best, 2 * Math.sqrt(a * (1 - a)) - a * along - (1 - a) * (xx + yy - along));
        }
        expect(residual).toBeCloseTo(best, 3);
      });
    });
  });

  it('of the monotone operator in 2D is the best that a search over each triple’s weights finds', () => {
    withScope((scope) => {
      const equation = roughEquation(scope, { size: [5, 4], scheme: 'monotone', flat: true, roughness: 0.4 });
      const { steps, triples } = directionTables([1, 1.3], [1, 1]);
      const bend = secondDifferences(equation);
      const sine = (a, b) => Math.sin(Math.atan2(1.3 * a[1], a[0]) - Math.atan2(1.3 * b[1], b[0])) ** 2;
      residuals(equation).forEach((residual, voxel) => {
        let best = -Infinity;
        for (let first = 0; first < triples.length; first += TRIPLE_LENGTH) {
          const [a, b, c] = triples.slice(first, first + 3).map((index) => steps[index]);
          const [ab, ac, bc, da, db, dc] = [
            sine(a, b),
            sine(a, c),
            sine(b, c),
            bend(voxel, a),
            bend(voxel, b),
            bend(voxel, c),
          ];
          for (let i = 0; i <= 200; i++) {
            for (let j = 0, k = 200 - i; k >= 0; j++, k--) {
              best = Math.max(
                best,
                (2 * Math.sqrt(i * j * ab + i * k * ac + j * k * bc) - i * da - j * db - k * dc) / 200,
              );
            }
          }
        }
        expect(residual - best).toBeGreaterThan(-1e-6);
        expect(residual - best).toBeLessThan(2e-3);
      });
    });
  });

  it.each([[[9, 8]], [[6, 5, 5]]])('makes the monotone residual fall as any other voxel of %j rises', (size) => {
    withScope((scope) => {
      const equation = roughEquation(scope, { size, scheme: 'monotone', flat: true, roughness: 0.4 });
      const before = residuals(equation);
      equation.addPotential(Float64Array.from(before, (_, voxel) => (voxel === 20 ? 0.2 : 0)));
      const changes = residuals(equation).map((value, voxel) => value - before[voxel]);
      expect(changes[20]).toBeGreaterThan(0);
      expect(Math.max(...changes.toSpliced(20, 1))).toBeLessThan(1e-5);
    });
  });
});
