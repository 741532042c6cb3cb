import { expect, it } from 'vitest';
import { normalSource } from '../../../../bench/random.js';
import { findModes } from '../../../../src-solver/workflows/statistics/modes.js';
import { findOutliers } from '../../../../src-solver/workflows/statistics/outliers.js';
import { largestGap, python, storeOf } from './support.js';

it("matches NumPy's singular value decomposition of the weighted rows, over several tiles", async () => {
  const normal = normalSource(5);
  const [subjects, voxels] = [40, 7001];
  const weights = Float32Array.from({ length: voxels }, (_, at) => (2 * at) / (voxels * (voxels - 1)));
  const rows = Array.from({ length: subjects }, () => {
    const [a, b, c] = [5 * normal(), 2 * normal(), normal()];
    const value = (at) => 100 + a * Math.sin(at / 900) + b * Math.cos(at / 70) + c * (at % 3) + 0.1 * normal();
    return Array.from({ length: 2 * voxels }, (_, at) => Math.round(64 * value(at)) / 64);
  });
  const expected = python(
    `x = np.array(given['rows']); x -= x.mean(0)
u, s, _ = np.linalg.svd(x * np.sqrt(np.tile(given['weights'], 2)), full_matrices=False)
u *= np.sign(u[np.abs(u).argmax(0), np.arange(len(s))])
result = [dict(scores=(u[:, k] * s[k]).tolist(), share=s[k] ** 2 / (s ** 2).sum(),
               shape=(u[:, k] @ x / np.sqrt(len(x) - 1)).tolist()) for k in range(3)]`,
    { rows, weights: [...weights] },
  );
  const modes = await findModes(storeOf(rows), weights, 3);
  expect(modes).toHaveLength(3);
  for (const [k, mode] of modes.entries()) {
    expect(mode.varianceShare).toBeCloseTo(expected[k].share, 5);
    expect(largestGap(mode.scores, expected[k].scores)).toBeLessThan(1e-3);
    expect(largestGap(mode.shape, expected[k].shape)).toBeLessThan(1e-3);
  }
});

it('reports no more modes than the subjects span', async () => {
  const weights = new Float32Array(2).fill(0.5);
  const alongOneLine = [1, 2, 4, 8].map((amount) => [amount, -2 * amount]);
  expect(await findModes(storeOf(alongOneLine), weights, 5)).toHaveLength(1);
  expect(await findModes(storeOf([1, 2, 3].map(() => [0.1, 0.7])), weights, 5)).toEqual([]);
});

it('flags outliers that would mask each other in a standard deviation, but not rounding', () => {
  expect(findOutliers([1, 1.2, 0.9, 1.1, 0.8, 30, 31], () => 0).map(Number)).toEqual([0, 0, 0, 0, 0, 1, 1]);
  expect(findOutliers([1, 1, 1, 1, 1, 1.0001], () => 0.01)).not.toContain(true);
});
