import { describe, expect, it } from 'vitest';
import { ANATOMICAL_CASES } from '../../../bench/anatomical-cases.js';
import { TRIAL_FAMILIES, makeTrial } from '../../../bench/anatomical-trials.js';
import { type KnownPair, landmarkError } from '../../../bench/known-warps.js';
import { alignAnatomy } from '../../../src-solver/alignment/index.js';
import { rotationDegrees } from '../../../src-solver/image/rotation.js';
import type { MethodName } from '../../../src-solver/contract/options.js';
import { pointMapper } from '../../../src-solver/transform/map-point.js';
import { hasInputs } from '../../support/data.js';
import { expectValidTransform } from '../../support/valid-transform.js';
import { guardFigures } from './figures.js';

async function expectAligned({ pair, truth }: KnownPair, method: MethodName, limitMm: number) {
  const { transform, converged, warnings } = await alignAnatomy(pair, { method, similarity: 'auto' });
  const forward = pointMapper(transform.field(), transform.global);
  expect(landmarkError(truth, forward)).toBeLessThan(limitMm);
  const backward = pointMapper(transform.inverse());
  const stills = truth.map(({ reference }) => ({ reference, template: reference }));
  expect(landmarkError(stills, (point) => backward(forward(point)))).toBeLessThan(
    0.05 * pair.reference.grid.spacing[0],
  );
  expect(converged).toBe(true);
  expectValidTransform(transform);
  return { transform, warnings };
}

const cases = ANATOMICAL_CASES.filter(hasInputs);
/** Of the volumes only the warped ones, which pass through every stage; the sweep runs the rest. */
const families = TRIAL_FAMILIES.filter(({ name, warp }) => warp > 0 || !name.startsWith('head')).filter(hasInputs);
const turned = ANATOMICAL_CASES.find(({ name }) => name === 'slice-turned');
const halfOverlap = TRIAL_FAMILIES.find(({ name }) => name === 'head and uptake, half overlap');

describe.skipIf(cases.length === 0)('alignment of real images, with one set of defaults', () => {
  it.each(cases)('$name', async ({ load, method, limit, mmPerUnit }) => {
    const { warnings } = await expectAligned(await load(), method, limit * mmPerUnit);
    expect(warnings).toEqual([]);
  });

  it.runIf(hasInputs(turned))("reports the 10° by which ITK's slice is turned", async () => {
    const { transform } = await alignAnatomy((await turned.load()).pair, { method: 'rigid', similarity: 'auto' });
    expect(Math.abs(rotationDegrees(transform.global.matrix) - 10)).toBeLessThan(0.1);
  });

  it.each(families)('with noise and a bias field: $name', async (family) => {
    const blurred = family.name.includes('uptake') ? 3 : 1;
    const trial = await makeTrial(family, 1);
    await expectAligned(
      trial,
      family.method,
      (family.warp ? 0.6 : 0.2) * blurred * trial.pair.reference.grid.spacing[0],
    );
  });

  it.runIf(hasInputs(halfOverlap))('is right or warns, when a nearby pose fits as well', async () => {
    const { pair, truth } = await makeTrial(halfOverlap, 7014);
    const { transform, warnings } = await alignAnatomy(pair, { method: 'rigid', similarity: 'auto' });
    const voxels = landmarkError(truth, pointMapper(transform.field())) / pair.reference.grid.spacing[0];
    expect(voxels < 2 || warnings.some(({ code }) => code === 'poor-match')).toBe(true);
  });
});

guardFigures([
  { name: 'cortex', model: 'flexible', worst: 0.53 },
  { name: 'hippocampus', model: 'flexible', worst: 0.815 },
]);
