import { describe, expect, it } from 'vitest';
import { alignAnatomy, alignGlobally, prepareReference } from '../../../src-solver/alignment/index.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { withScopeAsync } from '../../../src-solver/kernels/memory.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { PreparedReference } from '../../../src-solver/workflows/pair/prepared-reference.js';
import { register } from '../../../src-solver/workflows/pair/register.js';

function ripples(dx, dy, pace = 1) {
  const data = Float32Array.from({ length: 48 * 40 }, (_, at) => {
    const [x, y] = [pace * ((at % 48) - dx), pace * (Math.floor(at / 48) - dy)];
    return Math.sin(0.01 * x * x + 0.2 * y) + Math.cos(0.012 * y * y - 0.3 * x);
  });
  return { grid: createGrid([48, 40]), data };
}

const reference = ripples(0, 0);

describe('a prepared reference', () => {
  it('changes no result, and makes no level twice', () =>
    withScopeAsync(async (scope) => {
      const prepared = prepareReference(scope, reference);
      const levels = [];
      for (const template of [ripples(2, -1), ripples(-1, 3)]) {
        const options = { method: 'anatomical', similarity: 'auto' };
        const alone = await alignAnatomy({ template, reference }, options);
        const shared = await alignAnatomy({ template, reference }, { ...options, prepared });
        expect(shared.transform.field()).toEqual(alone.transform.field());
        levels.push([...prepared.whole.kept.levels.values()]);
      }
      expect(levels[0].length).toBeGreaterThan(0);
      for (const level of levels[0]) expect(levels[1]).toContain(level);
    }));

  it('is taken by register, which then reads the reference no more', async () => {
    const [options, template, own] = [resolveOptions({ method: 'rigid' }), ripples(2, -1), ripples(0, 0)];
    const { report } = await register({ template, reference }, options);
    const prepared = new PreparedReference(own, undefined, options);
    expect((await register(prepared.pairWith(template), options)).report).toEqual(report);
    own.data.reverse();
    expect((await register(prepared.pairWith(template), options)).report.global).toEqual(report.global);
    prepared.release();
  });

  it('is not used for another reference', () =>
    withScopeAsync(async (scope) => {
      const prepared = prepareReference(scope, ripples(1, 1));
      const options = { similarity: 'correlation', start: translationAffine([0, 0]), prepared };
      const { affine } = await alignGlobally({ template: ripples(2, -1), reference }, 'rigid', options);
      expect(affine.offset).toEqual([expect.closeTo(2, 1), expect.closeTo(-1, 1)]);
    }));
});
