import type { Image } from '../../src-solver/image/image.js';
import { type Sampler, forEachVoxel, nearestSampler, pullBack } from '../view/sampling.js';
import type { Study } from '../view/study.js';
import { labelsIn } from './labels.js';
import type { Overlap } from './measurements.js';
import { mapFrom } from './size-change.js';

/** 2·|A ∩ B| / (|A| + |B|) for each label, counted on the grid of the fixed labels. */
function dice(labels: readonly number[], fixed: Image, moving: Sampler): number[] {
  const counts = new Map(labels.map((label) => [label, { shared: 0, total: 0 }]));
  forEachVoxel(fixed.grid, (at, x, y, z) => {
    const [own, other] = [counts.get(fixed.data[at]), counts.get(moving(x, y, z))];
    if (own) own.total++;
    if (other) other.total++;
    if (own && own === other) own.shared++;
  });
  return Array.from(counts.values(), ({ shared, total }) => (total > 0 ? (2 * shared) / total : 0));
}

function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Dice within the reference's field of view: as the images lie, and with the template's labels pulled through φ. */
export function diceOverlap(study: Study, templateLabels: Image, referenceLabels: Image): Overlap {
  const found = [...labelsIn(study, templateLabels, 'template'), ...labelsIn(study, referenceLabels, 'reference')];
  const labels = [...new Set(found)].sort((a, b) => a - b);
  const moving = nearestSampler(templateLabels, 0);
  const before = dice(labels, referenceLabels, moving);
  const after = dice(labels, referenceLabels, pullBack(moving, mapFrom(study, 'reference')));
  const rows = labels.map((label, at) => ({ label, before: before[at], after: after[at] }));
  return { rows, meanBefore: mean(before), meanAfter: mean(after) };
}
