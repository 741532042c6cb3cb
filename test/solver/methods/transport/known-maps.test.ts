import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { hasInputs } from '../../../support/data.js';
import { landmarkError } from '../../../../bench/known-warps.js';
import { compressedHead, exactPair, waveMap } from '../../../../bench/transport-cases.js';
import { dilationPair, shiftPair } from '../../../../src-shared/samples/thesis.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { pointMapper } from '../../../../src-solver/transform/map-point.js';
import { largestDifference } from '../../../support/geometry.js';
import { ball, ballPair, mapError, run, shifted } from './support.js';

function exactCase(size, box, shift) {
  const grid = createGrid(size, { spacing: box.map((length, axis) => length / size[axis]) });
  const map = waveMap(grid, 1.5, shift);
  return { pair: exactPair(grid, map), map };
}

async function exactError(size, box, shift, options = {}) {
  const { pair, map } = exactCase(size, box, shift);
  const result = await run(pair, { density: 'raw', tolerance: 1e-7, ...options });
  expect(result.report.converged).toBe(true);
  return mapError(result, map.at);
}

describe('the examples of the thesis', () => {
  it.each(['accurate', 'monotone'])('maps constant images by the identity (%s)', async (scheme) => {
    const [template, reference] = [7, 9].map((value) => imageFromFunction(createGrid([37, 29]), () => value));
    const { report } = await run({ template, reference }, { scheme });
    expect(report).toMatchObject({ converged: true, largestDisplacement: 0, massRatio: expect.closeTo(7 / 9) });
  });

  it.each([
    ['shift', shiftPair, 3e-4],
    ['dilation', dilationPair, 0.0053],
  ])('meets the error allowed for the %s', async (_, make, limit) => {
    const pair = make(256);
    const result = await run(pair);
    expect(mapError(result, pair.trueMap) / 256).toBeLessThan(limit);
    for (const length of result.report.translation) expect(length).toBeCloseTo(-12.8, 1);
  });
});

describe('smooth exact solutions', () => {
  it('converge at second order in 2D, with a shift of less than a pixel', async () => {
    const errors = [];
    for (const n of [64, 128, 256]) errors.push(await exactError([n, n], [100, 100], [0.13, -0.21]));
    for (const level of [1, 2]) expect(errors[level - 1] / errors[level]).toBeGreaterThan(3.4);
  });

  it('converge at second order in 3D, with unequal spacing', async () => {
    const errors = [];
    for (const n of [6, 12]) errors.push(await exactError([4 * n, 4 * n, 3 * n], [100, 80, 150], [0.4, -0.3, 0.9]));
    expect(errors[0] / errors[1]).toBeGreaterThan(3.4);
  });

  it.each([
    [
      [32, 32],
      [100, 100],
    ],
    [
      [10, 10, 10],
      [100, 100, 100],
    ],
  ])('converge with the monotone scheme on %j', async (size, box) => {
    const errorAt = (times) =>
      exactError(
        size.map((n) => n * times),
        box,
        [0.13, -0.21, 0.1].slice(0, size.length),
        { scheme: 'monotone', tolerance: 1e-5 },
      );
    expect((await errorAt(1)) / (await errorAt(2))).toBeGreaterThan(1.6);
  });

  it('take as many cycles a step on a fine grid as on a coarse one, thick slices included', async () => {
    const cycles = [];
    for (const [size, spacing] of [
      [
        [32, 32, 32],
        [4, 4, 4],
      ],
      [
        [96, 96, 96],
        [4 / 3, 4 / 3, 4 / 3],
      ],
      [
        [80, 80, 16],
        [1.6, 1.6, 8],
      ],
    ]) {
      const grid = createGrid(size, { spacing });
      const { report } = await run({ template: ball(grid, [60, 66, 62], 30), reference: ball(grid, [64, 64, 64], 36) });
      expect(report.converged).toBe(true);
      const finest = report.iterations.filter(({ level }) => level === report.iterations.at(-1).level);
      cycles.push(Math.max(...finest.map((step) => step.cycles)));
    }
    expect(Math.max(...cycles) - Math.min(...cycles)).toBeLessThanOrEqual(2);
  });
});

describe('shifts', () => {
  it('are found at any size, between images of different sizes', async () => {
    const side = fc.integer({ min: 47, max: 90 });
    const part = fc.double({ min: -8, max: 8, noNaN: true });
    await fc.assert(
      fc.asyncProperty(
        fc.tuple(side, side),
        fc.tuple(side, side),
        fc.tuple(part, part),
        async (first, second, shift) => {
          const template = ball(createGrid(first), shifted(shift)([23, 23]), 8);
          const result = await run({ template, reference: ball(createGrid(second), [23, 23], 8) });
          expect(mapError(result, shifted(shift))).toBeLessThan(0.05);
          expect(result.report.rmsDisplacement).toBeCloseTo(Math.hypot(...shift), 1);
        },
      ),
      { numRuns: 25 },
    );
  });

  it('of more than half the image go the way that stays inside it', async () => {
    const grid = createGrid([120, 40]);
    const result = await run({ template: ball(grid, [100, 20], 8), reference: ball(grid, [20, 20], 8) });
    expect(mapError(result, shifted([80, 0]))).toBeLessThan(0.05);
  });
});

describe('volumes', () => {
  it.each([
    ['accurate', 0.02],
    ['monotone', 0.1],
  ])('give the 2D answer for an extruded pair (%s)', async (scheme, limit) => {
    const flat = ballPair([48, 40]);
    const extrude = ({ data }) => ({
      grid: createGrid([48, 40, 3]),
      data: Float32Array.from({ length: 3 * data.length }, (_, voxel) => data[voxel % data.length]),
    });
    const planar = (await run(flat, { scheme })).transform.field().components;
    const { transform } = await run(
      { template: extrude(flat.template), reference: extrude(flat.reference) },
      { scheme },
    );
    const [x, y, z] = transform.field().components;
    expect(largestDifference(x, extrude({ data: planar[0] }).data)).toBeLessThan(limit);
    expect(largestDifference(y, extrude({ data: planar[1] }).data)).toBeLessThan(limit);
    expect(largestDifference(z, new Float32Array(z.length))).toBeLessThan(0.02);
  });

  it.runIf(hasInputs(compressedHead))('recover a curl-free warp of a real head to 0.3 voxel', async () => {
    const { pair, truth } = await compressedHead.load();
    const { transform, report } = await run(pair);
    expect(report).toMatchObject({ converged: true, foldedShare: 0 });
    expect(landmarkError(truth, pointMapper(transform.field())) / 2).toBeLessThan(0.3);
  });
});
