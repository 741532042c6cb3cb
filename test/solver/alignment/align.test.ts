import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { crop, degrade, landmarkError } from '../../../bench/known-warps.js';
import { alignAnatomy, alignGlobally } from '../../../src-solver/alignment/index.js';
import { scaleMatrix } from '../../../src-solver/image/rotation.js';
import { estimateRotation } from '../../../src-solver/alignment/global/estimate-rotation.js';
import { CancelledError, InputError } from '../../../src-solver/support/errors.js';
import { type Grid, type WorldPoint, createGrid } from '../../../src-solver/image/grid.js';
import { type Affine, applyAffine, determinant, diagonal, timesMatrix } from '../../../src-solver/image/matrix.js';
import type { ImagePair, Progress } from '../../../src-solver/contract/registration.js';
import { jacobianOf } from '../../../src-solver/transform/field.js';
import { pointMapper } from '../../../src-solver/transform/map-point.js';
import type { DisplacementField } from '../../../src-solver/transform/transform.js';
import { rotation, voxelCentres } from '../../support/geometry.js';
import { type Subject, balls, centred, imageOf, recoloured } from './phantom.js';

type Map = (point: WorldPoint) => WorldPoint;

const AUTO = { similarity: 'auto' } as const;
const ANATOMICAL = { ...AUTO, method: 'anatomical' } as const;
const DEGREE = Math.PI / 180;

const square = centred(createGrid([96, 96]));
const flat = balls(2, 40, 5);
const solid = balls(3, 20, 5);
const cube = centred(createGrid([44, 44, 30], { spacing: [1, 1, 1.5] }));
const sway: Map = ([x, y]) => [x + 3 * Math.sin(y / 14) + 2, y + 3 * Math.cos(x / 17) - 4];

const mapOf =
  (affine: Affine): Map =>
  (point) =>
    applyAffine(affine, point);

function pairOf(subject: Subject, grid: Grid, map: Map, templateGrid: Grid = grid): ImagePair {
  return { template: imageOf(subject, templateGrid), reference: imageOf(subject, grid, map) };
}

/** The mean distance between two maps over the subject. */
function errorOf({ reference }: ImagePair, truth: Map, found: Map): number {
  const points = voxelCentres(reference.grid).filter((_, at) => at % 7 === 0 && reference.data[at] > 0.4);
  return landmarkError(
    points.map((point) => ({ reference: point, template: truth(point) })),
    found,
  );
}

describe('rigid and affine alignment', () => {
  it('finds any rotation in 2D with a change of scale of up to 30%', async () => {
    const poses = fc.tuple(
      fc.integer({ min: -180, max: 180 }),
      fc.integer({ min: 70, max: 130 }),
      fc.integer({ min: -9, max: 9 }),
    );
    const property = fc.asyncProperty(poses, async ([degrees, percent, shift]) => {
      const truth = mapOf({ matrix: scaleMatrix(rotation([degrees * DEGREE]), percent / 100), offset: [shift, 4] });
      const pair = pairOf(flat, square, truth);
      const { affine, converged, warnings } = await alignGlobally(pair, 'affine', AUTO);
      expect(errorOf(pair, truth, mapOf(affine))).toBeLessThan(0.1);
      expect({ converged, warnings }).toEqual({ converged: true, warnings: [] });
    });
    await fc.assert(property, { numRuns: 8 });
  });

  it('finds 45° in 3D between grids of different spacing, orientation and handedness, and stays rigid', async () => {
    const truth = mapOf({ matrix: rotation([0.5, -0.45, 0.45]), offset: [3, -2, 1] });
    const direction = timesMatrix(rotation([1, 2, 0.3]), diagonal([1, -1, 1]));
    const pair = pairOf(solid, cube, truth, centred(createGrid([41, 50, 38], { spacing: [1.2, 1, 1.3], direction })));
    const { affine } = await alignGlobally(pair, 'rigid', AUTO);
    expect(errorOf(pair, truth, mapOf(affine))).toBeLessThan(0.1);
    expect(determinant(affine.matrix)).toBeCloseTo(1, 10);
  });

  it('finds images whose headers place them far apart', async () => {
    const { template, reference } = pairOf(flat, square, (point) => point);
    const moved = { ...template, grid: { ...square, origin: [4000, -900] } };
    const { affine } = await alignGlobally({ template: moved, reference }, 'rigid', AUTO);
    expect(Math.hypot(affine.offset[0] - 4047.5, affine.offset[1] + 852.5)).toBeLessThan(0.01);
  });

  it.each(['template', 'reference'] as const)('finds a %s that shows only a corner of the other', async (role) => {
    const truth = mapOf({ matrix: rotation([70 * DEGREE]), offset: [2, 1] });
    const whole = pairOf(flat, square, truth);
    const { affine } = await alignGlobally({ ...whole, [role]: crop(whole[role], [10, 12], [50, 46]) }, 'rigid', AUTO);
    expect(errorOf(whole, truth, mapOf(affine))).toBeLessThan(0.2);
  });

  it('finds two pictures that share only a third of their width', async () => {
    const whole = imageOf(balls(2, 70, 5), square);
    const [template, reference] = [0, 38].map((first) => ({
      ...crop(whole, [first, 0], [58, 96]),
      grid: createGrid([58, 96]),
    }));
    const { affine } = await alignGlobally({ template, reference }, 'rigid', AUTO);
    expect(Math.hypot(affine.offset[0] - 38, affine.offset[1])).toBeLessThan(0.2);
  });

  it('finds a small subject in a wide field', async () => {
    const wide = centred(createGrid([600, 600]));
    const truth = mapOf({ matrix: rotation([120 * DEGREE]), offset: [150, -190] });
    const pair = pairOf(([x, y]) => (Math.hypot(x - 200, y) < 60 ? flat([x - 200, y]) : 0), wide, truth);
    expect(errorOf(pair, truth, mapOf((await alignGlobally(pair, 'rigid', AUTO)).affine))).toBeLessThan(0.1);
  });

  it('finds the same picture at twice the size', async () => {
    const truth: Map = (point) => point.map((value) => 2 * value);
    const template = imageOf(flat, centred(createGrid([192, 192])), (point) => point.map((value) => value / 2));
    const pair = { template, reference: imageOf(flat, square) };
    expect(errorOf(pair, truth, mapOf((await alignGlobally(pair, 'affine', AUTO)).affine))).toBeLessThan(0.1);
  });

  it.each(['templateMask', 'referenceMask'] as const)('follows the part that the %s picks', async (role) => {
    const wide = centred(createGrid([200, 96]));
    const other = balls(2, 40, 6);
    const scene = (left: number, right: number) =>
      imageOf(([x, y]) => flat([x + 50, y + left]) + other([x - 50, y + right]), wide);
    for (const [side, shift] of [
      [-1, 5],
      [1, -4],
    ]) {
      const mask = imageOf(([x]) => Number(x * side > 0), centred(createGrid([50, 24], { spacing: [4, 4] })));
      const { affine } = await alignGlobally(
        { template: scene(0, 0), reference: scene(5, -4), [role]: mask },
        'rigid',
        AUTO,
      );
      expect(Math.hypot(affine.offset[0], affine.offset[1] - shift)).toBeLessThan(0.1);
    }
  });
});

describe('anatomical alignment', () => {
  it('recovers a warp in 2D without a fold, with an inverse that undoes it', async () => {
    const pair = pairOf(flat, square, sway);
    const { transform, similarity, converged, warnings } = await alignAnatomy(pair, ANATOMICAL);
    const [forward, backward] = [transform.field(), transform.inverse()].map((field) => pointMapper(field));
    expect(errorOf(pair, sway, forward)).toBeLessThan(0.15);
    expect(
      errorOf(
        pair,
        (point) => point,
        (point) => backward(forward(point)),
      ),
    ).toBeLessThan(0.01);
    expect({ converged, warnings, measure: similarity.measure }).toEqual({
      converged: true,
      warnings: [],
      measure: 'correlation',
    });
    expect(similarity.before).toBeLessThan(0.6);
    expect(similarity.after).toBeGreaterThan(0.97);
  });

  it('recovers a warp in 3D on an oblique grid', async () => {
    const truth: Map = ([x, y, z]) => [
      x + 1.5 * Math.sin(y / 9),
      y + 1.5 * Math.cos(z / 10),
      z - 1.5 * Math.sin(x / 8),
    ];
    const pair = pairOf(solid, centred({ ...cube, direction: rotation([0.4, 0.2, -0.7]) }), truth, cube);
    const { transform } = await alignAnatomy(pair, ANATOMICAL);
    expect(errorOf(pair, truth, pointMapper(transform.field()))).toBeLessThan(0.15);
  });

  it('leaves an image on itself where it is', async () => {
    const image = degrade(imageOf(flat, square), { noise: 0.05, bias: 0 }, 1);
    const { transform, converged } = await alignAnatomy({ template: image, reference: image }, ANATOMICAL);
    expect(Math.max(...transform.field().components.flatMap((values) => Array.from(values, Math.abs)))).toBeLessThan(
      0.02,
    );
    expect(converged).toBe(true);
  });

  it('chooses mutual information for another contrast, unless told otherwise', async () => {
    const pair = pairOf(flat, square, sway);
    const other = { ...pair, template: recoloured(pair.template) };
    const { transform, similarity } = await alignAnatomy(other, ANATOMICAL);
    expect(similarity.measure).toBe('mutual-information');
    expect(errorOf(pair, sway, pointMapper(transform.field()))).toBeLessThan(0.5);
    expect((await alignGlobally(other, 'rigid', { similarity: 'correlation' })).similarity.measure).toBe('correlation');
  });

  it('does not fold even where landmarks ask it to', async () => {
    const crossed = [-8, 8].map((x) => ({ reference: [x, 0], template: [-x, 0] }));
    const { transform } = await alignAnatomy(
      { ...pairOf(flat, square, (point) => point), landmarks: crossed },
      ANATOMICAL,
    );
    expect(Math.min(...jacobianOf(transform.field()).data)).toBeGreaterThan(0);
  });

  it('follows landmarks where the images say nothing', async () => {
    const pair = pairOf(flat, centred(createGrid([160, 96])), (point) => point);
    const { transform } = await alignAnatomy(
      { ...pair, landmarks: [{ reference: [68, 0], template: [66, 6] }] },
      ANATOMICAL,
    );
    const found = pointMapper(transform.field());
    expect(landmarkError([{ reference: [68, 0], template: [66, 6] }], found)).toBeLessThan(1);
    expect(errorOf(pair, (point) => point, found)).toBeLessThan(0.3);
  });

  it('skips values that are not finite', async () => {
    const pair = pairOf(flat, square, sway);
    pair.template.data.fill(NaN, 4000, 4030);
    expect(errorOf(pair, sway, pointMapper((await alignAnatomy(pair, ANATOMICAL)).transform.field()))).toBeLessThan(
      0.2,
    );
  });

  it.each([[[2, 2]], [[40, 1]], [[5, 3, 2]], [[30, 30, 1]], [[300, 4]]])(
    'gives a finite map on a grid of %j',
    async (size) => {
      const grid = createGrid(size);
      const pair = pairOf(
        ([x, y, z = 0]) => Math.sin(x / 3) + Math.cos(y / 4 + z),
        grid,
        ([x, ...rest]) => [x + 0.3, ...rest],
      );
      const { transform } = await alignAnatomy(pair, ANATOMICAL);
      expect(jacobianOf(transform.field()).data.every((jacobian) => jacobian > 0 && jacobian < 100)).toBe(true);
    },
  );
});

describe('what alignment tells its caller', () => {
  const bar: Subject = ([x, y]) => flat([Math.abs(x) * 1.5 - 20, Math.abs(y) * 1.5 - 10]) * Math.exp(-((y / 25) ** 4));

  it('warns when the images have nothing in common', async () => {
    const pair = {
      template: degrade(
        imageOf(() => 1, square),
        { noise: 1, bias: 0 },
        1,
      ),
      reference: imageOf(flat, square),
    };
    expect((await alignAnatomy(pair, ANATOMICAL)).warnings).toMatchObject([
      { code: 'poor-match', message: expect.stringContaining('chance') },
    ]);
  });

  it('leaves a symmetric subject upright and warns, until landmarks settle it', async () => {
    const pair = pairOf(bar, square, (point) => point);
    const free = await alignGlobally(pair, 'rigid', AUTO);
    expect(free.affine.matrix[0][0]).toBeCloseTo(1, 3);
    expect(free.warnings).toMatchObject([{ code: 'poor-match', message: expect.stringContaining('about as well') }]);
    const landmarks = [
      [20, 5],
      [-10, 12],
    ].map(([x, y]) => ({ reference: [x, y], template: [-x, -y] }));
    const guided = await alignGlobally({ ...pair, landmarks }, 'rigid', AUTO);
    expect(guided.affine.matrix[0][0]).toBeCloseTo(-1, 3);
    expect(guided.warnings).toEqual([]);
  });

  it('refuses a constant image, an empty mask and a malformed landmark, by name', async () => {
    const pair = pairOf(flat, square, sway);
    const blank = { ...imageOf(() => 0, square), name: 'blank.png' };
    await expect(alignAnatomy({ ...pair, template: blank }, ANATOMICAL)).rejects.toThrow(
      /nothing to align in blank\.png/,
    );
    await expect(alignAnatomy({ ...pair, referenceMask: blank }, ANATOMICAL)).rejects.toThrow(
      /blank\.png covers no part/,
    );
    await expect(
      alignAnatomy({ ...pair, landmarks: [{ reference: [0, NaN], template: [0, 0] }] }, ANATOMICAL),
    ).rejects.toThrow(InputError);
  });

  it('reports progress that never falls, and previews that improve', async () => {
    const [pair, progress, previews] = [pairOf(flat, square, sway), [] as Progress[], [] as DisplacementField[]];
    const { iterations } = await alignAnatomy(pair, ANATOMICAL, {
      onProgress: (step) => progress.push(step),
      onLevel: (field) => previews.push(field),
    });
    const fractions = progress.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBeLessThanOrEqual(1);
    expect(progress.flatMap(({ iteration }) => iteration ?? [])).toEqual(iterations);
    const errors = previews.map((field) => errorOf(pair, sway, pointMapper(field)));
    expect(errors.at(-1)).toBeLessThan(errors[0] / 2);
  });

  it('stops when cancelled, and gives the same bits on every run', async () => {
    const pair = pairOf(flat, square, sway);
    const first = await alignAnatomy(pair, ANATOMICAL);
    let turns = 0;
    const checkpoint = async () => {
      if (++turns === 30) throw new CancelledError();
    };
    await expect(alignAnatomy(pair, ANATOMICAL, { checkpoint })).rejects.toThrow(CancelledError);
    expect(turns).toBe(30);
    expect((await alignAnatomy(pair, ANATOMICAL)).transform.field()).toEqual(first.transform.field());
  });
});

describe('estimateRotation', () => {
  it.each([15, -40, 90, 170])('sees %i° in 2D', async (degrees) => {
    const found = await estimateRotation(
      pairOf(flat, square, mapOf({ matrix: rotation([degrees * DEGREE]), offset: [3, -5] })),
    );
    expect(Math.abs((found ?? 0) - Math.abs(degrees))).toBeLessThan(2);
  });

  it('sees 30° in 3D', async () => {
    const found = await estimateRotation(
      pairOf(solid, cube, mapOf({ matrix: rotation([0, 30 * DEGREE, 0]), offset: [1, 2, 0] })),
    );
    expect(Math.abs((found ?? 0) - 30)).toBeLessThan(2);
  });

  it('sees none in a warped pair, a round blob or a constant image', async () => {
    const blob: Subject = ([x, y]) => Math.exp(-(x * x + y * y) / 300);
    for (const subject of [flat, blob, () => 1])
      expect(await estimateRotation(pairOf(subject, square, sway))).toBeUndefined();
  });
});
