import { describe, expect, it } from 'vitest';
import { landmarkError } from '../../../../bench/known-warps.js';
import { loadRealImages as load, loadRealPair } from '../../../../bench/real-pairs.js';
import { blur } from '../../../../src-solver/image/filter.js';
import { pointMapper } from '../../../../src-solver/transform/map-point.js';
import { hasRealPairs } from '../../../support/data.js';
import { expectValidTransform } from '../../../support/valid-transform.js';
import { codes, run, sum } from './support.js';

const PLANAR = ['brains', 'brain-compressed', 'brain-warped', 'hands', 'epi', 'sections', 'lesion'];

async function errorOf(name, { transform }) {
  return landmarkError((await loadRealPair(name)).truth, pointMapper(transform.field()));
}

describe.skipIf(!hasRealPairs())('real pairs', () => {
  it.each([
    ...PLANAR.flatMap((name) => [
      [name, {}],
      [name, { scheme: 'monotone' }],
    ]),
    ['sections', { floor: 0.02 }],
    ['sections', { floor: 0.003 }],
    ['sections', { boundary: 'neumann' }],
    ['mouse-heart', {}],
    ['mouse-heart', { boundary: 'neumann' }],
    ['lung', {}],
  ])('%s converges without a fold, with %j', async (name, options) => {
    const { report, transform } = await run(await load(name), options);
    expect(report.residual).toBeLessThanOrEqual(1e-4);
    expectValidTransform(transform);
  });

  it('brain-compressed is recovered to 0.3 px', async () => {
    expect(await errorOf('brain-compressed', await run(await load('brain-compressed')))).toBeLessThan(0.3);
  });

  it('brains is transported to within 4% of the reference, with its mass kept', async () => {
    const pair = await load('brains');
    const { data, grid } = (await run(pair)).transported();
    const difference = blur(
      { grid, data: data.map((value, voxel) => value - pair.reference.data[voxel]) },
      [1, 1],
    ).data;
    expect(sum(difference.map(Math.abs)) / sum(pair.reference.data)).toBeLessThan(0.04);
    expect(sum(data) / sum(pair.reference.data)).toBeCloseTo(1, 2);
  });

  it('hands looks rotated, and pre-alignment takes most of the error away and keeps the mass', async () => {
    const pair = await load('hands');
    const plain = await run(pair);
    const aligned = await run(pair, plain.report.warnings.find(({ code }) => code === 'looks-rotated').remedy);
    expect(codes(aligned)).not.toContain('looks-rotated');
    expect(await errorOf('hands', aligned)).toBeLessThan((await errorOf('hands', plain)) / 3);
    expect(sum(aligned.transported().data) / sum(pair.reference.data)).toBeCloseTo(1, 1);
  });

  it('sections says where the map jumps and that mass crosses the edge', async () => {
    const result = await run(await load('sections'), { floor: 0.01 });
    expect(codes(result)).toEqual(expect.arrayContaining(['map-jumps', 'tissue-at-border']));
  });
});
