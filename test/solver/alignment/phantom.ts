import { normalSource } from '../../../bench/random.js';
import { type Grid, type WorldPoint, gridCentre } from '../../../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../../../src-solver/image/image.js';
import { subtract } from '../../../src-solver/image/matrix.js';

export type Subject = (point: WorldPoint) => number;

/** Soft-edged balls of many sizes and values, without symmetry, within about `radius` of the origin. */
export function balls(dimensions: number, radius: number, seed: number): Subject {
  const normal = normalSource(seed);
  const all = Array.from({ length: 16 * dimensions - 8 }, () => ({
    centre: Array.from({ length: 3 }, (_, axis) => (axis < dimensions ? 0.7 * radius * Math.tanh(normal()) : 0)),
    size: 0.18 * radius * Math.exp(0.3 * normal()),
    value: 0.5 + Math.abs(normal()),
  }));
  const edge = 0.1 * radius;
  return ([x, y, z = 0]) => {
    let sum = 0;
    for (const { centre, size, value } of all) {
      const depth = size - Math.sqrt((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - centre[2]) ** 2);
      const inside = Math.min(1, Math.max(0, 0.5 + depth / edge));
      sum += value * inside * inside * (3 - 2 * inside);
    }
    return sum;
  };
}

/** The same grid with its centre at the origin. */
export function centred(grid: Grid): Grid {
  return { ...grid, origin: subtract(grid.origin, gridCentre(grid)) };
}

/** subject(map(x)), from the formula, so that no interpolation of ours is part of the answer. */
export function imageOf(
  subject: Subject,
  grid: Grid,
  map: (point: WorldPoint) => WorldPoint = (point) => point,
): Image {
  return imageFromFunction(grid, (point) => subject(map(point)));
}

/** Another contrast: brightness rises and falls again with the value. */
export function recoloured(image: Image): Image {
  return { ...image, data: image.data.map((value) => Math.cos(1.3 * value)) };
}

/** Texture everywhere, of mean 10 and deviation 1, that never repeats. Its waves are about `wavelength` long. */
export function texture(wavelength: number, seed: number): Subject {
  const normal = normalSource(seed);
  const waves = Array.from({ length: 32 }, () => {
    const heading = [normal(), normal(), normal()];
    const rate = (2 * Math.PI * Math.exp(0.5 * normal())) / (wavelength * Math.hypot(...heading));
    return [...heading.map((along) => rate * along), 100 * normal()];
  });
  return ([x, y, z = 0]) => {
    let sum = 0;
    for (const wave of waves) sum += Math.sin(wave[0] * x + wave[1] * y + wave[2] * z + wave[3]);
    return 10 + sum / 4;
  };
}
