import { describe, expect, it } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { alignGlobally } from '../../../src-solver/alignment/index.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { applyAffine, determinant, subtract, timesVector } from '../../../src-solver/image/matrix.js';
import { rotation } from '../../../src-solver/image/rotation.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { register } from '../../../src-solver/workflows/pair/register.js';
import { balls, centred, imageOf, texture } from './phantom.js';

const AUTO = { similarity: 'auto', mirror: false };
const square = centred(createGrid([96, 96]));
const [flat, grain] = [balls(2, 45, 5), texture(16, 3)];
const shifted = ([x, y]) => [x + 3.1, y - 1.9];

const pairOf = (subject, map, grid = square) => ({
  template: imageOf(subject, grid),
  reference: imageOf(subject, grid, map),
});

function changed(pair, change) {
  const [template, reference] = [pair.template, pair.reference].map((image) => ({
    ...image,
    data: image.data.map(change),
  }));
  return { template, reference };
}

function errorOf(affine, truth, reach = 20) {
  const points = affine.offset.flatMap((_, axis) =>
    [-reach, reach].map((at) => affine.offset.map((__, other) => (other === axis ? at : 0))),
  );
  return Math.max(...points.map((point) => Math.hypot(...subtract(applyAffine(affine, point), truth(point)))));
}

/** A textured brain in a dark skull and a bright scalp. */
function head([x, y], brain = (value) => value, scalp = 14) {
  const depth = Math.hypot(x / 27, y / 33);
  return depth < 1 ? brain(grain([x, y])) : depth < 1.1 ? 1 : depth < 1.3 ? scalp : 0.5 + 0.01 * grain([y, x]);
}

describe('what a sensor or an editor leaves in both images', () => {
  it('does not draw noisy frames to half a pixel', async () => {
    const normal = normalSource(1);
    const pair = changed(pairOf(flat, shifted), (value) => value + 0.3 * normal());
    expect(errorOf((await alignGlobally(pair, 'rigid', AUTO)).affine, shifted, 0)).toBeLessThan(0.2);
  });

  it('is not held still by hot pixels', async () => {
    const pair = changed(pairOf(flat, shifted), (value, at) => ((at * at) % 211 === 4 ? 200 : value));
    expect(errorOf((await alignGlobally(pair, 'rigid', AUTO)).affine, shifted)).toBeLessThan(0.1);
  });

  it.each([0, NaN])('is not held still by regions wiped to %d', async (blank) => {
    const isWiped = (at) => at % 96 < 20 || (at % 96 > 60 && at < 40 * 96);
    const pair = changed(pairOf(flat, shifted), (value, at) =>
      isWiped(at) ? blank : 50 + value + 0.002 * grain([at % 96, at / 96]),
    );
    expect(errorOf((await alignGlobally(pair, 'rigid', AUTO)).affine, shifted)).toBeLessThan(0.1);
  });
});

describe('heads', () => {
  it.each(['template', 'reference'])('fits a stripped %s to the brain, not to the scalp', async (role) => {
    const stripped = pairOf(([x, y]) => (Math.hypot(x / 27, y / 33) < 1 ? grain([x, y]) : 0), shifted);
    const { affine, warnings } = await alignGlobally(
      { ...pairOf(head, shifted), [role]: stripped[role] },
      'affine',
      AUTO,
    );
    expect(errorOf(affine, shifted)).toBeLessThan(1);
    expect(warnings).toEqual([]);
  });

  it('sees two contrasts where only the brain is reversed', async () => {
    const reversed = imageOf((point) => head(point, (value) => 20 - value), square, shifted);
    const { similarity } = await alignGlobally({ template: imageOf(head, square), reference: reversed }, 'rigid', AUTO);
    expect(similarity.measure).toBe('mutual-information');
  });

  it('finds a volume that is turned by 150°', async () => {
    const truth = (point) => timesVector(rotation([1.9, -1.2, 1.3]), point);
    const { affine, warnings } = await alignGlobally(
      pairOf(balls(3, 15, 5), truth, centred(createGrid([30, 30, 30]))),
      'rigid',
      AUTO,
    );
    expect(errorOf(affine, truth, 8)).toBeLessThan(0.2);
    expect(warnings).toEqual([]);
  });
});

describe('a section that lies face down', () => {
  const faceDown = ([x, y]) => [4 - x, y + 2];
  const pair = pairOf(flat, faceDown);

  it.each(['rigid', 'anatomical'])('gets a warning whose remedy aligns it: %s', async (method) => {
    const { report } = await register(pair, resolveOptions({ method, check: false }));
    const [warning] = report.warnings;
    expect(warning).toMatchObject({ code: 'poor-match', message: expect.stringContaining('--mirror') });
    const mirrored = (await register(pair, resolveOptions({ method, ...warning.remedy }))).report;
    expect(errorOf(mirrored.global, faceDown)).toBeLessThan(0.1);
    expect(mirrored).toMatchObject({ warnings: [], foldedShare: 0 });
  });

  it('is not assumed where none is needed', async () => {
    const { affine } = await alignGlobally(pairOf(flat, shifted), 'rigid', { ...AUTO, mirror: true });
    expect(determinant(affine.matrix)).toBeCloseTo(1);
  });
});

it('warns of a given start that matches well, when another matches far better', async () => {
  const roughStart = { matrix: rotation([Math.PI]), offset: [0, 0] };
  const { warnings } = await alignGlobally(
    pairOf(head, (point) => point),
    'rigid',
    { ...AUTO, roughStart },
  );
  expect(warnings).toMatchObject([{ code: 'poor-match', message: expect.stringContaining('as well or better') }]);
});
