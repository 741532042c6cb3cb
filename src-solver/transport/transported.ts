import type { Image } from '../image/image.js';
import { determinant } from '../image/matrix.js';
import { resample } from '../transform/resample.js';
import type { Transform } from '../transform/transform.js';
import type { Masses } from './masses.js';

/**
 * The template's mass pulled back through the map, ρ(φ(x)) · det Dφ(x), in the reference's units. The floor moves with
 * the mass, as it did in the solve, and is then taken off again.
 */
export function transportedImage(masses: Masses, floor: number, transform: Transform, jacobian: Image): Image {
  const { forward, global } = transform;
  const background = masses.density.template === 'raw' ? 'edge' : 0;
  const { data } = resample(masses.template.image, forward.grid, {
    field: forward,
    interpolation: 'linear',
    background,
  });
  const { zero, sign } = masses.reference;
  const templateFloor = floor / Math.abs(determinant(global.matrix));
  for (let index = 0; index < data.length; index++) {
    data[index] = zero + sign * ((data[index] / masses.ratio + templateFloor) * jacobian.data[index] - floor);
  }
  return { grid: forward.grid, data };
}
