// Look-alikes of Examples 5.2 to 5.4 of the thesis, whose own images are unpublished. The formulas are the thesis's,
// on the unit square; the pairs are plain pictures, so their coordinates are pixels.
import { type WorldPoint, createGrid } from '../../src-solver/image/grid.js';
import { type Image, imageFromFunction } from '../../src-solver/image/image.js';
import { type Vector, add, scale, subtract, timesVector } from '../../src-solver/image/matrix.js';
import { coverage, ellipsoidDistance } from './shapes.js';

export interface KnownPair {
  template: Image;
  reference: Image;
  /** The φ that made the pair, in pixels. Divide an error by the size to compare it with the thesis's. */
  trueMap(referencePoint: WorldPoint): WorldPoint;
}

export const DILATION_FACTOR = 1.12;
export const DILATED_RADIUS = 0.33;
export const ROTATION_ANGLE = Math.PI / 20;

const TEMPLATE_CENTRE = [0.45, 0.45];
const REFERENCE_CENTRE = [0.5, 0.5];
const BRIGHTNESS = 200;
const EDGE_PIXELS = 3;

/** All in offsets from the centre of the object. */
interface Example {
  name: string;
  templateRadii: Vector;
  /** φ inside the object, and its determinant there. */
  motion(offset: Vector): Vector;
  jacobian?: number;
  /** Beyond this distance φ is the shift alone. */
  reach?: number;
}

function knownPair(size: number, { name, templateRadii, motion, jacobian = 1, reach = Infinity }: Example): KnownPair {
  const grid = createGrid([size, size]);
  const offsetFrom = (centre: Vector, pixel: WorldPoint): Vector =>
    subtract(scale(add(pixel, [0.5, 0.5]), 1 / size), centre);
  const object = (offset: Vector): number =>
    BRIGHTNESS * coverage(ellipsoidDistance(offset, templateRadii), EDGE_PIXELS / size);
  const template = imageFromFunction(grid, (pixel) => object(offsetFrom(TEMPLATE_CENTRE, pixel)));
  const reference = imageFromFunction(grid, (pixel) => jacobian * object(motion(offsetFrom(REFERENCE_CENTRE, pixel))));
  return {
    template: { ...template, name: `${name}-template` },
    reference: { ...reference, name: `${name}-reference` },
    trueMap(pixel) {
      const offset = offsetFrom(REFERENCE_CENTRE, pixel);
      const moved = Math.hypot(...offset) <= reach ? motion(offset) : offset;
      return subtract(scale(add(moved, TEMPLATE_CENTRE), size), [0.5, 0.5]);
    },
  };
}

/** Example 5.2: a disc on black, shifted by (0.05, 0.05). */
export function shiftPair(size: number = 256): KnownPair {
  return knownPair(size, { name: 'shift', templateRadii: [0.3, 0.3], motion: (offset) => offset });
}

/** Example 5.3: the disc is also dilated by 1.12 to the radius 0.33, and dims so that its mass is conserved. */
export function dilationPair(size: number = 256): KnownPair {
  const radius = DILATED_RADIUS / DILATION_FACTOR;
  return knownPair(size, {
    name: 'dilation',
    templateRadii: [radius, radius],
    motion: (offset) => scale(offset, 1 / DILATION_FACTOR),
    jacobian: DILATION_FACTOR ** -2,
    reach: DILATED_RADIUS,
  });
}

/** Example 5.4: an ellipse is shifted and turned by π/20. The true map turns the whole plane. */
export function rotationPair(size: number = 256): KnownPair {
  const [cos, sin] = [Math.cos(ROTATION_ANGLE), Math.sin(ROTATION_ANGLE)];
  const rotation = [
    [cos, -sin],
    [sin, cos],
  ];
  return knownPair(size, {
    name: 'rotation',
    templateRadii: [0.34, 0.17],
    motion: (offset) => timesVector(rotation, offset),
  });
}
