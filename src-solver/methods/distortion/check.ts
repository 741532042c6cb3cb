// Where the map between two opposite scans is in doubt. Each kind of evidence is 1 where a place is just doubtful.
import type { Check } from '../../contract/check.js';
import { seenInTemplate, smoothed } from '../../doubt/evidence.js';
import { surveyPair } from '../../doubt/survey.js';
import { resizeImage } from '../../image/filter.js';
import { statisticsOf } from '../../image/statistics.js';
import { jacobianOf } from '../../transform/field.js';
import { resample, resampleField } from '../../transform/resample.js';
import { typicalSignal } from './pyramid.js';
import { signalsOf } from './signal.js';

/** |∂b| from which one scan has piled up 2.5 voxels into one, and so no longer tells them apart. */
const PILE_UP = 0.6;
/** The local root mean square of what the corrected scans still differ by, as a share of their signal. */
const DISAGREEMENT = 0.3;
/** Fainter signal counts as this share of the typical. The scalp's fat is shifted by its own frequency, and never agrees. */
const LEAST_COMPARED = 0.3;
/** As a share of typical signal. Where neither scan has more, b is only interpolated from the surroundings. */
const FAINTEST_SIGNAL = 0.08;
/** In tolerances: how far b can be trusted to carry over a gap in the signal. */
const REACH = 1.5;

export const check: Check = async (given, { transform }, monitor) => {
  const { pair } = signalsOf(given);
  const survey = surveyPair(pair);
  const { grid, toleranceMm } = survey;
  const forward = transform.field();
  await monitor.checkpoint?.();
  const warped = resample(pair.template, forward.grid, { field: forward, interpolation: 'linear', background: 'edge' });
  const jacobian = jacobianOf(forward).data;
  const [unit, reference] = [typicalSignal(pair.reference), pair.reference.data];
  const gain = statisticsOf(pair.template.data).sum / statisticsOf(reference).sum;
  const [slopes, fixed, moving] = [0, 1, 2].map(() => new Float32Array(jacobian.length));
  for (let at = 0; at < jacobian.length; at++) {
    // det Dφ = (1 − ∂b) / (1 + ∂b)
    const slope = (1 - jacobian[at]) / (1 + jacobian[at]);
    slopes[at] = Math.abs(slope);
    fixed[at] = (reference[at] * (1 + slope)) / unit;
    moving[at] = (warped.data[at] * (1 - slope)) / (gain * unit);
  }
  monitor.onProgress?.({ stage: 'Checking the map', fraction: 0.5 });
  await monitor.checkpoint?.();

  const [slope, a, b] = [slopes, fixed, moving].map(
    (data) => resizeImage({ grid: forward.grid, data }, grid.size).data,
  );
  const around = (valueAt: (voxel: number) => number, tolerances: number): Float32Array =>
    smoothed(
      grid,
      a.map((_, at) => valueAt(at)),
      tolerances * toleranceMm,
    );
  const misfit = around((at) => (a[at] - b[at]) ** 2, 1);
  const power = around((at) => ((a[at] + b[at]) / 2) ** 2, 1);
  const signal = around((at) => Math.max(a[at], b[at], 0), REACH);
  const seen = seenInTemplate(survey, resampleField(forward, grid));
  const evidence = slope.map((steepness, at) => {
    const disagreement = Math.sqrt(misfit[at] / (power[at] + LEAST_COMPARED ** 2)) / DISAGREEMENT;
    const emptiness = (2 * FAINTEST_SIGNAL) / (FAINTEST_SIGNAL + signal[at]);
    return Math.max(steepness / PILE_UP, disagreement, emptiness, 2 * (1 - seen[at]));
  });
  return { survey, evidence, warnings: [] };
};
