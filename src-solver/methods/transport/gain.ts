// What unbalanced transport gained and lost, on the reference's grid.
import type { Image } from '../../image/image.js';
import { type Mass, measureMass } from '../../mass/mass.js';
import type { ImagePair } from '../../contract/registration.js';
import { resample } from '../../transform/resample.js';

/**
 * `gain` is the solver's, on its box and in units of the typical density. The solver reads both images slightly
 * smoothed. The finest detail is therefore added here, as much as a wave of two voxels would be left by a transport of
 * this reach: all of it as the reach goes to 0, and next to none from a few voxels up.
 */
export function changeLater(
  { reference, referenceMask }: ImagePair,
  { kind, typical, zero, sign }: Mass,
  gain: Image,
  reachMm: number,
  transported: () => Image,
): () => Image {
  return () => {
    const { grid, data } = resample(gain, reference.grid, { interpolation: 'linear', background: 'edge' });
    const [mass, moved] = [measureMass(reference, { kind, zero, sign }, referenceMask).image.data, transported().data];
    const detail = 1 / (1 + ((2 * reachMm) / Math.min(...grid.spacing)) ** 2);
    for (let at = 0; at < data.length; at++)
      data[at] = (1 - detail) * typical * data[at] + detail * (mass[at] - sign * (moved[at] - zero));
    return { grid, data };
  };
}
