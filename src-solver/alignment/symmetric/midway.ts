// The map midway between a map F and the inverse of a map B that was fitted the other way: F ∘ (B ∘ F)^(−1/2).
// Swapping F and B gives its inverse. Denman and Beavers' iteration for the square root reaches it by averaging each
// map with the other's inverse, both at once, so neither is favoured at any step.
import { type Affine, add, invertAffine, scale } from '../../image/matrix.js';
import { invertField } from '../../transform/invert.js';
import type { DisplacementField } from '../../transform/transform.js';

/** Each round squares the error, so this takes even a large one down to rounding. */
const MATRIX_ROUNDS = 10;

function meanAffine(a: Affine, b: Affine): Affine {
  return {
    matrix: a.matrix.map((row, index) => scale(add(row, b.matrix[index]), 0.5)),
    offset: scale(add(a.offset, b.offset), 0.5),
  };
}

/** It is rigid if both maps are. */
export function midwayAffine(ahead: Affine, back: Affine): Affine {
  for (let round = 0; round < MATRIX_ROUNDS; round++)
    [ahead, back] = [meanAffine(ahead, invertAffine(back)), meanAffine(back, invertAffine(ahead))];
  return ahead;
}

/** A field, and the affine map that it goes on as beyond its grid. */
export interface FieldMap {
  field: DisplacementField;
  global: Affine;
}

/** The mean of one map and the other's inverse. */
function meanWithInverse(own: FieldMap, other: FieldMap): FieldMap {
  const field = invertField(other.field, own.field.grid, other.global);
  for (const [axis, values] of field.components.entries()) {
    const given = own.field.components[axis];
    for (let at = 0; at < values.length; at++) values[at] = (values[at] + given[at]) / 2;
  }
  return { field, global: midwayAffine(own.global, other.global) };
}

export async function midwayField(
  ahead: FieldMap,
  back: FieldMap,
  rounds: number,
  checkpoint?: () => Promise<void>,
): Promise<FieldMap> {
  for (let round = 1; round < rounds; round++) {
    [ahead, back] = [meanWithInverse(ahead, back), meanWithInverse(back, ahead)];
    await checkpoint?.();
  }
  return meanWithInverse(ahead, back);
}
