import { expect, it } from 'vitest';
import { headPair } from '../../../src-shared/samples/head.js';
import { shiftPair } from '../../../src-shared/samples/thesis.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { paddingValue } from '../../../src-solver/image/padding.js';
import { measureMass } from '../../../src-solver/mass/mass.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { register } from '../../../src-solver/workflows/pair/register.js';

const grid = createGrid([96, 96]);
const SPOTS = [
  [38, 40, 5],
  [58, 44, 4],
  [46, 60, 6],
  [55, 31, 3],
  [33, 54, 3],
];

/** From 0 to about 1, with a faint grain. */
const scene = (x, y) =>
  SPOTS.reduce((sum, [cx, cy, radius]) => sum + Math.exp(-((Math.hypot(x - cx, y - cy) / radius) ** 2)), 0) +
  0.002 * Math.sin(x * 12.9 + y * y * 7.3);

const inCircle = (x, y) => Math.hypot(x - 47.5, y - 47.5) < 47;
const inCrop = (x, y) => x > 12 && x < 80 && y > 9 && y < 84;
const inTurnedFrame = (x, y) =>
  Math.abs(0.97 * (x - 48) + 0.24 * (y - 48) + Math.sin(y / 14)) < 40 &&
  Math.abs(0.97 * (y - 48) - 0.24 * (x - 48)) < 40;

const padded = (inside, padding, valueOf, [dx, dy] = [0, 0]) =>
  imageFromFunction(grid, ([x, y]) => (inside(x, y) ? valueOf(scene(x - dx, y - dy)) : padding));
const [ct, mr, slide] = [(value) => 900 * value - 1000, (value) => 150 + 100 * value, (value) => 240 - 150 * value];

it.each([
  ['a CT’s circle', inCircle, -3024, ct],
  ['zeros around a CT’s circle', inCircle, 0, ct],
  ['zeros around a crop', inCrop, 0, mr],
  ['zeros around a warped slide', inTurnedFrame, 0, slide],
])('%s does not hold an alignment still', async (_, inside, padding, valueOf) => {
  const pair = { template: padded(inside, padding, valueOf, [5, -3]), reference: padded(inside, padding, valueOf) };
  expect(paddingValue(pair.reference)).toBe(padding);
  const { translation } = (await register(pair, resolveOptions({ method: 'rigid' }))).report;
  expect(Math.hypot(translation[0] - 5, translation[1] + 3)).toBeLessThan(0.1);
});

it.each([
  ['ct', ct],
  ['dark', slide],
])('zeros weigh nothing around an image whose density is %s', (kind, valueOf) => {
  const [whole, cut] = [() => true, inCrop].map((inside) => measureMass(padded(inside, 0, valueOf), 'auto'));
  expect(cut.kind).toBe(kind);
  expect(Math.abs(cut.sum / whole.sum - 1)).toBeLessThan(0.05);
});

it('finds a CT’s cylinder, and the empty slices after a volume', () => {
  const volume = (inside) =>
    imageFromFunction(createGrid([96, 96, 24]), ([x, y, z]) => (inside(x, y, z) ? mr(scene(x, y)) + z : 0));
  expect(paddingValue(volume(inCircle))).toBe(0);
  expect(paddingValue(volume((x, y, z) => z < 20))).toBe(0);
});

it('takes the even background around a subject for none', () => {
  const square = imageFromFunction(grid, ([x, y]) => (inCrop(x, y) ? 200 : 0));
  const stripped = padded((x, y) => Math.hypot((x - 48) / 36, (y - 48) / 45) < 1, 0, mr);
  for (const image of [square, stripped, shiftPair(96).template, headPair(128).template])
    expect(paddingValue(image)).toBeUndefined();
});
