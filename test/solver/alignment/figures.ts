import { describe, expect, it } from 'vitest';
import { SEEN_CASES } from '../../../bench/accuracy-cases.js';
import { alignAnatomy } from '../../../src-solver/alignment/index.js';
import { hasInputs } from '../../support/data.js';
import { expectValidTransform } from '../../support/valid-transform.js';

/** Keeps rows of the accuracy table in docs/choosing-a-method.md from getting worse than `worst`. */
export function guardFigures(figures: { name: string; model: string; worst: number }[]) {
  describe('the documented accuracy, with one set of defaults', () => {
    it.for(figures)('$name', async ({ name, model, worst }, { skip }) => {
      const entry = SEEN_CASES.find((one) => one.name === name);
      skip(!hasInputs(entry));
      const { pair, score } = await entry.pairs[0]();
      const result = await alignAnatomy(pair, { method: 'anatomical', similarity: 'auto' });
      expect(result).toMatchObject({ deformation: { model }, converged: true, warnings: [] });
      const found = score(result.transform.field());
      expect(entry.unit === 'Dice' ? worst - found : found - worst, `the shortfall of ${found}`).toBeLessThan(0);
      expectValidTransform(result.transform);
    });
  });
}
