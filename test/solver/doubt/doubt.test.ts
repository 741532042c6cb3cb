import { describe, expect, it } from 'vitest';
import { measureRegion } from '../../../src-shared/measure/region.js';
import { landmarkErrors } from '../../../src-shared/measure/landmarks.js';
import { headPair } from '../../../src-shared/samples/head.js';
import { dilationPair, shiftPair } from '../../../src-shared/samples/thesis.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import { remarksOf, statusOf, verdictOf } from '../../../src-shared/view/verdict.js';
import { surveyPair } from '../../../src-solver/doubt/survey.js';
import { withVerdict } from '../../../src-solver/doubt/verdict.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { checkRegistration } from '../../../src-solver/workflows/pair/check.js';
import { register, solveRegistration } from '../../../src-solver/workflows/pair/register.js';
import { createTransform } from '../../../src-solver/transform/invert.js';
import { speckled, swirl } from '../../support/speckles.js';

const grid = createGrid([128, 128]);
const codesOf = ({ report }) => report.warnings.map(({ code }) => code);

describe('transport', () => {
  it.each([shiftPair, dilationPair])('passes where the pair leaves the motion open: %#', async (pairOf) => {
    const result = await register(pairOf(96), resolveOptions());
    expect(codesOf(result)).toEqual([]);
    expect(result.report.doubtfulShare).toBeLessThan(0.01);
    expect(statusOf(result.report).tone).toBe('good');
  });

  it('is not anatomical for a swirl, which no gradient can make', async () => {
    const result = await register({ template: speckled(1), reference: speckled(1, swirl) }, resolveOptions());
    const warning = result.report.warnings.find(({ code }) => code === 'not-anatomical');
    expect(warning).toMatchObject({
      remedy: { method: 'anatomical' },
      message: expect.stringContaining('not a point-to-point match'),
    });
    // 25 pixels from the centre, the swirl moves a point by 4.5.
    expect(result.doubt().data[64 * 128 + 89]).toBeGreaterThan(0.5);
    expect(result.doubt().data[0]).toBe(0);
  });

  it('says that it was not checked, when told not to be', async () => {
    const result = await register(shiftPair(48), resolveOptions({ check: false }));
    expect(result.doubt).toBeUndefined();
    expect(verdictOf(result.report).kind).toBe('unchecked');
    expect(statusOf(result.report).tone).toBe('plain');
  });

  it('keeps its result where the images allow no check', async () => {
    const flat = imageFromFunction(createGrid([16, 16]), () => 1);
    const result = await register({ template: flat, reference: flat }, resolveOptions({ density: 'raw' }));
    expect(result.report.converged).toBe(true);
    expect(codesOf(result)).toContain('not-checked');
  });
});

describe('anatomical alignment', () => {
  const options = resolveOptions({ method: 'anatomical' });

  it('passes on the head sample', async () => {
    const { report } = await register(headPair(128), options);
    expect(verdictOf(report).kind).toBe('passed');
  });

  it('is in doubt for unrelated images', async () => {
    const result = await register({ template: speckled(1), reference: speckled(2) }, options);
    expect(codesOf(result)).toContain('doubtful-map');
  });

  it('notes local doubt between unlike images, and warns of it between like ones', async () => {
    const pair = { template: speckled(1), reference: speckled(1) };
    const solved = await solveRegistration(pair, options);
    const survey = surveyPair(pair);
    const judged = (after, strength) => {
      const report = { ...solved.report, similarity: { measure: 'correlation', before: 0, after } };
      const evidence = survey.subject.map((_, at) => (at % 3 === 0 ? strength : 0));
      return withVerdict({ ...solved, report }, { survey, evidence, warnings: [] });
    };
    const { report } = judged(0.7, 1.5);
    expect(remarksOf(report)).toMatchObject({ warnings: [], note: { code: 'doubtful-map' } });
    expect(verdictOf(report)).toMatchObject({ kind: 'doubtful', tone: 'plain' });
    expect([codesOf(judged(0.99, 1.5)), codesOf(judged(0.7, 3))]).toEqual([['doubtful-map'], ['doubtful-map']]);
  });

  it('is in doubt where an error is planted in a true map, and there only', async () => {
    const pair = { template: speckled(1), reference: speckled(1) };
    const error = imageFromFunction(grid, ([x, y]) => 5 * Math.exp(-((Math.hypot(x - 45, y - 70) / 12) ** 2)));
    const forward = { grid, components: [error.data, new Float32Array(error.data.length)] };
    const solved = await solveRegistration(pair, options);
    const transform = createTransform(forward, grid, translationAffine([0, 0]));
    const registration = await checkRegistration(pair, { ...solved, transform });

    const doubt = registration.doubt().data;
    expect(error.data.filter((size, at) => size > 3 && !(doubt[at] >= 0.5))).toHaveLength(0);
    expect(error.data.filter((size, at) => size < 0.5 && !(doubt[at] < 0.5))).toHaveLength(0);
    const [x, y] = registration.report.worstDoubt;
    expect(Math.hypot(x - 45, y - 70)).toBeLessThan(3);

    const study = { ...pair, registration };
    const pairs = [
      [45, 70],
      [85, 50],
    ].map((point) => ({ template: point, reference: point }));
    expect(landmarkErrors(study, pairs).rows.map(({ doubtful }) => doubtful)).toEqual([true, false]);
    const shareAt = (left, top) =>
      measureRegion(study, {
        shape: 'rectangle',
        space: 'reference',
        plane: 'axial',
        points: [
          [left, top],
          [left + 8, top + 8],
        ],
      }).doubtfulShare;
    expect([shareAt(41, 66), shareAt(80, 46)]).toEqual([1, 0]);
    for (const kind of ['mesh', 'arrows']) {
      const hatching = renderView(study, { kind }).shapes.find(({ role }) => role === 'doubt');
      const ends = [...hatching.path.matchAll(/([\d.]+) ([\d.]+)/g)];
      expect(ends.length).toBeGreaterThan(0);
      expect(Math.max(...ends.map((end) => Math.hypot(end[1] - 45.5, end[2] - 70.5)))).toBeLessThan(18);
    }
  });
});
