import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createGrid, indexToWorld } from '../../../src-solver/image/grid.js';
import { applyAffine, scale } from '../../../src-solver/image/matrix.js';
import { withScope } from '../../../src-solver/kernels/memory.js';
import { isWholeChain } from '../../../src-solver/transform/chain.js';
import { fieldChain } from '../../../src-solver/transform/chain.js';
import { LoadedChain, mapThroughChain } from '../../../src-solver/transform/evaluate-chain.js';
import { pointMapper } from '../../../src-solver/transform/map-point.js';
import { anyGrid, fieldFromMap, largestDifference, rotation, voxelCentres } from '../../support/geometry.js';

const ripple = (point) => point.map((value, axis) => value + 2 * Math.sin(point[(axis + 1) % point.length] / 5));

test('a result as a link takes points where `points` does, inside its grid and beyond', () => {
  const property = fc.property(anyGrid, (grid) => {
    const field = fieldFromMap(grid, ripple);
    const global = { matrix: rotation(grid.size.length === 2 ? [0.4] : [0.4, 0.1, -0.3]), offset: grid.origin };
    const points = [-3.2, -0.4, 0.7, 1.9, 20].map((index) =>
      applyAffine(indexToWorld(grid), scale([1, 0.9, 0.6].slice(0, grid.size.length), index)),
    );
    const mapped = mapThroughChain(fieldChain(field, global), points);
    expect(largestDifference(mapped.flat(), points.flatMap(pointMapper(field, global)))).toBeLessThan(1e-9);
  });
  fc.assert(property, { numRuns: 20 });
});

test('a slab, and a volume of several batches, get what each point gets alone', () => {
  const grid = createGrid([41, 37, 30], { spacing: [1, 1.2, 0.8], direction: rotation([0.2, 0.1, 0.3]) });
  const coarse = fieldFromMap(createGrid([9, 9, 9], { spacing: [9, 9, 9], origin: [-25, -20, -25] }), ripple);
  const chain = [
    { kind: 'spline', ...coarse, order: 3 },
    { kind: 'field', ...coarse },
  ] as const;
  const slab = { ...grid, size: [41, 37, 3], origin: applyAffine(indexToWorld(grid), [0, 0, 27]) };
  withScope((scope) => {
    const loaded = new LoadedChain(scope, chain);
    const [whole, part] = [loaded.fieldOn(grid), loaded.fieldOn(slab)];
    const centres = voxelCentres(slab);
    const alone = loaded.map(centres).map((point, at) => point[1] - centres[at][1]);
    expect(Math.max(...alone)).toBeGreaterThan(1);
    expect(largestDifference(part.components[1], alone)).toBeLessThan(1e-5);
    expect(largestDifference(whole.components[1].subarray(-alone.length), alone)).toBeLessThan(1e-5);
  });
});

test('a stored chain whose arrays do not fill their grid is not whole', () => {
  const field = fieldFromMap(createGrid([5, 4]), ripple);
  expect(isWholeChain([{ kind: 'spline', ...field, order: 3 }], 2)).toBe(true);
  expect(isWholeChain([{ kind: 'spline', ...field, order: 3 }], 3)).toBe(false);
  expect(isWholeChain([{ kind: 'field', ...field, grid: createGrid([5, 5]) }], 2)).toBe(false);
});
