// A quick fit along each axis of a small copy of the pair: which axis explains their difference, and does any?
import type { Grid } from '../../image/grid.js';
import { type Affine, product } from '../../image/matrix.js';
import { withScopeAsync } from '../../kernels/memory.js';
import type { Monitor } from '../../contract/registration.js';
import { Level } from './level.js';
import { LineLayout, wholeVectors } from './lines.js';
import { type Scans, inLines, resizeScans } from './pyramid.js';
import { surveyLevel } from './solve.js';

/** By the number of dimensions. */
const MOST_VOXELS: Record<number, number> = { 2: 2500, 3: 25_000 };
/** No scanner encodes phase in fewer steps. */
export const SHORTEST_ENCODING = 8;

/**
 * Standard deviations of b, in voxels. Above `plain` the scans are distorted. Above `slight` they are if b also leaves
 * less than `EXPLAINED` of what a rigid movement leaves. Slices vary in brightness, which passes for a slight shift along k.
 */
const DEVIATION = { plain: 0.3, slight: [0.04, 0.04, 0.15] };
const EXPLAINED = 0.4;

/** A k with less than this share of the longest axis's voxels counts slices, and is tried only if it is named. */
const FEWEST_ALONG_K = 0.4;

export interface Trial {
  axis: number;
  /** What the fit leaves. */
  energy: number;
  /** Of b over the tissue, in the images' own voxels. */
  mean: number;
  /** Whether the scans differ by more than two with the same encoding would. */
  isDistorted: boolean;
}

/** No axis then needs padding, which would make the energies differ. */
function smallSize({ size, spacing }: Grid): number[] {
  const sizeAt = (step: number): number[] =>
    size.map((length, axis) => {
      const wanted = Math.max(SHORTEST_ENCODING, Math.round((length * spacing[axis]) / step));
      return wholeVectors(Math.min(length, wanted));
    });
  let step = Math.min(...spacing);
  while (product(sizeAt(step)) > MOST_VOXELS[size.length]) step *= 1.05;
  return sizeAt(step);
}

/** The best first. `units` is as for `inLines`. */
export async function surveyAxes(
  scans: Scans,
  units: Record<'template' | 'reference', number>,
  { movement, axis: named }: { movement?: Affine; axis?: number },
  monitor: Monitor,
): Promise<Trial[]> {
  const { size } = scans.reference.grid;
  const small = resizeScans(scans, smallSize(scans.reference.grid));
  const trials: Trial[] = [];
  for (const axis of size.keys()) {
    const countsSlices = axis === 2 && named !== 2 && size[2] < FEWEST_ALONG_K * Math.max(...size);
    if (size[axis] < SHORTEST_ENCODING || countsSlices) continue;
    const layout = new LineLayout(small.reference.grid, axis);
    await withScopeAsync(async (scope) => {
      const start = movement && layout.affineToLines(movement);
      const level = new Level(scope, inLines(small, layout, units), start, async () => monitor.checkpoint?.());
      await surveyLevel(level);
      const [{ shift }, energy] = [level.fit, level.score()];
      const mean = level.meanOverTissue((at) => shift[at]);
      const scale = size[axis] / layout.grid.size[1];
      const deviation = scale * Math.sqrt(level.meanOverTissue((at) => (shift[at] - mean) ** 2));
      level.fit.moveTo(shift.map(() => mean));
      const least = energy < EXPLAINED * level.score() ? DEVIATION.slight[axis] : DEVIATION.plain;
      trials.push({ axis, energy, mean: scale * mean, isDistorted: deviation > least });
    });
  }
  return trials.toSorted((a, b) => Number(b.isDistorted) - Number(a.isDistorted) || a.energy - b.energy);
}
