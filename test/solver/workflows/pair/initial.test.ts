import { describe, expect, test } from 'vitest';
import { createGrid, voxelVolume } from '../../../../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../../../../src-solver/image/image.js';
import {
  type Affine,
  applyAffine,
  diagonal,
  subtract,
  timesVector,
  translationAffine,
} from '../../../../src-solver/image/matrix.js';
import { placedMassPair } from '../../../../src-solver/initial/placed-pair.js';
import { measureMass } from '../../../../src-solver/mass/mass.js';
import { traitsOfResult } from '../../../../src-solver/methods/catalogue.js';
import { COMPOSING, resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import type { GivenTransform, Registration } from '../../../../src-solver/contract/registration.js';
import { affineChain, fieldChain } from '../../../../src-solver/transform/chain.js';
import { pointMapper } from '../../../../src-solver/transform/map-point.js';
import { resample } from '../../../../src-solver/transform/resample.js';
import { fieldFromMap, largestDifference, rotation, voxelCentres } from '../../../support/geometry.js';
import { expectValidTransform } from '../../../support/valid-transform.js';

const unchecked = (given = {}) => resolveOptions({ ...given, check: false });

type Point = readonly number[];

const grid = createGrid([64, 64], { origin: [-31.5, -31.5] });
const templateGrid = createGrid([80, 72], { spacing: [0.9, 1], origin: [-34, -37] });
const blob = ([x, y]: Point, cx: number, cy: number, radius: number) =>
  Math.exp(-((((x - cx) ** 2 + (y - cy) ** 2) / radius ** 2) ** 2));
const subject = (p: Point) =>
  60 * blob(p, 0, 0, 20) +
  70 * blob(p, 9, 4, 5) -
  40 * blob(p, -7, -8, 5) +
  50 * blob(p, -6, 10, 3) +
  40 * blob(p, 5, -11, 3);
const template = imageFromFunction(templateGrid, subject);
const turn = (degrees: number, offset: Point = [0, 0]): Affine => ({
  matrix: rotation([(degrees * Math.PI) / 180]),
  offset,
});
const bend = ([x, y]: Point) => [x + 3 * Math.sin(y / 9), y + 2.5 * Math.sin(x / 8)];
const matrix = (affine: Affine): GivenTransform => ({ name: 'matrix', chain: affineChain(affine) });
const warp = (map: (p: Point) => Point): GivenTransform => ({
  name: 'warp',
  chain: [{ kind: 'field', ...fieldFromMap(grid, map) }],
});
const referenceFor = (map: (p: Point) => Point) => imageFromFunction(grid, (p) => subject(map(p)));
const total = ({ data, grid: own }: Image) => data.reduce((sum, value) => sum + value, 0) * voxelVolume(own);
const codes = ({ report }: Registration) => report.warnings.map(({ code }) => code);

function meanError({ transform }: Registration, truth: (p: Point) => Point) {
  const [map, points] = [pointMapper(transform.field()), voxelCentres(grid).filter((p) => Math.hypot(...p) < 15)];
  return points.reduce((sum, p) => sum + Math.hypot(...subtract(map(p), truth(p))), 0) / points.length;
}

describe('a matrix as the start', () => {
  test.each(['rigid', 'affine', 'anatomical'])('%s refines a rough one', async (method) => {
    const truth = (p: Point) => applyAffine(turn(130, [2, -1]), p);
    const pair = { template, reference: referenceFor(truth), initial: [matrix(turn(118, [5, 2]))] };
    const result = await register(pair, unchecked({ method }));
    expect(meanError(result, truth)).toBeLessThan(0.2);
    expect(codes(result)).toEqual([]);
  });

  test('is kept where the search would choose another pose', async () => {
    const symmetric = imageFromFunction(grid, ([x, y]) => subject([x, y]) + subject([-x, -y]));
    const [pair, options] = [{ template: symmetric, reference: symmetric }, unchecked({ method: 'rigid' })];
    expect(meanError(await register(pair, options), (p) => p)).toBeLessThan(0.1);
    const started = await register({ ...pair, initial: [matrix(turn(174))] }, options);
    expect(meanError(started, ([x, y]) => [-x, -y])).toBeLessThan(0.1);
  });

  test('is said to match poorly where it leads nowhere', async () => {
    const pair = { template, reference: imageFromFunction(grid, subject), initial: [matrix(turn(0, [48, 48]))] };
    expect(codes(await register(pair, unchecked({ method: 'rigid' })))).toContain('poor-match');
  });

  test('gives transport the turn that it cannot find, and a turn that is left is still reported', async () => {
    const truth = (p: Point) => applyAffine(turn(70, [2, -1]), p);
    const pair = { template, reference: referenceFor(truth) };
    const result = await register({ ...pair, initial: [matrix(turn(70))] }, unchecked());
    expect(meanError(result, truth)).toBeLessThan(0.1);
    expect(codes(result)).toEqual([]);
    expect(codes(await register({ ...pair, initial: [matrix(turn(20))] }, unchecked()))).toContain('looks-rotated');
  });

  test.each(['rigid', 'anatomical', 'transport'])(
    'may mirror the template for %s, which is no fold',
    async (method) => {
      const mirror = { matrix: diagonal([-1, 1]), offset: [0, 0] };
      const truth = (p: Point) => applyAffine({ ...mirror, offset: [2, -1] }, p);
      const result = await register(
        { template, reference: referenceFor(truth), initial: [matrix(mirror)] },
        unchecked({ method }),
      );
      expect(meanError(result, truth)).toBeLessThan(0.1);
      expect(codes(result)).toEqual([]);
      expectValidTransform(result.transform);
    },
  );

  test('is refused if it misses the template or has other dimensions', async () => {
    const from = (affine: Affine) =>
      register({ template, reference: template, initial: [matrix(affine)] }, unchecked());
    await expect(from(translationAffine([500, 0]))).rejects.toThrow(/wholly outside the template through matrix/);
    await expect(from(translationAffine([0, 0, 0]))).rejects.toThrow(
      'matrix is a 3D transform, and the images are 2D.',
    );
  });
});

describe('a deformation as the start', () => {
  const start = (p: Point) => applyAffine(turn(40), bend(p));
  const initial = [warp(bend), matrix(turn(40))];

  test('goes after what the method finds, and the warped template is resampled once', async () => {
    const truth = (p: Point) => start(applyAffine(turn(6, [1.5, -2]), p));
    const result = await register(
      { template, reference: referenceFor(truth), initial },
      unchecked({ method: 'rigid' }),
    );
    expect(meanError(result, truth)).toBeLessThan(0.05);
    expectValidTransform(result.transform);
    expect(traitsOfResult(result.report).deforms).toBe(true);
    const once = resample(template, grid, { field: result.transform.field(), interpolation: 'linear' });
    expect(largestDifference(result.warped().data, once.data)).toBe(0);
    const back = pointMapper(result.transform.inverse())(truth([4, -6]));
    expect(largestDifference(back, [4, -6])).toBeLessThan(0.1);
  });

  test('carries guiding landmarks and masks with it', async () => {
    const truth = (p: Point) => start([p[0] + 2, p[1]]);
    const landmarks = [
      [-9, 3],
      [8, 8],
      [2, -10],
    ].map((p) => ({ reference: p, template: truth(p) }));
    const spoilt = imageFromFunction(templateGrid, (p) => (p[0] > 12 ? 150 * Math.sin(p[1]) : subject(p)));
    const templateMask = imageFromFunction(templateGrid, (p) => Number(p[0] < 10));
    const pair = { template: spoilt, templateMask, reference: referenceFor(truth), initial, landmarks };
    expect(meanError(await register(pair, unchecked({ method: 'affine' })), truth)).toBeLessThan(0.1);
  });

  const swell = ([x, y]: Point) => [x + 3 * Math.sin(x / 9), y];
  const swelling = ([x]: Point) => 1 + Math.cos(x / 9) / 3;

  test.each([
    ['bright', (value: number) => value + 10],
    ['dark', (value: number) => 255 - value],
    ['ct', (value: number) => value - 1000],
  ] as const)('keeps the mass of a %s template', (kind, valueOf) => {
    const image = { ...template, data: template.data.map(valueOf) };
    const mass = measureMass(image, kind);
    const from = { chain: warp(swell).chain, global: turn(0) };
    const placed = placedMassPair({ template: image, reference: referenceFor(swell) }, from, mass);
    expect(total(measureMass(placed.pair.template, kind).image) / total(mass.image)).toBeCloseTo(1, 2);
    expect(placed.warnings).toEqual([]);
  });

  test('keeps the mass at the edge of a template that it pushes out of the reference, or says how much is lost', () => {
    const filled = imageFromFunction(grid, (p) => 50 + subject(p));
    const mass = measureMass(filled, 'ct');
    const extended = (factor: number) =>
      placedMassPair(
        { template: filled, reference: filled },
        {
          chain: fieldChain(
            fieldFromMap(grid, ([x, y]) => [factor * x, y]),
            turn(0),
          ),
          global: turn(0),
        },
        mass,
      );
    expect(total(measureMass(extended(0.8).pair.template, 'ct').image) / total(mass.image)).toBeCloseTo(1, 1.7);
    expect(extended(0.8).warnings).toEqual([]);
    expect(extended(0.3).warnings).toMatchObject([{ code: 'mass-differs' }]);
  });

  test('leaves transport nothing to do if it already moves the mass', async () => {
    const truth = (p: Point) => applyAffine(turn(40), swell(p));
    const reference = imageFromFunction(grid, (p) => subject(truth(p)) * swelling(p));
    const result = await register({ template, reference, initial: [warp(swell), matrix(turn(40))] }, unchecked());
    expect(meanError(result, truth)).toBeLessThan(0.05);
    expect(total(result.transported!()) / total(reference)).toBeCloseTo(1, 2);
    expect(codes(result)).toEqual([]);
  });

  test('suits raw densities and fixed walls too', async () => {
    const inside = ([x, y]: Point) => [x + 2 * Math.sin((Math.PI * x) / 32), y];
    const density = (p: Point) => 20 + subject(p);
    const reference = imageFromFunction(
      grid,
      (p) => density(inside(p)) * (1 + (Math.PI / 16) * Math.cos((Math.PI * p[0]) / 32)),
    );
    const pair = {
      template: imageFromFunction(grid, density),
      reference,
      initial: [warp(([x, y]) => [(x + inside([x, y])[0]) / 2, y])],
    };
    const result = await register(pair, unchecked({ density: 'raw', boundary: 'neumann' }));
    expect(meanError(result, inside)).toBeLessThan(0.05);
  });

  test('is what --prealign anatomical gives transport', async () => {
    // A swirl keeps every area, so transport alone cannot see it.
    const swirl = (p: Point) => timesVector(rotation([0.6 + 0.3 * Math.exp(-((Math.hypot(...p) / 14) ** 2))]), p);
    const pair = { template, reference: referenceFor(swirl) };
    const [anatomical, affine] = [
      await register(pair, unchecked({ prealign: 'anatomical' })),
      await register(pair, unchecked({ prealign: 'affine' })),
    ];
    expect(meanError(anatomical, swirl)).toBeLessThan(meanError(affine, swirl) / 1.5);
    expect(anatomical.report).toMatchObject({ method: 'transport', converged: true, foldedShare: 0 });
    expect(anatomical.report.similarity!.after).toBeGreaterThan(anatomical.report.similarity!.before);
  });
});

describe('composing', () => {
  const truth = (p: Point) => applyAffine(turn(100, [3, 1]), bend(p));
  const compose = (...initial: GivenTransform[]) =>
    register({ template, reference: referenceFor(truth), initial }, { ...COMPOSING, check: false });
  const messages = async (...initial: GivenTransform[]) =>
    (await compose(...initial)).report.warnings.map(({ message }) => message).join(' ');

  test('finds the global part, and so the inverse, where a field hides a large turn', async () => {
    const { transform, report } = await compose(warp(truth));
    expect(report.warnings).toEqual([]);
    expect(largestDifference(transform.global.matrix.flat(), turn(100).matrix.flat())).toBeLessThan(0.1);
    expect(largestDifference(pointMapper(transform.inverse())(truth([12, -7])), [12, -7])).toBeLessThan(0.03);
  });

  test('warns of the wrong order, the wrong direction and a field that lies elsewhere', async () => {
    expect(await messages(warp(bend), matrix(turn(100, [3, 1])))).toBe('');
    expect(await messages(matrix(turn(100, [3, 1])), warp(bend))).toMatch(
      /better with the transforms in the opposite order/,
    );
    expect(await messages(matrix(turn(-100, [-0.5, 3.1])))).toMatch(/better the other way round/);
    expect(await messages(matrix(turn(0, [30, 0])), warp(bend), matrix(turn(100)))).toMatch(/outside the grid of warp/);
  });
});
