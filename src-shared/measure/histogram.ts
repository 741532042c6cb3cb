import { muSampler, registrationOf } from '../view/scene/motion.js';
import { roundUp } from '../view/numbers.js';
import { quantile, survey } from '../view/sampling/ranges.js';
import { linearSampler } from '../view/sampling/sampling.js';
import type { Study } from '../view/study.js';
import { massOf } from '../view/scene/units.js';
import type { Histogram, Weighting } from './measurements.js';

/** Odd, so that "no change" has a bin of its own. */
const BINS = 41;
const SMALLEST_LIMIT = 0.05;
/** Voxels with less than this share of a typical voxel's mass do not widen the range. */
const NEGLIGIBLE_MASS = 0.05;

function limitOf(study: Study, weighting: Weighting): number {
  const jacobian = registrationOf(study).transform.jacobian();
  const mu = muSampler(jacobian);
  const mass = weighting === 'mass' ? linearSampler(massOf(study, 'reference')) : (): number => 1;
  const least = NEGLIGIBLE_MASS * quantile(survey(jacobian.grid, mass), 0.99);
  const sizes = survey(jacobian.grid, (x, y, z) => (mass(x, y, z) > least ? Math.abs(mu(x, y, z)) : NaN));
  return roundUp(Math.max(SMALLEST_LIMIT, quantile(sizes, 0.995)));
}

/** The distribution of μ over the whole reference. */
export function muHistogram(study: Study, weighting: Weighting = 'mass'): Histogram {
  const { data } = registrationOf(study).transform.jacobian();
  const weights = weighting === 'mass' ? massOf(study, 'reference').data : undefined;
  const limit = limitOf(study, weighting);
  const width = (2 * limit) / BINS;
  const counts = new Float64Array(BINS);
  let unfolded = 0;
  let folded = 0;
  let sum = 0;
  let squares = 0;
  for (let at = 0; at < data.length; at++) {
    const weight = weights ? weights[at] : 1;
    if (weight === 0) continue;
    if (data[at] <= 0) {
      folded += weight;
      continue;
    }
    const mu = Math.log10(data[at]);
    counts[Math.min(BINS - 1, Math.max(0, Math.floor((mu + limit) / width)))] += weight;
    unfolded += weight;
    sum += weight * mu;
    squares += weight * mu * mu;
  }
  const [total, mean] = [unfolded + folded || 1, sum / (unfolded || 1)];
  return {
    bins: Array.from(counts, (count, bin) => ({
      from: bin * width - limit,
      to: (bin + 1) * width - limit,
      share: count / total,
    })),
    mean,
    deviation: Math.sqrt(Math.max(0, squares / (unfolded || 1) - mean * mean)),
    foldedShare: folded / total,
  };
}
