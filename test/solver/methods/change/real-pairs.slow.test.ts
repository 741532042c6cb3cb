import { expect, it } from 'vitest';
import { loadFollowUp } from '../../../../bench/change-cases.js';
import { loadRealImages } from '../../../../bench/real-pairs.js';
import { changeWords } from '../../../../src-solver/methods/change/changes.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { hasRealPairs } from '../../../support/data.js';

const findChanges = async (pair) => (await register(pair, resolveOptions({ method: 'change', check: false }))).report;

// Most marks of the first patient are too small or too faint to be found, so only its largest two are asked for.
it.runIf(hasRealPairs()).each([
  ['follow-up', 2, 2],
  ['follow-up-2', 10, 6],
])('ranks the raters’ marks first in %s', async (name, surest, hits) => {
  const { pair, isHit } = await loadFollowUp(name);
  const { changes, converged, warnings } = await findChanges(pair);
  expect([converged, warnings]).toEqual([true, []]);
  const marked = changes.slice(0, surest).filter(isHit);
  expect(marked.length).toBeGreaterThanOrEqual(hits);
  expect(new Set(marked.map(({ looks }) => looks))).toEqual(new Set(['brighter']));
});

it.runIf(hasRealPairs())('says by how much the lesion of `growth` shrank', async () => {
  const [first] = (await findChanges(await loadRealImages('growth'))).changes;
  expect(changeWords(first)).toBe('dark spot shrank');
  // Its region holds 279 voxels of 8 mm³ in the template, and 121 in the reference.
  expect(Math.abs(first.size / (8 * (279 - 121)) - 1)).toBeLessThan(0.15);
});
