import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CancelledError } from '../../../../src-solver/support/errors.js';
import { createGrid, indexToWorld } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { applyAffine } from '../../../../src-solver/image/matrix.js';
import { quantile } from '../../../../src-solver/image/quantiles.js';
import { withScopeAsync } from '../../../../src-solver/kernels/memory.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { pointMapper } from '../../../../src-solver/transform/map-point.js';
import { resample } from '../../../../src-solver/transform/resample.js';
import { measureMasses } from '../../../../src-solver/mass/masses.js';
import { transport } from '../../../../src-solver/methods/transport/transport.js';
import { largestDifference, rotation } from '../../../support/geometry.js';
import { ball, ballPair, codes, mapError, mapped, run, shifted, sum } from './support.js';

const pair = ballPair();
const plain = await run(pair);
const plainMap = pointMapper(plain.transform.field());
const inTissue = (image) => (voxel) => image.data[voxel] > 20;
const both = (change) => ({ template: mapped(pair.template, change), reference: mapped(pair.reference, change) });

describe('densities', () => {
  it.each([
    ['dark', (value) => 255 - 2 * value],
    ['bright', (value) => value - 40],
    ['bright', (value) => 1e-6 * value],
    ['bright', (value) => 300 + value],
    ['ct', (value) => 15 * value - 1000],
  ])('read as %s give the same map, and a transported image in the reference’s units', async (kind, change) => {
    const result = await run(both(change));
    expect(result.report.options.density).toBe(kind);
    expect(mapError(result, plainMap)).toBeLessThan(0.01);
    const unit = Math.abs(change(1) - change(0));
    const expected = plain.transported().data.map(change);
    expect(result.transported().data.every((value, voxel) => Math.abs(value - expected[voxel]) < unit)).toBe(true);
  });

  it('leave hot pixels out, and say so', async () => {
    const template = mapped(pair.template, (value, voxel) => (voxel % 900 === 70 ? 60_000 : value));
    const result = await run({ ...pair, template });
    expect(mapError(result, plainMap)).toBeLessThan(0.02);
    expect(result.report.warnings[0].message).toContain('4 isolated hot pixels');
  });

  it('count only what a mask covers', async () => {
    const stray = ball(pair.template.grid, [8, 8], 2.5);
    const template = mapped(pair.template, (value, voxel) => value + stray.data[voxel] / 8);
    const templateMask = imageFromFunction(template.grid, ([x, y]) => Number(x > 16 || y > 16));
    expect(mapError(await run({ ...pair, template, templateMask }), plainMap)).toBeLessThan(0.02);
    expect(mapError(await run({ ...pair, template }), plainMap)).toBeGreaterThan(0.5);
  });

  it('that are equal give the identity, and come back unblurred however sharp they are', async () => {
    const sharp = mapped(pair.template, (value) => (value > 40 ? 200 : 0));
    const result = await run({ template: sharp, reference: sharp });
    expect(result.report.largestDisplacement).toBeLessThan(1e-4);
    expect(largestDifference(result.transported().data, sharp.data)).toBeLessThan(0.02);
  });

  it('warn when the totals differ', async () => {
    const result = await run({ ...pair, template: mapped(pair.template, (value) => 3 * value) });
    expect(result.report.massRatio).toBeCloseTo(3, 2);
    expect([codes(result), codes(plain)]).toEqual([['mass-differs'], []]);
  });

  it('use exact quantiles', () => {
    fc.assert(
      fc.property(
        fc.float32Array({ minLength: 50, maxLength: 50, noNaN: true }),
        fc.double({ min: 0, max: 1, noNaN: true }),
        (seeds, share) => {
          const values = Float32Array.from({ length: 5000 }, (_, index) => seeds[index % 50] / (1 + index));
          expect(quantile(values, share)).toBe(values.toSorted()[Math.round(share * 4999)]);
        },
      ),
    );
  });
});

describe('geometry', () => {
  const flipped = ({ grid }) =>
    createGrid(grid.size.toReversed(), {
      direction: [
        [0, -1],
        [1, 0],
      ],
      origin: [grid.size[0] - 1, 0],
    });
  const restored = (image) => resample(image, flipped(image), { interpolation: 'nearest' });

  it.each(['template', 'reference'])('gives the same physical map with the %s stored turned', async (role) => {
    expect(mapError(await run({ ...pair, [role]: restored(pair[role]) }), plainMap)).toBeLessThan(0.05);
  });

  it('puts the offset between distant coordinates into the transform', async () => {
    const template = { ...pair.template, grid: { ...pair.template.grid, origin: [5000.25, -300] } };
    expect(
      mapError(await run({ ...pair, template }), (point) => shifted([5000.25, -300])(plainMap(point))),
    ).toBeLessThan(0.01);
  });

  it('honours unequal spacing and oblique axes', async () => {
    const centred = (size, spacing, angle) => {
      const grid = createGrid(size, { spacing, direction: rotation([angle]) });
      const middle = applyAffine(
        indexToWorld(grid),
        size.map((length) => length / 2),
      );
      return { ...grid, origin: middle.map((place) => -place) };
    };
    const template = ball(centred([120, 50], [0.7, 1.6], 0.5), [3, -2], 14);
    const reference = ball(centred([45, 130], [1.8, 0.6], -0.3), [0, 0], 16);
    const result = await run({ template, reference }, { floor: 0.005 });
    const trueMap = (point) => shifted([3, -2])(point.map((place) => (place * 14) / 16));
    expect(mapError(result, trueMap, inTissue(reference))).toBeLessThan(0.1);
    expect(sum(result.transported().data) / sum(reference.data)).toBeCloseTo(1, 2);
  });

  it('maps wall to wall with the Neumann boundary, between boxes of different shapes', async () => {
    const template = imageFromFunction(createGrid([30, 50], { spacing: [2, 0.5] }), ([x]) => 1 + (x + 1) / 60);
    const reference = imageFromFunction(createGrid([40, 40]), () => 1);
    const result = await run({ template, reference }, { boundary: 'neumann', density: 'raw' });
    const trueMap = ([x, y]) => [60 * (Math.sqrt(1 + (3 * (x + 0.5)) / 40) - 1) - 1, ((y + 0.5) * 25) / 40 - 0.25];
    expect(mapError(result, trueMap)).toBeLessThan(0.02);
    expect(sum(result.transported().data) / 1600).toBeCloseTo(1, 2);
  });

  it('solves on a coarser grid beyond the working limit, says which, and answers on the reference’s', async () => {
    const outcome = await withScopeAsync((scope) => {
      const job = { pair, masses: measureMasses(scope, pair, 'auto'), options: resolveOptions(), workingLimit: 1000 };
      return transport(scope, job, {});
    });
    expect(outcome.warnings).toMatchObject([{ code: 'coarser-grid', message: expect.stringContaining('33 × 29') }]);
    expect(outcome.transform.referenceGrid).toEqual(pair.reference.grid);
    expect(mapError(outcome, plainMap, inTissue(pair.reference))).toBeLessThan(0.2);
    expect(sum(outcome.transported().data) / sum(pair.reference.data)).toBeCloseTo(1, 1);
  });

  it('pads tissue that is cut off at the border, and says so', async () => {
    const grid = createGrid([64, 56]);
    const result = await run({ template: ball(grid, [6, 30], 12), reference: ball(grid, [6, 26], 12) });
    expect(codes(result)).toEqual(['tissue-at-border']);
    expect(mapError(result, shifted([0, 4]))).toBeLessThan(0.05);
  });
});

describe('unlike images', () => {
  it('of any shape converge without a fold', async () => {
    const side = fc.integer({ min: 8, max: 70 });
    const patterns = [
      ([x, y]) => 200 + x - y,
      ([x, y]) => Number(x > 2 && x < 6 && y > 3 && y < 7),
      ([x, y]) => (x * y) % 7,
    ];
    const image = fc
      .tuple(side, side, fc.constantFrom(...patterns))
      .map(([x, y, value]) => imageFromFunction(createGrid([x, y]), value));
    await fc.assert(
      fc.asyncProperty(image, image, async (template, reference) => {
        expect((await run({ template, reference }, { floor: 0.1 })).report).toMatchObject({
          converged: true,
          foldedShare: 0,
        });
      }),
      { numRuns: 20 },
    );
  });
});

describe('refusals', () => {
  const named = (image) => ({ ...image, name: 'scan.png' });
  it.each([
    ['has no mass', mapped(pair.template, () => 0), {}],
    ['too small', ball(createGrid([40, 3]), [20, 1], 4), {}],
    ['not finite', mapped(pair.template, (value, voxel) => (voxel === 9 ? NaN : value)), {}],
    ['a 3D volume', ballPair([12, 12, 12]).template, {}],
    ['too different in scale', { ...pair.template, grid: createGrid([64, 56], { spacing: [100, 100] }) }, {}],
    ['zero or negative', mapped(pair.template, (value) => value - 1), { density: 'raw' }],
  ])('name the image and the cause: %s', async (cause, template, options) => {
    await expect(run({ ...pair, template: named(template) }, options)).rejects.toThrow(
      new RegExp(`^scan.png .*${cause}`),
    );
  });
});

describe('a run', () => {
  it('that cannot meet its tolerance says so first, and returns its best map', async () => {
    const result = await run(pair, { tolerance: 1e-30 });
    expect(result.report.converged).toBe(false);
    expect(codes(result)[0]).toBe('not-converged');
    expect(mapError(result, plainMap)).toBeLessThan(0.01);
  });

  it('reports rising progress, each step and each coarse level', async () => {
    const [events, levels] = [[], []];
    const { report } = await run(
      pair,
      {},
      { onProgress: (event) => events.push(event), onLevel: (field) => levels.push(field) },
    );
    const fractions = events.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(events.flatMap(({ iteration }) => iteration ?? [])).toEqual(report.iterations);
    expect(levels.map(({ grid }) => grid.size)).toEqual([
      [16, 14],
      [32, 28],
    ]);
  });

  it('stops at any checkpoint, and the next run is unharmed', async () => {
    for (const allowed of [0, 5, 30]) {
      let calls = 0;
      const checkpoint = async () => {
        if (calls++ === allowed) throw new CancelledError();
      };
      await expect(run(pair, {}, { checkpoint })).rejects.toThrow(CancelledError);
    }
    expect((await run(pair)).transform.field()).toEqual(plain.transform.field());
  });

  it('from an earlier one reaches the same map in fewer steps', async () => {
    const [cold, warm] = [await run(pair, { floor: 0.07 }), await run(pair, { floor: 0.07 }, {}, plain)];
    expect(warm.report.iterations.length).toBeLessThan(cold.report.iterations.length);
    expect(mapError(warm, pointMapper(cold.transform.field()))).toBeLessThan(0.01);
  });
});
