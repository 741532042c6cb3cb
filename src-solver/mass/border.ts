import { product } from '../image/matrix.js';
import type { Image } from '../image/image.js';

/** The voxels that have this index along an axis. */
export function face({ grid, data }: Image, axis: number, index: number): Float32Array {
  const inner = product(grid.size.slice(0, axis));
  const values = new Float32Array(data.length / grid.size[axis]);
  for (let at = 0, from = index * inner; at < values.length; from += inner * (grid.size[axis] - 1)) {
    for (let count = 0; count < inner; count++) values[at++] = data[from++];
  }
  return values;
}

export function outerFaces(image: Image, axis: number): [Float32Array, Float32Array] {
  return [face(image, axis, 0), face(image, axis, image.grid.size[axis] - 1)];
}

export function borderValues(image: Image): Float32Array {
  const faces = image.grid.size.flatMap((_, axis) => outerFaces(image, axis));
  const values = new Float32Array(faces.reduce((sum, { length }) => sum + length, 0));
  faces.reduce((at, part) => {
    values.set(part, at);
    return at + part.length;
  }, 0);
  return values;
}

function meanGap(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let index = 0; index < a.length; index++) sum += Math.abs(a[index] - b[index]);
  return sum / a.length;
}

/** The share of a face that is denser than this, in whichever has most. */
export function tissueOnBorder(faces: Float32Array[], density: number): number {
  const shareOf = (values: Float32Array): number =>
    values.reduce((count, value) => count + Number(value > density), 0) / values.length;
  return Math.max(...faces.map(shareOf));
}

/** Whether the two ends of an axis differ by more than neighbouring voxels do. Tissue has about the density `typical`. */
export function breaksPeriod(mass: Image, axis: number, typical: number): boolean {
  const [first, last] = outerFaces(mass, axis);
  const inwards = meanGap(first, face(mass, axis, 1)) + meanGap(last, face(mass, axis, mass.grid.size[axis] - 2));
  return meanGap(first, last) > inwards + 1e-4 * typical;
}
