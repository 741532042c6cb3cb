import fc from 'fast-check';
import { expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { drawLabellings } from '../../../../src-solver/workflows/statistics/labellings.js';
import { Moments, contrast } from '../../../../src-solver/workflows/statistics/moments.js';
import { permutationTest } from '../../../../src-solver/workflows/statistics/permutation-test.js';
import { largestGap, python, storeOf } from './support.js';

const SETTINGS = { permutations: 500, seed: 1 };

function noise(seed, inSecond, length, shape = (value, _second, _at) => value) {
  const normal = normalSource(seed);
  return inSecond.map((second) => Array.from({ length }, (_, at) => Math.fround(shape(normal(), second, at))));
}

function groups(first, second) {
  return Array.from({ length: first + second }, (_, subject) => subject >= first);
}

it.each([
  [5, 5],
  [7, 3],
])("matches SciPy's exact test on groups of %i and %i", async (first, second) => {
  const inSecond = groups(first, second);
  const rows = noise(3, inSecond, 37, (value, is, at) => 40 + value + (is ? at / 6 : 0));
  const expected = python(
    `from scipy import stats
rows = np.array(given['rows']); a, b = rows[:given['first']], rows[given['first']:]
welch = lambda a, b: stats.ttest_ind(b, a, equal_var=False).statistic
largest = lambda i, j: np.abs(welch(rows[i.astype(int)], rows[j.astype(int)])).max()
order = np.arange(len(rows))
null = stats.permutation_test((order[:len(a)], order[len(a):]), largest, n_resamples=np.inf).null_distribution
result = dict(t=welch(a, b).tolist(), p=[(null >= abs(t) - 1e-9).mean() for t in welch(a, b)])`,
    { rows, first },
  );
  const test = await permutationTest(storeOf(rows), inSecond, SETTINGS);
  expect(test.exhaustive).toBe(true);
  expect(largestGap(test.p, expected.p)).toBeLessThan(1e-6);
  expect(Math.min(...test.p)).toBeCloseTo(test.smallestPossibleP, 6);
  const moments = [new Moments(37), new Moments(37)];
  rows.forEach((row, subject) => moments[Number(inSecond[subject])].add(Float32Array.from(row)));
  expect(largestGap(contrast(moments[0], moments[1]).t, expected.t)).toBeLessThan(1e-5);
});

it('keeps its false-positive rate over null cohorts', async () => {
  const inSecond = groups(12, 8);
  let alarms = 0;
  for (let seed = 0; seed < 600; seed++) {
    const rows = noise(seed, inSecond, 100, Math.exp);
    const { p } = await permutationTest(storeOf(rows), inSecond, { permutations: 200, seed });
    if (Math.min(...p) <= Math.fround(0.05)) alarms++;
  }
  // The central 99% of Binomial(600, 0.05).
  expect(alarms).toBeGreaterThanOrEqual(17);
  expect(alarms).toBeLessThanOrEqual(45);
});

it('finds effects in every tile, however strong, and none where nothing varies', async () => {
  const inSecond = groups(30, 30);
  const planted = { 5: 3, 9000: -1e3, 20_002: 1e7 };
  const rows = noise(8, inSecond, 20_003, (value, is, at) => (at === 7 ? 0.1 : value + (is ? (planted[at] ?? 0) : 0)));
  const { p } = await permutationTest(storeOf(rows), inSecond, SETTINGS);
  expect([...p.keys()].filter((at) => p[at] < 0.01)).toEqual([5, 9000, 20_002]);
  expect(p[7]).toBe(1);
});

it('draws labellings that start with the true one and hold no subject twice', () => {
  fc.assert(
    fc.property(fc.subarray([0, 1, 2, 3, 4, 5, 6, 7, 8], { minLength: 2 }), fc.nat(), (group, seed) => {
      const { count, members, exhaustive } = drawLabellings(group, 11, 200, seed);
      const drawn = Array.from({ length: count }, (_, k) => members.slice(k * group.length, (k + 1) * group.length));
      expect([...drawn[0]]).toEqual(group);
      expect(drawn.every((one) => new Set(one).size === group.length)).toBe(true);
      expect(exhaustive ? new Set(drawn.map(String)).size : 200).toBe(count);
    }),
  );
});
