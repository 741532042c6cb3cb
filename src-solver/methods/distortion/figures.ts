// How well b does its job, as docs/distortion.md defines the figures.
import type { Image } from '../../image/image.js';
import { quantile } from '../../image/quantiles.js';
import type { ImagePair } from '../../contract/registration.js';
import { derivative } from './lines.js';

/** The head is where the sum of the scans is above this quantile. */
const HEAD_QUANTILE = 0.6;

/** Σ (reference − template / gain)², over the voxels where `counts` is not zero. */
export function disagreement(template: Image, reference: Image, gain: number, counts: Float32Array): number {
  const [moving, fixed] = [template.data, reference.data];
  let sum = 0;
  for (let at = 0; at < fixed.length; at++) if (counts[at]) sum += (fixed[at] - moving[at] / gain) ** 2;
  return sum;
}

/** Over the head: the root mean square of |∇b|, and the largest |b|. */
export function shiftFigures(
  shift: Image,
  { template, reference }: ImagePair,
  gain: number,
): { roughness: number; largestShift: number } {
  const both = new Float32Array(shift.data.length);
  for (let at = 0; at < both.length; at++) both[at] = reference.data[at] + template.data[at] / gain;
  const least = quantile(both, HEAD_QUANTILE);
  let [squares, count, largestShift] = [0, 0, 0];
  for (const axis of shift.grid.size.keys()) {
    const slopes = derivative(shift, axis);
    for (let at = 0; at < both.length; at++) if (both[at] > least) squares += slopes[at] ** 2;
  }
  for (let at = 0; at < both.length; at++) {
    if (both[at] <= least) continue;
    count++;
    largestShift = Math.max(largestShift, Math.abs(shift.data[at]));
  }
  return { roughness: Math.sqrt(squares / Math.max(1, count)), largestShift };
}
