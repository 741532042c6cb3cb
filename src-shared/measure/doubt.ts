// Whether a region, a label or a landmark lies where the map is in doubt.
import { DOUBTFUL } from '../../src-solver/doubt/description.js';
import { registrationOf } from '../view/scene/motion.js';
import { formatPercent } from '../view/numbers.js';
import { type PointMap, type Sampler, linearSampler, pullBack } from '../view/sampling/sampling.js';
import type { Study } from '../view/study.js';

/** Less of a region than this in doubt is not worth a mark. */
const NOTABLE_SHARE = 0.05;

/** 1 in doubt and 0 elsewhere, at a point that `toReference` takes to the reference. None for a map that was not checked. */
export function doubtSampler(study: Study, toReference?: PointMap): Sampler | undefined {
  const doubt = registrationOf(study).doubt?.();
  if (!doubt) return undefined;
  const sample = toReference ? pullBack(linearSampler(doubt), toReference) : linearSampler(doubt);
  return (x, y, z) => (sample(x, y, z) >= DOUBTFUL ? 1 : 0);
}

/** For a table's cell: empty unless a notable share is in doubt. */
export function doubtText(share: number | undefined): string {
  if (share === undefined || share < NOTABLE_SHARE) return '';
  return share > 0.995 ? 'Yes' : formatPercent(share);
}
