import { indexToWorld, size3 } from '../../image/grid.js';
import { type Affine, applyAffine, invertAffine, subtract, timesVector } from '../../image/matrix.js';
import type { DisplacementField } from '../../transform/transform.js';

/**
 * global⁻¹(φ(x)) − x, with its components end to end: the displacement that remains once the subject is moved back to
 * the reference's pose. It does not depend on how the subject lay in the scanner.
 */
export function deformationOf({ grid, components }: DisplacementField, global: Affine): Float32Array {
  const [width, height, depth] = size3(grid);
  const count = components[0].length;
  const [toWorld, back] = [indexToWorld(grid), invertAffine(global)];
  const step = toWorld.matrix.map((row) => row[0]);
  const drift = subtract(timesVector(back.matrix, step), step);
  const result = new Float32Array(count * components.length);
  for (let row = 0; row < height * depth; row++) {
    const first = applyAffine(toWorld, [0, row % height, Math.floor(row / height)]);
    subtract(applyAffine(back, first), first).forEach((start, axis) => {
      const weights = back.matrix[axis];
      for (let x = 0, at = row * width; x < width; x++, at++) {
        let sum = start + x * drift[axis];
        for (let other = 0; other < weights.length; other++) sum += weights[other] * components[other][at];
        result[axis * count + at] = sum;
      }
    });
  }
  return result;
}
