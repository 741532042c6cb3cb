import { median } from '../../numerics/median.js';

/** Iglewicz and Hoaglin's limit for the modified z-score. */
const LIMIT = 3.5;
const LEAST_SUBJECTS = 5;
/** Makes the median absolute deviation of a normal distribution its standard deviation. */
const NORMAL_SCALE = 1.4826;

/**
 * Which values lie far from the median, by a measure of spread that outliers do not widen.
 * @param leastSpread The difference that means nothing, however closely the other values happen to agree.
 */
export function findOutliers(values: readonly number[], leastSpread: (median: number) => number): boolean[] {
  if (values.length < LEAST_SUBJECTS) return values.map(() => false);
  const centre = median(values);
  const distances = values.map((value) => Math.abs(value - centre));
  const spread = Math.max(NORMAL_SCALE * median(distances), leastSpread(centre));
  return distances.map((distance) => distance > LIMIT * spread);
}
