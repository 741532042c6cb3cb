import fc from 'fast-check';
import { expect, it } from 'vitest';
import { quantiles } from '../../../src-solver/image/quantiles.js';
import { indicesAbove, statisticsOf } from '../../../src-solver/image/statistics.js';

/** Long enough to cross blocks and windows, with a length that need not fill the last vector. */
const arrays = (value) =>
  fc
    .tuple(fc.array(value, { minLength: 1, maxLength: 40 }), fc.oneof(fc.nat(9), fc.nat(9000), fc.nat(80_000)))
    .map(([seeds, more]) => Float32Array.from({ length: 1 + more }, (_, at) => seeds[(at * at) % seeds.length]));

const ordinary = fc.float({ min: -1e6, max: 1e6, noNaN: true });
const unusual = fc.constantFrom(NaN, Infinity, -Infinity);
const runs = { numRuns: 40 };

it('describes the finite values as a plain loop does', () => {
  const values = fc.oneof(arrays(ordinary), arrays(fc.oneof(fc.integer({ min: -9, max: 9 }), unusual)));
  const property = fc.property(values, (all) => {
    const finite = all.filter(Number.isFinite);
    const fold = (step, first) => finite.reduce((sofar, value) => step(sofar, value), first);
    const found = statisticsOf(all);
    expect([found.min + 0, found.max + 0]).toEqual([fold(Math.min, Infinity) + 0, fold(Math.max, -Infinity) + 0]);
    expect(found).toMatchObject({ missing: all.length - finite.length, whole: finite.every(Number.isInteger) });
    const [sum, squares] = [1, 2].map((power) => fold((sofar, value) => sofar + value ** power, 0));
    expect(Math.abs(found.sum - sum)).toBeLessThanOrEqual(1e-9 * Math.sqrt(squares * all.length));
    expect(Math.abs(found.squares - squares)).toBeLessThanOrEqual(1e-9 * squares);
  });
  fc.assert(property, runs);
});

it('finds the values above a bound', () => {
  const values = new Float32Array(70_001);
  const places = [0, 4095, 4096, 65_536, 70_000];
  for (const place of places) values[place] = 2;
  values[9000] = 1;
  expect(indicesAbove(values, 1)).toEqual(places);
});

it('gives the quantiles of a full sort, with ties and both signs', () => {
  const property = fc.property(arrays(fc.float({ noNaN: true })), fc.nat(1000), (values, thousandths) => {
    const [shares, sorted] = [[0, thousandths / 1000, 1], values.toSorted()];
    expect(quantiles(values, shares)).toEqual(shares.map((share) => sorted[Math.round(share * (values.length - 1))]));
  });
  fc.assert(property, runs);
});
