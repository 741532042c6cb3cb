import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { statusOf } from '../../../../src-shared/view/verdict.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { withScope } from '../../../../src-solver/kernels/memory.js';
import { measureMasses } from '../../../../src-solver/mass/masses.js';
import { wassersteinDistance } from '../../../../src-solver/methods/transport/wasserstein.js';
import { suggestQuestion } from '../../../../src-solver/workflows/pair/suggest.js';
import { scratchFolder } from '../../../support/data.js';
import { runPeer } from '../../../support/peers.js';
import { speckled } from '../../../support/speckles.js';
import { ballPair, codes, mapped, run, sum } from './support.js';

const folder = scratchFolder();
const missBy = (value, exact) => Math.abs(value / exact - 1);
const centred = (size, spacing = size.map(() => 1)) =>
  createGrid(size, { spacing, origin: size.map((length, axis) => (spacing[axis] * (1 - length)) / 2) });
const gaussian = (grid, sigmas, centre = [0, 0, 0]) =>
  imageFromFunction(grid, (point) =>
    Math.exp(-sum(point.map((x, axis) => ((x - centre[axis]) / sigmas[axis]) ** 2)) / 2),
  );
const noise = (x, y) => Math.abs(Math.sin(12.9898 * x + 78.233 * y) * 43758.5453) % 1;

describe('the mass ratio', () => {
  const amounts = {
    'a tracer on an uneven background':
      (k) =>
      ([x, y]) =>
        8 + 0.1 * x + 4 * noise(x, y) + 200 * k * Math.exp(-(x * x + y * y) / 30),
    'a mask':
      (k) =>
      ([x, y]) =>
        255 * Number(x < 8 * k && Math.abs(y) < 25),
    'a probability map with a hole':
      (k) =>
      ([x, y]) =>
        1 - Math.exp(-(((x * x + y * y) / (30 * k)) ** 2)),
    'sparse counts':
      (k) =>
      ([x, y]) =>
        Math.floor(Math.log(noise(x + k, y) + 1e-9) / Math.log(0.05 * k)),
  };
  it.each(Object.keys(amounts))('is that of the values of %s, however it is cropped', (name) => {
    for (const side of [24, 40, 90]) {
      const [template, reference] = [1.4, 1].map((k) => imageFromFunction(centred([side, side]), amounts[name](k)));
      const { ratio } = withScope((scope) => measureMasses(scope, { template, reference }, 'auto'));
      expect(missBy(ratio, sum(template.data) / sum(reference.data))).toBeLessThan(0.02);
    }
  });
});

describe('the Wasserstein distance', () => {
  it.each([
    [96, 0.03],
    [128, 1],
  ])('of two Gaussians in %i² with a floor of %f is the closed form', async (side, floor) => {
    const grid = centred([side, side]);
    const { report } = await run({ template: gaussian(grid, [6, 12]), reference: gaussian(grid, [11, 7]) }, { floor });
    expect(missBy(report.wasserstein, Math.hypot(5, 5))).toBeLessThan(0.02);
    expect(report.rmsDisplacement).toBeLessThan(0.9 * report.wasserstein);
  });

  it.each([0, 12, 90])('holds on a fine grid, where a shift of %i lets it stop on a coarser one', async (shift) => {
    const grid = centred([400, 320]);
    const [template, reference] = [gaussian(grid, [20, 30], [shift, 0]), gaussian(grid, [26, 22])];
    expect(missBy(await wassersteinDistance(template, reference), Math.hypot(6, 8, shift))).toBeLessThan(0.01);
  });

  it('holds in 3D, between unlike grids', async () => {
    const template = gaussian(centred([44, 40, 36], [1.5, 2, 2]), [4, 9, 6], [5, -3, 0]);
    const reference = gaussian(centred([48, 40, 30], [1.6, 1.2, 2.5]), [9, 5, 8]);
    expect(missBy(await wassersteinDistance(template, reference), Math.hypot(5, 4, 2, 5, 3))).toBeLessThan(0.03);
  });

  it('agrees with POT on masks, separate pieces, scattered points and a small move', async () => {
    const disc = (x, y, radius) => Number(Math.hypot(x, y) < radius);
    const shapes = [
      [
        [48, 40],
        (k) =>
          ([x, y]) =>
            disc(x / (1 + 0.4 * k), y, 14) - disc(x, y - k, 9),
      ],
      [
        [60, 20],
        (k) =>
          ([x, y]) =>
            (1 + 0.1 * k) * disc(x + 20, y, 6) + disc(x - 20, y, 6),
      ],
      [
        [50, 50],
        (k) =>
          ([x, y]) =>
            Number(noise(x + k / 3, y) < 0.03),
      ],
      [
        [30, 24],
        (k) =>
          ([x, y]) =>
            1.2 + Math.sin(0.5 * x + k) * Math.cos(0.3 * y),
      ],
      [
        [12, 10, 8],
        (k) =>
          ([x, y, z]) =>
            Math.exp(-(x * x + (1 + k) * y * y + (z - k) ** 2) / 20),
      ],
    ];
    const pairs = shapes.map(([size, shape]) =>
      [1, 0].map((k) => imageFromFunction(centred(size, [1, 1.3, 2].slice(0, size.length)), shape(k))),
    );
    const file = join(folder, 'pairs.json');
    writeFileSync(
      file,
      JSON.stringify(pairs.map(([a, b]) => ({ ...a.grid, template: [...a.data], reference: [...b.data] }))),
    );
    const exact = JSON.parse(runPeer('/usr/bin/python3', join(import.meta.dirname, 'wasserstein.py'), file));
    for (const [at, pair] of pairs.entries())
      expect(missBy(await wassersteinDistance(...pair), exact[at])).toBeLessThan(0.02);
  });
});

it('warns of shading, and its remedy takes the false movement away', async () => {
  const reference = speckled(1);
  const template = mapped(reference, (value, voxel) => value * (1 + (0.1 * ((voxel % 128) - 64)) / 50));
  const shaded = await run({ template, reference }, { check: true });
  expect(codes(shaded)).toContain('shading');
  expect(statusOf(shaded.report).tone).toBe('doubtful');
  const corrected = await run(
    { template, reference },
    shaded.report.warnings.find(({ code }) => code === 'shading').remedy,
  );
  expect(corrected.report.rmsDisplacement).toBeLessThan(0.1 * shaded.report.rmsDisplacement);
});

it('suggests another question only where mass is not conserved', async () => {
  const pair = ballPair();
  expect(await suggestQuestion(pair)).toBeUndefined();
  const brighter = { ...pair, template: mapped(pair.template, (value) => 3 * value) };
  expect(await suggestQuestion(brighter)).toMatchObject({
    method: 'anatomical',
    reason: expect.stringContaining('3.0 times'),
  });
});
