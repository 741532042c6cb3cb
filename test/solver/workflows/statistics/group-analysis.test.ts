import fc from 'fast-check';
import { expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { deformationOf } from '../../../../src-solver/workflows/statistics/deformation.js';
import { analyseGroup, tissueVoxels } from '../../../../src-solver/workflows/statistics/group-analysis.js';
import { DEFAULT_GROUP_SETTINGS } from '../../../../src-solver/workflows/statistics/group-settings.js';
import { connectedRegions } from '../../../../src-solver/workflows/statistics/regions.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { add, applyAffine, subtract, translationAffine } from '../../../../src-solver/image/matrix.js';
import { emptyStore, largestGap } from './support.js';

const grid = createGrid([12, 10, 8], {
  spacing: [1, 2, 3],
  origin: [5, -9, 2],
  direction: [
    [0, -1, 0],
    [1, 0, 0],
    [0, 0, 1],
  ],
});
const mass = imageFromFunction(grid, ([, , z]) => (z < 18 ? 1 : 0));

function fieldOf(map) {
  const component = (axis) => imageFromFunction(grid, (x) => subtract(map(x), x)[axis]).data;
  return { grid, components: [0, 1, 2].map(component) };
}

function analyse(subjects, settings = {}) {
  const design = { mass, tested: tissueVoxels(mass), createStore: emptyStore };
  return analyseGroup(subjects, { ...design, settings: { ...DEFAULT_GROUP_SETTINGS, ...settings } });
}

function bentAndShifted(bend, shift) {
  const forward = fieldOf((x) => add(x, [shift, 0, x[2] < 18 ? bend : 50 * shift]));
  return { forward, global: translationAffine([shift, 0, 0]), jacobian: imageFromFunction(grid, () => 10 ** bend) };
}

it('gives the moments of μ and d, and modes that ignore pose and places without mass', async () => {
  const subjects = [bentAndShifted(-1, 4), bentAndShifted(-1, -4), bentAndShifted(2, 6), bentAndShifted(2, -6)];
  const { meanMu, deviationMu, meanDisplacement, modes, comparison } = await analyse(subjects);
  expect([meanMu.data[3], meanDisplacement.components[2][3]]).toEqual([0.5, 0.5]);
  expect(deviationMu.data[3]).toBeCloseTo(Math.sqrt(3), 5);
  expect(comparison).toBeUndefined();
  expect(modes).toHaveLength(1);
  expect(largestGap(modes[0].scores.map(Math.abs), [1.5, 1.5, 1.5, 1.5])).toBeLessThan(1e-5);
  expect(Math.abs(modes[0].field.components[2][3])).toBeCloseTo(Math.sqrt(3), 5);
  const withPose = await analyse(subjects, { keepGlobal: true });
  expect(withPose.modes[0].deviation).toBeCloseTo(Math.sqrt(104 / 3), 4);
});

it('reports a shrunken block of a volume in world coordinates, and tests tissue only', async () => {
  const normal = normalSource(2);
  const inBlock = ([x, y, z]) => x >= 1 && y >= -1 && (z === 5 || z === 20);
  const subjects = Array.from({ length: 16 }, (_, subject) => ({
    ...bentAndShifted(0, 0),
    jacobian: imageFromFunction(grid, (x) => 10 ** (0.01 * normal() - (subject % 2 && inBlock(x) ? 0.2 : 0))),
    side: subject % 2,
  }));
  const { regions } = (await analyse(subjects, { permutations: 500 })).comparison;
  expect(regions).toMatchObject([{ voxels: 12, size: 72 }]);
  expect(inBlock(regions[0].peak)).toBe(true);
  expect(regions[0].meanDifference).toBeCloseTo(-0.2, 2);
});

it('recovers a deformation from behind any affine map', () => {
  const bend = (x) => add(x, [Math.sin(x[1]), Math.cos(x[2]), 0.1 * x[0]]);
  const expected = fieldOf(bend).components.flatMap((component) => [...component]);
  const entries = fc.array(fc.double({ min: -0.3, max: 0.3, noNaN: true }), { minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(entries, (values) => {
      const matrix = [0, 1, 2].map((row) => [0, 1, 2].map((at) => values[3 * row + at] + Number(row === at)));
      const global = { matrix, offset: values.slice(9).map((value) => 100 * value) };
      const posed = fieldOf((x) => applyAffine(global, bend(x)));
      expect(largestGap(deformationOf(posed, global), expected)).toBeLessThan(1e-4);
    }),
  );
});

it('joins neither opposite signs nor the ends of rows', () => {
  const labels = Int8Array.of(0, 0, 1, 1, -1, -1);
  expect(connectedRegions(createGrid([3, 2]), labels)).toEqual([[2], [3], [4, 5]]);
});
