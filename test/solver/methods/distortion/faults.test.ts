import { describe, expect, it } from 'vitest';
import { distorted, knownShift, oppositeScans, withNoise } from '../../../../bench/distortion-cases.js';
import { undistortImage } from '../../../../src-main/library/apply.js';
import { withWholeMaps } from '../../../../src-main/library/whole-maps.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { largestDifference } from '../../../support/geometry.js';
import { balls, centred, imageOf } from '../../alignment/phantom.js';

const head = imageOf(balls(2, 42, 7), centred(createGrid([64, 70], { spacing: [1.5, 1.4] })));
const known = knownShift(head.grid, 3);
const scans = oppositeScans(head, known, 1, 0.01);
const mapped = (image, valueOf) => ({ ...image, data: image.data.map(valueOf) });
const encoded = (image, phaseSign) => ({ ...image, acquisition: { phaseAxis: 1, phaseSign, readoutSeconds: 0.05 } });
const declared = { template: encoded(scans.template, -1), reference: encoded(scans.reference, 1) };
const solve = (pair, options = {}) => register(pair, resolveOptions({ method: 'distortion', axis: 'j', ...options }));
const said = ({ report }) => report.warnings.map(({ message }) => message).join(' ');

async function undistorted(result, series, side) {
  const warnings = [];
  const { data } = await undistortImage(withWholeMaps(result), series, side, {
    onWarning: (warning) => warnings.push(warning),
  });
  return { data, warnings };
}

describe('options that contradict the sidecars', () => {
  it('are warned of at once, and do not change which side a series is', async () => {
    const result = await solve(declared, { positive: 'template' });
    expect(said(result)).toMatch(/by the sidecars that is the reference/);
    const { data, warnings } = await undistorted(result, declared.reference, 'reference');
    expect([largestDifference(data, result['corrected-reference']().data), warnings]).toEqual([0, []]);
    await expect(undistorted(result, declared.reference, 'template')).rejects.toThrow('Undistort it as the reference');
  });

  it('do not rescale the shift of the scan that was fitted', async () => {
    const result = await solve(declared, { readout: 0.1 });
    expect(said(result)).toMatch(/0.1 s, overrides the sidecar's 0.05 s/);
    const { data, warnings } = await undistorted(result, declared.reference, 'reference');
    expect([largestDifference(data, result['corrected-reference']().data), warnings]).toEqual([0, []]);
  });

  it('yield to the images where only the series has a sidecar', async () => {
    const result = await solve(scans, { positive: 'template' });
    expect((await undistorted(result, declared.reference, 'reference')).warnings.join()).toMatch(
      /fits as the reference/,
    );
    await expect(undistorted(result, encoded(scans.template, -1), 'template')).resolves.toBeDefined();
  });
});

it.each([
  ['the same', (value) => value],
  ['another', (value) => (value > 0 ? 2 * Math.min(1, 3 * value) - Math.tanh(value) : 0)],
])('warns of the side that makes a series worse, in %s contrast', async (_, contrast) => {
  const result = await solve(scans);
  for (const [sign, right, wrong] of [
    [1, 'reference', 'template'],
    [-1, 'template', 'reference'],
  ]) {
    const series = withNoise(distorted(mapped(head, contrast), known, 1, sign), 0.05, 5);
    expect((await undistorted(result, series, right)).warnings).toEqual([]);
    expect((await undistorted(result, series, wrong)).warnings.join()).toContain(
      `worse. Undistort it as the ${right}.`,
    );
  }
});

it('is not moved by a hot pixel, and says that there is one', async () => {
  const hot = mapped(scans.template, (value, at) => (at === 35 * 64 + 30 ? 100 : value));
  const [clean, spoilt] = [await solve(scans), await solve({ ...scans, template: hot })];
  expect(largestDifference(clean.shift().data, spoilt.shift().data)).toBeLessThan(0.1 * head.grid.spacing[1]);
  expect([said(clean), said(spoilt)]).toEqual(['', expect.stringMatching(/^The template has a hot pixel/)]);
});

it.each([100, -20])('corrects scans that stand on a baseline of %d', async (baseline) => {
  const [template, reference] = [scans.template, scans.reference].map((scan) =>
    mapped(scan, (value) => value + baseline),
  );
  const [plain, raised] = [await solve(scans), await solve({ template, reference })];
  expect(largestDifference(plain.shift().data, raised.shift().data)).toBeLessThan(0.2 * head.grid.spacing[1]);
  const wanted = plain['corrected-reference']().data.map((value) => value + baseline);
  expect(largestDifference(raised['corrected-reference']().data, wanted)).toBeLessThan(0.1);
  expect(largestDifference((await undistorted(raised, reference, 'reference')).data, wanted)).toBeLessThan(0.1);
  expect(raised.report.warnings.map(({ code }) => code)).toEqual(['input', 'input']);
});

const maskOf = (name, isInside) => ({ ...mapped(head, (_, at) => Number(isInside(at % 64))), name });
it.each([
  [{ referenceMask: maskOf('none.nii', () => false) }, 'The mask none.nii covers no part of the reference'],
  [{ templateMask: maskOf('air.nii', (x) => x < 2) }, 'The mask air.nii covers no tissue of the template'],
  [{ templateMask: maskOf('a.nii', (x) => x < 30), referenceMask: maskOf('b.nii', (x) => x > 34) }, 'do not overlap'],
])('refuses masks that leave nothing to fit, case %#', async (masks, message) => {
  await expect(solve({ ...scans, ...masks })).rejects.toThrow(message);
});
