import { expect, test } from 'vitest';
import { normalSource } from '../../../bench/random.js';
import { headSections } from '../../../src-shared/samples/series.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { determinant, translationAffine } from '../../../src-solver/image/matrix.js';
import { statisticsOf } from '../../../src-solver/image/statistics.js';
import { resample } from '../../../src-solver/transform/resample.js';
import { warningsOf } from '../../../src-solver/workflows/series/warnings.js';
import { withoutDrift } from '../../../src-solver/workflows/stack/drift.js';
import { solveNetwork } from '../../../src-solver/workflows/stack/network.js';
import { chainPoses, solveTogether } from '../../../src-solver/workflows/stack/poses.js';
import { alignStack } from '../../../src-solver/workflows/stack/stack.js';
import { flagsOf, runOn, trackErrors, withValues } from '../../support/frames.js';

const { frames, truth } = headSections();
const [pixel, { max: brightest }] = [frames[0].grid.spacing[0], statisticsOf(frames[0].data)];
const align = (given, options) => runOn(alignStack, given, options);
const turnedOver = ({ series }) =>
  series.frames.flatMap(({ global }, at) => (determinant(global.matrix) < 0 ? [at] : []));

test('the sample is aligned within a pixel, and its face-down section is turned over', async () => {
  const result = await align(frames);
  expect(Math.max(...(await trackErrors(result, truth)))).toBeLessThan(pixel);
  expect([result.series.to, turnedOver(result), flagsOf(result)]).toEqual([6, [4], {}]);
  expect(warningsOf(result.series)).toEqual([
    { code: 'input', message: expect.stringMatching(/face down, in section 4/) },
  ]);
});

test('blank, ruined and torn sections break nothing, nor do another size and stain', async () => {
  const normal = normalSource(3);
  const wider = createGrid([150, 190], { spacing: [1.5, 1.5], origin: [-110, -140] });
  const spoiled = frames
    .with(
      1,
      withValues(resample(frames[1], wider, { interpolation: 'cubic' }), (value) => brightest - value),
    )
    .with(
      6,
      withValues(frames[6], () => 0),
    )
    .with(
      7,
      withValues(frames[7], () => brightest * normal()),
    )
    .with(
      9,
      withValues(frames[9], (value, at) => (at % 160 < 70 ? 0 : value)),
    );
  const result = await align(spoiled);
  expect(flagsOf(result)).toEqual({ 6: 'blank', 7: 'ruined', 9: 'poor-match' });
  expect([result.series.to, turnedOver(result)]).toEqual([5, [4]]);
  expect(Math.max(...(await trackErrors(result, truth)).toSpliced(6, 2))).toBeLessThan(pixel);
});

test('a face-down section in the middle does not turn the others over', async () => {
  const result = await align(frames.slice(2, 7));
  expect([result.series.to, turnedOver(result)]).toEqual([1, [2]]);
});

test('anatomical takes out the warp of one section, whichever stays', async () => {
  const { grid } = frames[7];
  const bulge = frames[7].data.map((_, at) => 5 * Math.exp(-(((at % 160) - 80) ** 2 + (at / 160 - 80) ** 2) / 900));
  const field = { grid, components: [bulge, new Float32Array(bulge.length)] };
  const warped = resample(frames[7], grid, { field, interpolation: 'cubic' });
  const { series, fields } = await align([frames[7], warped, frames[7]], { method: 'anatomical' });
  const middle = 80 * 160 + 80;
  for (const section of [0, 2])
    expect(Math.abs((await fields.get(series.frames[section].field)).components[0][middle] - 5)).toBeLessThan(
      0.3 * pixel,
    );
});

test('the network spreads a contradiction evenly round a loop', () => {
  const link = (from, to, value) => ({ from, to, weight: 1, values: [value] });
  const values = solveNetwork(3, [link(0, 1, 1), link(1, 2, 1), link(0, 2, 5)], new Set([1]));
  [-2, 0, 2].forEach((value, section) => expect(values[section][0]).toBeCloseTo(value, 9));
});

test('a false link is outvoted', () => {
  const grids = Array.from({ length: 6 }, () => createGrid([100, 100]));
  const links = grids.flatMap((_, to) =>
    [1, 2, 3]
      .filter((gap) => gap <= to)
      .map((gap) => ({ from: to - gap, to, match: 0.6 / gap, global: translationAffine([gap, 0]) })),
  );
  links[3] = { ...links[3], match: 0.25, global: translationAffine([30, 20]) };
  const { poses, holding } = solveTogether(chainPoses(grids, links, 0), links, {
    still: 0,
    grid: grids[0],
    model: 'rigid',
  });
  poses.forEach(({ offset }, section) => expect(offset[0]).toBeCloseTo(section, 3));
  expect(holding).toEqual(links.toSpliced(3, 1));
});

test('drift is taken out of sections that lie scattered, but not out of a stage that creeps', () => {
  const sections = [...new Array(20).keys()];
  const grids = sections.map(() => createGrid([400, 400]));
  const lastOf = (scatter, miss) => {
    const poses = sections.map((at) => translationAffine([0.5 * at + scatter * [0, 1, -1, -1, 1][at % 5], 0]));
    return withoutDrift(poses, grids, { linked: sections, still: 0, miss })[19].offset[0] - scatter;
  };
  expect(lastOf(6, 1)).toBeLessThan(9.5 / 2);
  expect(lastOf(6, 0)).toBeCloseTo(9.5, 9);
  expect(lastOf(0, 1)).toBeCloseTo(9.5, 9);
});
