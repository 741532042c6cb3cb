import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { applyAffine, subtract, timesVector } from '../../../src-solver/image/matrix.js';
import { forEachVoxel } from '../../../src-shared/view/sampling/sampling.js';
import { morphed } from '../../../src-shared/view/scene/sources.js';
import { blob, exactStudy, swelling } from '../../support/exact-study.js';

function moments(study, time) {
  const sampler = morphed(study, time);
  let [mass, x, y] = [0, 0, 0];
  forEachVoxel(study.reference.grid, (_, ...point) => {
    const value = sampler(...point);
    [mass, x, y] = [mass + value, x + value * point[0], y + value * point[1]];
  });
  return { mass, centre: [x / mass, y / mass] };
}

describe('the morph', () => {
  const grid = createGrid([64, 64]);

  it('conserves mass at every step, and moves it at an even pace', () => {
    const percent = (min, max) => fc.integer({ min, max }).map((value) => value / 100);
    fc.assert(
      fc.property(percent(85, 180), percent(-600, 600), percent(0, 100), (factor, motion, time) => {
        const study = exactStudy({
          grid,
          density: blob([31, 30], 10),
          map: swelling([32, 32], 18, factor, [motion, 2]),
        });
        const [start, now, end] = [0, time, 1].map((at) => moments(study, at));
        expect(Math.abs(now.mass / start.mass - 1)).toBeLessThan(0.002);
        expect(now.centre[0]).toBeCloseTo((1 - time) * start.centre[0] + time * end.centre[0], 1);
      }),
      { numRuns: 6 },
    );
  });

  it('has the exact density half way through a dilation', () => {
    const study = exactStudy({
      grid,
      density: blob([32, 32], 12),
      map: (point) => point.map((value) => 32 + (value - 32) / 1.5),
    });
    expect(morphed(study, 0.5)(32, 32, 0)).toBeCloseTo(200 / 1.25 ** 2, 1);
  });

  it('conserves the mass of a volume, which passes through its slices', () => {
    const volume = createGrid([28, 28, 14], { spacing: [1, 1, 2] });
    const study = exactStudy({
      grid: volume,
      density: blob([13, 13, 11], 6),
      map: swelling([14, 14, 14], 10, 1.3, [1, 0, 3]),
    });
    expect(Math.abs(moments(study, 0.4).mass / moments(study, 0).mass - 1)).toBeLessThan(0.005);
  });

  it.each([90, 180])('turns through a pre-alignment of %d° instead of shrinking', (degrees) => {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
    const matrix = [
      [cos, -sin],
      [sin, cos],
    ];
    const global = { matrix, offset: subtract([31.5, 31.5], timesVector(matrix, [31.5, 31.5])) };
    const study = exactStudy({
      grid,
      density: blob([47.5, 31.5], 6),
      map: (point) => applyAffine(global, point),
      global,
    });
    const [x, y] = subtract(moments(study, 0.5).centre, [31.5, 31.5]);
    expect(Math.hypot(x, y)).toBeCloseTo(16, 1);
    expect(Math.abs((Math.atan2(y, x) * 180) / Math.PI)).toBeCloseTo(degrees / 2, 1);
  });

  it('moves only what counts as mass: not a CT’s padding, nor what a mask leaves out', () => {
    const study = exactStudy({
      grid,
      density: blob([31, 30], 10),
      map: swelling([32, 32], 18, 1.2, [2, 2]),
      report: { density: { template: 'ct', reference: 'ct' } },
    });
    const inHounsfield = (image) => ({ grid, data: image.data.map((value) => value - 1000) });
    const [template, reference] = [study.template, study.reference].map(inHounsfield);
    template.data.fill(-3024, 0, 64 * 3).fill(-800, 64 * 58);
    const templateMask = imageFromFunction(grid, ([, y]) => Number(y < 56));
    const scans = {
      template,
      reference,
      templateMask,
      registration: { ...study.registration, transported: () => reference },
    };
    for (const time of [0, 0.3])
      expect((moments(scans, time).mass + 1000 * 64 * 64) / moments(study, 1).mass).toBeCloseTo(1, 2);
  });

  it('keeps intensity, not mass, for an anatomical alignment', () => {
    const study = exactStudy({
      grid,
      density: blob([32, 32], 12),
      map: swelling([32, 32], 18, 1.5, [0, 0]),
      report: { method: 'anatomical' },
    });
    expect(morphed(study, 0.5)(32, 32, 0)).toBeCloseTo(200, 1);
  });
});
