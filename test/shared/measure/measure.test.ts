import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { subtract } from '../../../src-solver/image/matrix.js';
import { muHistogram } from '../../../src-shared/measure/histogram.js';
import { labelTable } from '../../../src-shared/measure/labels.js';
import { landmarkErrors } from '../../../src-shared/measure/landmarks.js';
import { diceOverlap } from '../../../src-shared/measure/overlap.js';
import { probe } from '../../../src-shared/measure/probe.js';
import { measureProfile } from '../../../src-shared/measure/profile.js';
import { measureRegion } from '../../../src-shared/measure/region.js';
import { blob, exactStudy, swelling } from '../../support/exact-study.js';

// Everything is a quarter larger in the reference, about the point (20, 20, 20).
const map = (point) => point.map((value) => 20 + (value - 20) / 1.25);
const grid = createGrid([80, 40], { spacing: [0.5, 1] });
const flat = exactStudy({ grid, density: blob([20, 20], 8), map });
const volumeGrid = createGrid([20, 20, 10], { spacing: [2, 2, 4] });
const volume = exactStudy({ grid: volumeGrid, density: blob([20, 20, 20], 9), map });
const MU = -2 * Math.log10(1.25);

const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));
const regionOf = (shape, points, space = 'reference') => ({ shape, points, space, plane: 'axial' });

describe('the probe', () => {
  it('gives the same pair of points from either image', () => {
    for (const result of [probe(flat, 'reference', [25, 20]), probe(flat, 'template', [24, 20])]) {
      expect(result.points).toEqual({ template: near([24, 20]), reference: near([25, 20]) });
      expect(result.displacement).toEqual(near([-1, 0]));
      expect([result.mu, result.referenceValue / result.templateValue]).toEqual(near([MU, 0.64]));
    }
  });

  it('gives nothing outside the images, and values alone before a registration', () => {
    expect(probe(flat, 'reference', [-90, 0])).toEqual({ points: expect.anything(), folded: false, unit: 'mm' });
    expect(probe({ template: flat.template }, 'template', [20, 20])).toMatchObject({
      templateValue: 200,
      referenceValue: undefined,
    });
  });
});

describe('a region', () => {
  it('has its exact area, before and after, whichever image it is drawn on', () => {
    const corner = fc.tuple(...[0, 1].map(() => fc.integer({ min: 600, max: 3300 }).map((value) => value / 100)));
    fc.assert(
      fc.property(corner, corner, corner, fc.constantFrom('template', 'reference'), (a, b, c, space) => {
        const [[ux, uy], [vx, vy]] = [subtract(b, a), subtract(c, a)];
        const box = Math.abs(ux * uy);
        const areas = { rectangle: box, ellipse: (Math.PI / 4) * box, polygon: Math.abs(ux * vy - uy * vx) / 2 };
        for (const [shape, area] of Object.entries(areas)) {
          const { sizeBefore, sizeAfter } = measureRegion(flat, regionOf(shape, [a, b, c], space));
          expect([sizeBefore, sizeAfter]).toEqual(
            near(space === 'template' ? [area, area / 0.64] : [0.64 * area, area], 1),
          );
        }
      }),
    );
  });

  it.each(['template', 'reference'])('on the %s keeps its mass under an uneven map', (space) => {
    const study = exactStudy({ grid, density: blob([19, 20], 9), map: swelling([20, 20], 12, 1.3, [1, 0]) });
    const result = measureRegion(
      study,
      regionOf(
        'ellipse',
        [
          [15, 13],
          [30, 26],
        ],
        space,
      ),
    );
    const outline = measureRegion(
      study,
      regionOf('polygon', result.matchingOutline, space === 'template' ? 'reference' : 'template'),
    );
    expect(result.massAfter / result.massBefore).toBeCloseTo(1, 1.8);
    expect([outline.sizeBefore / result.sizeBefore, outline.sizeAfter / result.sizeAfter, outline.meanMu]).toEqual(
      near([1, 1, result.meanMu], 1.8),
    );
  });

  it('counts only what lies within the image', () => {
    const result = measureRegion(
      flat,
      regionOf('rectangle', [
        [-50, -50],
        [90, 90],
      ]),
    );
    expect([result.sizeAfter, result.massShareAfter, result.meanMu]).toEqual(near([1600, 1, MU]));
  });

  it('is a volume in mL, on any plane', () => {
    const result = measureRegion(volume, {
      ...regionOf('rectangle', [
        [10, 20, 10],
        [30, 20, 20],
      ]),
      plane: 'coronal',
      slices: 5,
    });
    expect([result.unit, result.sizeAfter, result.sizeBefore]).toEqual(['mL', ...near([2, 2 / 1.25 ** 3])]);
  });

  it('is refused with too few points', () => {
    expect(() =>
      measureRegion(
        flat,
        regionOf('polygon', [
          [1, 1],
          [2, 2],
        ]),
      ),
    ).toThrow('needs 3 points');
  });
});

it('profiles every series along a line, with gaps outside the image', () => {
  const { samples } = measureProfile(flat, { space: 'reference', from: [20, 20], to: [50, 20] });
  const { distance, template, reference, warped, displacement, mu } = samples[10];
  const [atPoint, atMatch] = [25, 24].map((x) => blob([20, 20], 8)([x, 20]));
  expect([distance, template, reference, warped, displacement, mu]).toEqual(
    near([5, atPoint, 0.64 * atMatch, atMatch, 1, MU]),
  );
  expect(samples.at(-1)).toEqual({ distance: 30 });
});

it('counts μ by mass or by size', () => {
  const study = exactStudy({ grid, density: blob([20, 20], 3), map: swelling([20, 20], 12, 1.25, [0, 0]) });
  const [byMass, bySize] = [muHistogram(study), muHistogram(study, 'size')];
  const fullest = ({ bins }) => bins.reduce((a, b) => (b.share > a.share ? b : a));
  expect(byMass.mean).toBeCloseTo(MU, 1.8);
  expect(fullest(byMass).to).toBeCloseTo(MU, 1.6);
  expect(fullest(bySize).from).toBeCloseTo(-fullest(bySize).to, 9);
  expect(bySize.bins.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 9);
});

describe('labels', () => {
  const halves = ([x, y, z]) =>
    Math.max(Math.abs(x - 19), Math.abs(y - 19), Math.abs(z - 18)) < 10 ? (x < 19 ? 3 : 70) : 0;
  const labels = { ...imageFromFunction(volumeGrid, halves), name: 'atlas.nii' };

  it('grow by the Jacobian, from either side', () => {
    const [fromTemplate, fromReference] = ['template', 'reference'].map(
      (space) => labelTable(volume, labels, space).rows,
    );
    expect(fromTemplate.map(({ label }) => label)).toEqual([3, 70]);
    expect([fromTemplate[0].sizeBefore, fromReference[0].sizeAfter]).toEqual(near([3.2, 3.2]));
    for (const { change, meanMu } of [...fromTemplate, ...fromReference])
      expect([change, meanMu]).toEqual(near([1.25 ** 3 - 1, 1.5 * MU]));
  });

  it('are refused when they are not labels of that image', () => {
    expect(() => labelTable(volume, volume.template, 'template')).toThrow('before.nii is not a label image');
    expect(() => labelTable(flat, labels, 'template')).toThrow('atlas.nii is 3D');
    expect(() => labelTable(volume, { ...labels, grid: { ...volumeGrid, origin: [300, 0, 0] } }, 'template')).toThrow(
      'lie outside',
    );
  });

  it('overlap by Dice', () => {
    const shifted = exactStudy({ grid, density: () => 1, map: ([x, y]) => [x, y - 4] });
    const [moving, fixed] = [10, 14].map((top) =>
      imageFromFunction(grid, ([, y]) => (y >= top && y < top + 10 ? 1 : 0)),
    );
    expect(diceOverlap(shifted, moving, fixed)).toEqual({
      rows: [{ label: 1, before: 0.6, after: 1 }],
      meanBefore: 0.6,
      meanAfter: 1,
    });
  });
});

it('measures landmark error before and after', () => {
  const pairs = [
    { reference: [30, 20], template: [28, 20] },
    { reference: [20, 35], template: [23, 32] },
  ];
  const { before, after } = landmarkErrors(flat, pairs);
  expect([before.mean, after.mean, after.largest]).toEqual(near([1 + Math.sqrt(18) / 2, 1.5, 3]));
  expect(landmarkErrors({ reference: flat.reference }, pairs).after).toBeUndefined();
  expect(() => landmarkErrors(volume, pairs)).toThrow('Landmark 1 needs 3 coordinates');
});
