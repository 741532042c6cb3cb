import { expect, it } from 'vitest';
import { loadVolumeCase, measuredRatio, swapped, trueRatio } from '../../../bench/volume-cases.js';
import { hasRealPairs } from '../../support/data.js';

it.runIf(hasRealPairs())('gives a brain one volume ratio, whichever visit is the reference', async () => {
  const visits = await loadVolumeCase('visits');
  const [there, back] = [await measuredRatio(visits, true), await measuredRatio(swapped(visits), true)];
  expect(Math.abs(there - 1 / back)).toBeLessThan(0.001);
});

it.runIf(hasRealPairs())('recovers atrophy within a tenth of itself', async () => {
  const visits = await loadVolumeCase('atrophy');
  expect(Math.abs((1 - (await measuredRatio(visits, true))) / (1 - trueRatio(visits)) - 1)).toBeLessThan(0.1);
});

it.runIf(hasRealPairs())('recovers the growth of a lesion within 15%', async () => {
  const visits = await loadVolumeCase('growth');
  expect(Math.abs((await measuredRatio(visits, true)) / trueRatio(visits) - 1)).toBeLessThan(0.15);
});
