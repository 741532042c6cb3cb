import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { distorted, knownShift, oppositeScans, shiftError, withNoise } from '../../../../bench/distortion-cases.js';
import { loadRealImages } from '../../../../bench/real-pairs.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { invertAffine, translationAffine } from '../../../../src-solver/image/matrix.js';
import { lineTransport } from '../../../../src-solver/methods/distortion/line-transport.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { affineChain } from '../../../../src-solver/transform/chain.js';
import { resample } from '../../../../src-solver/transform/resample.js';
import { hasRealPairs } from '../../../support/data.js';
import { largestDifference, rotation } from '../../../support/geometry.js';
import { balls, centred, imageOf } from '../../alignment/phantom.js';

const undistort = (pair, options = {}) =>
  register(pair, resolveOptions({ method: 'distortion', check: false, ...options }));
const codesOf = ({ report }) => report.warnings.map(({ code }) => code);
const mapped = (image, valueOf) => ({ ...image, data: image.data.map(valueOf) });

function scene(grid, axis, peak = 3) {
  const subject = balls(grid.size.length, 42, 4);
  const head = imageOf(subject, centred(grid));
  const known = knownShift(head.grid, peak);
  const tissue = head.data.map((value) => Number(value > 0.4));
  const errorOf = ({ shift }) => shiftError(shift(), known, axis, tissue);
  return { subject, head, known, errorOf, pair: oppositeScans(head, known, axis, 0.01) };
}

const slice = scene(createGrid([61, 70], { spacing: [1.6, 1.4] }), 1);
const encoded = (ofTemplate, ofReference) => ({
  template: { ...slice.pair.template, name: 'a.nii', acquisition: ofTemplate },
  reference: { ...slice.pair.reference, name: 'b.nii', acquisition: ofReference },
});

it('transports a line exactly', () => {
  const grid = createGrid([1, 40]);
  const bar = (from, to) => imageFromFunction(grid, ([, y]) => (y >= from && y < to ? 1e5 / (to - from) : 0));
  // The edges 10 and 18 go to 14 and 30, so the halfway point 12 + 12 t is shifted by 2 + 4 t.
  const expected = Array.from({ length: 12 }, (_, row) => 2 + (row + 0.5) / 3);
  expect(largestDifference(lineTransport(bar(10, 18), bar(14, 30)).subarray(12, 24), expected)).toBeLessThan(1e-3);
});

it.each([0, 1, 2])('finds axis %i and a known field on an odd, oblique, mirrored grid', async (axis) => {
  const direction = rotation([0.3, -0.2, 0.5]).map(([x, y, z]) => [-x, y, z]);
  const { pair, errorOf } = scene(createGrid([37, 41, 35], { spacing: [2.6, 2.4, 2.8], direction }), axis, 2.5);
  const result = await undistort(pair);
  expect(result.report).toMatchObject({ converged: true, foldedShare: 0, options: { axis: 'ijk'[axis] } });
  expect(result.report.warnings).toEqual([
    { code: 'phase-encoding', message: expect.stringContaining(`found from the images to be ${'ijk'[axis]}.`) },
  ]);
  expect(errorOf(result)).toBeLessThan(0.1);
  expect(result.report.distortion.moved).toBeUndefined();
});

it('tells a movement of the head and a gain from the field', async () => {
  const { subject, head, known, pair, errorOf } = scene(createGrid([40, 44, 32], { spacing: [2.5, 2.3, 3] }), 1);
  const movement = { matrix: rotation([0.02, -0.03, 0.025]), offset: [2, 0, -1.5] };
  const moved = (image) =>
    resample(image, image.grid, { affine: invertAffine(movement), interpolation: 'cubic', background: 'edge' });
  const elsewhere = mapped(moved(imageOf(subject, head.grid)), (value) => 1.3 * value);
  const result = await undistort({ ...pair, template: withNoise(distorted(elsewhere, moved(known), 1, -1), 0.013, 7) });
  const { global, distortion } = result.report;
  expect(largestDifference(global.offset, movement.offset)).toBeLessThan(0.15);
  expect(largestDifference(global.matrix.flat(), movement.matrix.flat())).toBeLessThan(0.004);
  expect(distortion.gain).toBeCloseTo(1.3, 1);
  expect(distortion.disagreementLeft).toBeLessThan(0.05);
  expect(errorOf(result)).toBeLessThan(0.1);
});

it('gives the map between the scans, and the head as it is', async () => {
  const result = await undistort(slice.pair, { check: true });
  const { reference } = slice.pair;
  const squares = (valueAt, truth) => truth.data.reduce((sum, value, at) => sum + (valueAt(at) - value) ** 2, 0);
  const [warped, corrected] = [result.warped().data, result.corrected().data];
  expect(squares((at) => warped[at] * result.transform.jacobian().data[at], reference)).toBeLessThan(
    0.1 * squares((at) => slice.pair.template.data[at], reference),
  );
  expect(squares((at) => corrected[at], slice.head)).toBeLessThan(
    0.15 * squares((at) => reference.data[at], slice.head),
  );
  expect(result.fieldmap).toBeUndefined();
  expect(codesOf(result)).not.toContain('doubtful-map');
});

it('doubts a place where the scans cannot agree, and leaves it out if it is masked', async () => {
  const { grid } = slice.head;
  const brightest = slice.head.data.indexOf(Math.max(...slice.head.data));
  const distance = (at) => Math.hypot((at % 61) - (brightest % 61), Math.floor(at / 61) - Math.floor(brightest / 61));
  const pair = { ...slice.pair, template: mapped(slice.pair.template, (value, at) => (distance(at) < 5 ? 0 : value)) };
  const [whole, spoilt] = [await undistort(slice.pair, { check: true }), await undistort(pair, { check: true })];
  expect(whole.doubt().data[brightest]).toBeLessThan(0.5);
  expect(spoilt.doubt().data[brightest]).toBeGreaterThan(0.5);
  const templateMask = { grid, data: slice.head.data.map((_, at) => Number(distance(at) > 6)) };
  expect(slice.errorOf(await undistort({ ...pair, templateMask }))).toBeLessThan(slice.errorOf(spoilt) / 3);
});

it('is not drawn towards half voxels by strong noise', async () => {
  const { head, known, errorOf } = scene(createGrid([40, 44, 32], { spacing: [2.5, 2.3, 3] }), 1);
  expect(errorOf(await undistort(oppositeScans(head, known, 1, 0.12)))).toBeLessThan(0.15);
});

it('never folds, whatever the images', async () => {
  const anyPair = fc.tuple(fc.integer({ min: 8, max: 45 }), fc.integer({ min: 8, max: 45 }), fc.nat(1000));
  await fc.assert(
    fc.asyncProperty(anyPair, async ([width, height, seed]) => {
      const blank = { grid: createGrid([width, height]), data: new Float32Array(width * height) };
      const [template, reference] = [1, -1].map((phaseSign) => ({
        ...mapped(withNoise(blank, 1, seed + 1 + phaseSign), (value) => value ** 6),
        acquisition: { phaseAxis: 1, phaseSign },
      }));
      const { report, shift } = await undistort({ template, reference });
      const { data } = shift();
      expect(largestDifference(data.subarray(width), data.subarray(0, -width))).toBeLessThan(1);
      expect(report.foldedShare).toBe(0);
    }),
    { numRuns: 12 },
  );
});

it('starts from a rigid movement, and from no other', async () => {
  const template = resample(slice.pair.template, slice.head.grid, {
    affine: translationAffine([0, -2.8]),
    interpolation: 'linear',
  });
  const from = (affine) =>
    undistort({ ...slice.pair, template, initial: [{ name: 'start.mat', chain: affineChain(affine) }] });
  expect(slice.errorOf(await from(translationAffine([0, 2.8])))).toBeLessThan(0.15);
  await expect(
    from({
      matrix: [
        [1.2, 0],
        [0, 1],
      ],
      offset: [0, 0],
    }),
  ).rejects.toThrow('start.mat is not one');
});

describe('the encoding', () => {
  const [up, down] = [1, -1].map((phaseSign) => ({ phaseAxis: 1, phaseSign, readoutSeconds: 0.05 }));
  const peakHertz = async (pair, options) => {
    const result = await undistort(pair, options);
    const peak = slice.known.data.indexOf(3);
    return [Math.round(result.fieldmap().data[peak] / 20) * 20, codesOf(result)];
  };

  it('sets the sign and the scale of the field map', async () => {
    expect(await peakHertz(encoded(down, up))).toEqual([60, []]);
    expect(await peakHertz(encoded(up, down))).toEqual([-60, []]);
    expect(await peakHertz(encoded(up, undefined), { readout: 0.15 })).toEqual([-20, ['phase-encoding']]);
    expect(await peakHertz(slice.pair, { axis: 'j', readout: 0.05 })).toEqual([60, ['phase-encoding']]);
    expect(await peakHertz(slice.pair, { axis: 'j', readout: 0.05, positive: 'template' })).toEqual([-60, []]);
  });

  it('is questioned where the images say otherwise', async () => {
    const { report } = await undistort(slice.pair, { axis: 'i' });
    expect(report.warnings.map(({ message }) => message).join()).toMatch(
      /Try --axis j.*keep \d+% of their disagreement/,
    );
    const unequal = await undistort(encoded(down, { ...up, readoutSeconds: 0.075 }));
    expect(unequal.report.warnings[0].message).toMatch(/different readout times.*keep 20%/);
  });

  const { reference } = slice.pair;
  const again = withNoise(distorted(slice.head, slice.known, 1, 1), 0.05, 9);
  const placed = (changes) => ({ ...slice.pair, template: { ...reference, grid: { ...reference.grid, ...changes } } });
  it.each([
    [encoded(down, down), 'a.nii and b.nii have the same phase encoding, j-'],
    [encoded(down, { phaseAxis: 0, phaseSign: 1 }), 'different axes, j- and i'],
    [encoded({ fault: 'The sidecar is bad.' }, up), 'The sidecar is bad.'],
    [encoded({ phaseAxis: 2 }, undefined), 'cannot be k, as a sidecar says'],
    [{ template: reference, reference }, 'seem to have the same phase encoding'],
    [{ template: again, reference }, 'seem to have the same phase encoding'],
    [placed({ size: [70, 61] }), 'different grids: their sizes are 70 × 61 and 61 × 70'],
    [placed({ spacing: [2, 2] }), 'their spacings are 2 × 2 and 1.6 × 1.4 mm'],
    [placed({ origin: [0, 0] }), 'their origins are (0, 0) and'],
    [placed({ direction: rotation([0.1]) }), 'their orientations differ'],
    [{ template: mapped(reference, () => 7), reference }, 'The template has no signal'],
  ])('or the grid is refused, case %#', async (pair, message) => {
    await expect(undistort(pair)).rejects.toThrow(message);
  });

  it('is not taken for the same where the distortion is merely slight', async () => {
    const slight = scene(slice.head.grid, 1, 0.6);
    expect(slight.errorOf(await undistort(slight.pair))).toBeLessThan(0.05);
  });
});

it.runIf(hasRealPairs())('takes the slices of a thin slab neither for its axis nor for room to turn in', async () => {
  const { template, reference } = await loadRealImages('epi-volume');
  const slab = ({ grid, data }) => ({
    grid: { ...grid, size: [128, 128, 9] },
    data: data.slice(20 * 128 ** 2, 29 * 128 ** 2),
  });
  const { report } = await undistort({ template: slab(template), reference: slab(reference) });
  expect([report.options.axis, report.distortion.moved]).toEqual(['j', undefined]);
});

it.runIf(hasRealPairs())('converges on real slices, with no fold', async () => {
  const { report } = await undistort(await loadRealImages('epi'));
  expect(report).toMatchObject({ converged: true, foldedShare: 0, options: { axis: 'j' } });
  expect(report.distortion.disagreementLeft).toBeLessThan(0.06);
});

it('gives a smoother field, which fits less, when it is stiffer', async () => {
  const [usual, stiff] = [await undistort(slice.pair), await undistort(slice.pair, { stiffness: 100 })].map(
    ({ report }) => report.distortion,
  );
  expect(stiff.roughness).toBeLessThan(0.95 * usual.roughness);
  expect(stiff.disagreementLeft).toBeGreaterThan(usual.disagreementLeft);
});
