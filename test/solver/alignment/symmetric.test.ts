import fc from 'fast-check';
import { expect, it } from 'vitest';
import { midwayAffine } from '../../../src-solver/alignment/symmetric/midway.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import {
  add,
  applyAffine,
  composeAffine,
  identity,
  invertAffine,
  scale,
  subtract,
  timesMatrix,
} from '../../../src-solver/image/matrix.js';
import { rotation } from '../../../src-solver/image/rotation.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { affineChain } from '../../../src-solver/transform/chain.js';
import { pointMapper } from '../../../src-solver/transform/map-point.js';
import { register } from '../../../src-solver/workflows/pair/register.js';
import { degrade } from '../../../bench/known-warps.js';
import { largestDifference } from '../../support/geometry.js';
import { expectValidTransform } from '../../support/valid-transform.js';
import { balls, centred, imageOf } from './phantom.js';

const subject = balls(2, 45, 3);
const POINTS = [-20, 0, 20].flatMap((x) => [-20, 0, 20].map((y) => [x, y]));
const pose = { matrix: rotation([0.2]), offset: [3, -2] };
const bend = ([x, y]) => applyAffine(pose, [x + 1.5 * Math.sin(y / 14), y + 1.5 * Math.cos(x / 12)]);
const noisy = (image, seed) => degrade(image, { noise: 0.03, bias: 0.05 }, seed);
const swap = ({ template, reference }) => ({ template: reference, reference: template });
const align = (pair, options) => register(pair, resolveOptions({ symmetric: true, ...options }));
const mapOf = ({ transform }) => pointMapper(transform.field(), transform.global);
const farthest = (missAt) => Math.max(...POINTS.map((point) => Math.hypot(...missAt(point))));

/** The grids differ, so that resampling would favour one image. */
const pairUnder = (map) => ({
  template: noisy(imageOf(subject, centred(createGrid([70, 64], { spacing: [1.6, 1.7] }))), 1),
  reference: noisy(imageOf(subject, centred(createGrid([104, 110])), map), 2),
});

it('finds a matrix midway that is rigid, and that swapping inverts', () => {
  const vector = (most) =>
    fc.array(
      fc.integer({ min: -1000, max: 1000 }).map((share) => (most * share) / 1000),
      { minLength: 3, maxLength: 3 },
    );
  fc.assert(
    fc.property(vector(1.8), vector(0.3), vector(50), vector(50), (turn, miss, offset, other) => {
      const ahead = { matrix: rotation(turn), offset };
      const back = invertAffine({ matrix: timesMatrix(ahead.matrix, rotation(miss)), offset: other });
      const midway = midwayAffine(ahead, back);
      expect(
        largestDifference(midway.matrix.flat(), timesMatrix(ahead.matrix, rotation(scale(miss, 0.5))).flat()),
      ).toBeLessThan(1e-9);
      const round = composeAffine(midwayAffine(back, ahead), midway);
      expect(
        largestDifference([...round.matrix.flat(), ...round.offset], [...identity(3).flat(), 0, 0, 0]),
      ).toBeLessThan(1e-9);
    }),
  );
});

it.each([
  ['rigid', (point) => applyAffine(pose, point), 1e-4],
  ['affine', (point) => applyAffine(pose, [1.08 * point[0], 0.95 * point[1]]), 1e-4],
  ['anatomical', bend, 0.02],
])('gives the inverse map when the images are swapped: %s', async (method, truth, limit) => {
  const pair = pairUnder(truth);
  const missOf = (there, back) => farthest((point) => subtract(mapOf(back)(mapOf(there)(point)), point));
  const [there, back] = [await align(pair, { method }), await align(swap(pair), { method })];
  expect(missOf(there, back)).toBeLessThan(limit);
  expect(farthest((point) => subtract(mapOf(there)(point), truth(point)))).toBeLessThan(0.8);
  expect([there.report.warnings, there.report.oneWayGap]).toEqual([[], back.report.oneWayGap]);
  expectValidTransform(there.transform);
  const plain = { method, symmetric: false, check: false };
  expect(missOf(await align(pair, plain), await align(swap(pair), plain))).toBeGreaterThan(5 * limit);
});

it('still doubts a place where the images do not correspond', async () => {
  const pair = pairUnder(bend);
  const other = imageOf(balls(2, 45, 8), pair.reference.grid);
  const isSpoilt = (at) => Math.hypot((at % 104) - 62, Math.floor(at / 104) - 55) < 16;
  const reference = { ...other, data: pair.reference.data.map((value, at) => (isSpoilt(at) ? other.data[at] : value)) };
  const [sound, spoilt] = [
    await align(pair, { method: 'anatomical' }),
    await align({ ...pair, reference }, { method: 'anatomical' }),
  ];
  const doubtThere = ({ doubt }) =>
    doubt().data.filter((value, at) => isSpoilt(at) && value >= 0.5).length / (Math.PI * 16 ** 2);
  expect(doubtThere(sound)).toBeLessThan(0.05);
  expect(doubtThere(spoilt)).toBeGreaterThan(0.3);
});

it('starts from a matrix, and refuses a start that would resample only the template', async () => {
  const pair = pairUnder((point) => applyAffine(pose, point));
  const from = (chain) => align({ ...pair, initial: [{ name: 'start', chain }] }, { method: 'rigid' });
  const { transform } = await from(affineChain({ ...pose, offset: add(pose.offset, [2, 1]) }));
  expect(largestDifference(transform.global.offset, pose.offset)).toBeLessThan(0.2);
  await expect(from([{ kind: 'field', ...transform.field() }])).rejects.toThrow('only from a matrix');
});
