import { type Grid, indexToWorld, size3, voxelCount } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, composeAffine, determinant } from '../image/matrix.js';
import { kernels } from '../kernels/generated/field.js';
import { type Scope, withScope } from '../kernels/memory.js';
import {
  type ComponentArguments,
  FORM_LENGTH,
  copyComponents,
  linearForms,
  overGrid,
  subtractAffine,
} from './forms.js';
import type { DisplacementField } from './transform.js';

/** One of the linear forms at every voxel. */
export function evaluateForm(
  out: Float32Array,
  grid: Grid,
  forms: Float64Array,
  axis: number,
  inputs: ComponentArguments,
): Float32Array {
  kernels.combine(overGrid(grid, 1), out, grid.size[0], grid.size[1], forms.subarray(axis * FORM_LENGTH), ...inputs);
  return out;
}

/** The field whose components are the linear forms. */
export function fieldFromForms(
  scope: Scope,
  grid: Grid,
  forms: Float64Array,
  inputs: ComponentArguments,
): DisplacementField {
  const out = scope.f32(voxelCount(grid));
  return { grid, components: grid.size.map((_, axis) => evaluateForm(out, grid, forms, axis, inputs).slice()) };
}

/** From a voxel's index to how far the affine map moves that voxel. */
export function affineDisplacement(affine: Affine, grid: Grid): Affine {
  return subtractAffine(composeAffine(affine, indexToWorld(grid)), indexToWorld(grid));
}

/** x ↦ affine(field(x)). */
export function composeAffineAfter(affine: Affine, { grid, components }: DisplacementField): DisplacementField {
  return withScope((scope) => {
    const forms = linearForms(scope, affineDisplacement(affine, grid), affine.matrix);
    return fieldFromForms(scope, grid, forms, copyComponents(scope, components));
  });
}

export function fieldFromAffine(affine: Affine, grid: Grid): DisplacementField {
  return composeAffineAfter(affine, { grid, components: [] });
}

/** det Dφ by central differences, one-sided at the border. */
export function jacobianOf({ grid, components }: DisplacementField): Image {
  const { matrix } = indexToWorld(grid);
  return withScope((scope) => {
    const [out, axes] = [scope.f32(voxelCount(grid)), scope.f32(9)];
    for (const [axis, row] of matrix.entries()) axes.set(row, 3 * axis);
    kernels.jacobian(
      overGrid(grid, 4),
      out,
      ...size3(grid),
      ...copyComponents(scope, components),
      axes,
      determinant(matrix),
    );
    return { grid, data: out.slice() };
  });
}
