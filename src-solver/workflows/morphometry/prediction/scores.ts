import { dot, mean } from '../model/variables.js';

/** Pearson's r, or 0 if either side is constant. */
export function correlation(truth: readonly number[], predicted: readonly number[]): number {
  const [a, b] = [truth, predicted].map((values) => {
    const centre = mean(values.map((value) => value - values[0]));
    return values.map((value) => value - values[0] - centre);
  });
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) || 0;
}

/** The area under the ROC curve: the chance that a scan with the higher of two values has the higher prediction. */
export function areaUnderCurve(truth: readonly number[], predicted: readonly number[]): number {
  const highest = Math.max(...truth);
  const [high, low] = [true, false].map((side) => predicted.filter((_, scan) => (truth[scan] === highest) === side));
  let wins = 0;
  for (const a of high) for (const b of low) wins += (1 + Math.sign(a - b)) / 2;
  return low.length > 0 ? wins / (high.length * low.length) : 0.5;
}

/** The central 95%. */
export function intervalOf(samples: readonly number[]): [number, number] {
  const sorted = samples.toSorted((a, b) => a - b);
  const tail = Math.floor(0.025 * sorted.length);
  return [sorted[tail], sorted[sorted.length - 1 - tail]];
}
