// Linear interpolation reproduces a linear function, so every resampled voxel must hold that function of its place.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gridFrom } from '../../../src-main/io/stored/geometry.js';
import { rectified } from '../../../src-main/io/rectify.js';
import type { StoredImage } from '../../../src-main/io/stored/stored-image.js';
import {
  type Vector,
  add,
  applyAffine,
  dot,
  invertAffine,
  scale,
  timesVector,
  transpose,
} from '../../../src-solver/image/matrix.js';
import { rotation, voxelCentres } from '../../support/geometry.js';

const [WIDTH, HEIGHT] = [30, 28];
const ramp = (point: Vector) => dot(point, [3, -5, 7]);

function scan(depths: number[], tilt: number, slant: number, angles: Vector, valueAt = ramp): StoredImage {
  const [across, down, normal] = rotation(angles);
  const steps = [scale(across, 0.8), add(scale(down, 1.1), scale(across, slant)), add(normal, scale(down, tilt))];
  const sliceOrigins = depths.map((depth) => add([5, -9, 40], scale(steps[2], depth)));
  const values = sliceOrigins.flatMap((origin) =>
    Array.from({ length: WIDTH * HEIGHT }, (_, at) => {
      const [x, y] = [at % WIDTH, Math.floor(at / WIDTH)];
      return valueAt(add(origin, timesVector(transpose(steps), [x, y, 0])));
    }),
  );
  return {
    format: 'DICOM',
    type: 'float32',
    size: [WIDTH, HEIGHT, depths.length],
    placement: { steps, origin: sliceOrigins[0] },
    sliceOrigins,
    layout: 'grey',
    frames: 1,
    files: [],
    readFrame: () => Promise.resolve([Float32Array.from(values)]),
  };
}

const within = (most: number) => fc.integer({ min: -100, max: 100 }).map((share) => (most * share) / 100);

test('every voxel is in its true place, whatever the tilt, shear and gaps', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 4 }),
      within(0.55),
      within(0.2),
      fc.array(within(3), { minLength: 3, maxLength: 3 }),
      async (gaps, tilt, slant, angles) => {
        const depths = gaps.reduce((all, gap) => [...all, all.at(-1)! + 1.5 * gap], [0, 1.5, 3]);
        const stored = scan(depths, tilt, slant, angles);
        const image = rectified(stored, false);
        const [values] = await image.readFrame(0);
        const toStored = invertAffine({ matrix: transpose(stored.placement.steps), offset: stored.placement.origin });
        // Near the edge, one of the two slices that a voxel lies between may have ended.
        const errors = voxelCentres(gridFrom(image.size, image.placement)).flatMap((point, at) => {
          const [x, y] = applyAffine(toStored, point);
          return x > 1 && x < WIDTH - 2 && y > 3 && y < HEIGHT - 4 ? [Math.abs(values[at] - ramp(point))] : [];
        });
        expect(errors.length).toBeGreaterThan(0.6 * WIDTH * HEIGHT * image.size[2]);
        expect(Math.max(...errors)).toBeLessThan(0.02);
      },
    ),
    { numRuns: 15, seed: 1 },
  ));

test('the thin slices of a head CT keep their planes, and the note says what was done', () => {
  const image = rectified(scan([0, 5, 10, 13, 15.5, 18, 20.5], 0.3, 0, [0, 0, 0]), false);
  expect(image.notes).toEqual([
    expect.stringMatching(/tilt of 16.7° and unevenly spaced slices \(2.5 to 5 mm apart\)/),
  ]);
  expect([image.size[2], image.placement.steps[2][2], image.placement.origin[2]]).toEqual([9, 2.5, 40.5]);
});

test('a missing file is named as such', () =>
  expect(rectified(scan([0, 2, 4, 8, 10], 0, 0, [0, 0, 0]), false).notes?.[0]).toMatch(/files may be missing/));

test('labels get no values in between', async () => {
  const labels = scan([0, 2, 4, 9], 0.3, 0.1, [1, 2, 3], (point) => 10 * Math.round(ramp(point) / 50));
  const [values] = await rectified(labels, true).readFrame(0);
  expect(values.filter((value) => value % 10)).toHaveLength(0);
  expect(new Set(values).size).toBeGreaterThan(4);
});
