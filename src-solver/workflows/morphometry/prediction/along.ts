// Turns the direction among the maps that goes with a variable back into images (Kundu and others, 2018).
import type { Image } from '../../../image/image.js';
import { translationAffine } from '../../../image/matrix.js';
import type { Mass } from '../../../mass/mass.js';
import { pullDensity } from '../../../transform/conserve-mass.js';
import { invertField } from '../../../transform/invert.js';
import { resample } from '../../../transform/resample.js';
import { split } from '../../statistics/group-analysis.js';

/** Displacements, each with its components end to end. */
export interface Direction {
  mean: Float32Array;
  /** What one standard deviation of the variable adds, by the linear model. */
  step: Float32Array;
}

export interface Reference {
  image: Image;
  mass: Mass;
  /** Set if the maps conserve mass: the background mass that they moved too, as a share of bright tissue's. */
  floor?: number;
}

/** In standard deviations of the variable. */
export const FRAMES_ALONG = [-2, -1, 0, 1, 2];

/** The reference, carried by the map that is expected so many standard deviations from the variable's mean. */
export function imageAlong({ image, mass, floor }: Reference, { mean, step }: Direction, deviations: number): Image {
  const { grid } = image;
  const forward = mean.map((value, at) => value + deviations * step[at]);
  const field = invertField(split(grid, forward), grid, translationAffine(grid.size.map(() => 0)));
  if (floor === undefined) return resample(image, grid, { field, interpolation: 'linear', background: 'edge' });
  const level = floor * mass.typical;
  const moved = pullDensity({ grid, data: mass.image.data.map((value) => value + level) }, field, 'linear', level);
  return { grid, data: moved.data.map((value) => mass.zero + mass.sign * Math.max(0, value - level)) };
}
