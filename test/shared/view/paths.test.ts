import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { expect, test } from 'vitest';
import { pathData } from '../../../src-shared/view/lines/paths.js';

test('path data reads back to a hundred-thousandth of a slice of any size', () => {
  const seeded = xoroshiro128plus(3);
  const random = () => uniformFloat64(seeded);
  for (const side of [1e-4, 0.3, 1, 215, 1000, 4e5]) {
    const line = Array.from({ length: 200 }, (_, at) => [at % 7 ? (3 * random() - 1) * side : 0, (at - 100) * side]);
    const text = pathData({ widthMm: side, heightMm: side / 2 }, [line]);
    expect(text).toMatch(/^M(-?\d+(\.\d*[1-9])?[ L]?)+$/);
    const errors = text
      .slice(1)
      .split(/[ L]/)
      .map((number, at) => Math.abs(Number(number) - line[at >> 1][at & 1]));
    expect(errors).toHaveLength(400);
    expect(Math.max(...errors)).toBeLessThanOrEqual(1e-5 * side);
  }
});
