import { type Grid, indexToWorld, voxelCount } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, composeAffine, determinant } from '../image/matrix.js';
import { type Slab, type SlabReader, assemble, partOf, slabOf } from '../image/slabs.js';
import { statisticsOf } from '../image/statistics.js';
import { kernels } from '../kernels/generated/field.js';
import type { Scope } from '../kernels/memory.js';
import {
  type ComponentArguments,
  FORM_LENGTH,
  componentArguments,
  linearForms,
  overGrid,
  subtractAffine,
  sidesOf,
} from './forms.js';
import { openFieldSlabs } from './resample.js';
import type { DisplacementField } from './transform.js';

/** One of the linear forms at every voxel. */
export function evaluateForm(
  out: Float32Array,
  grid: Grid,
  forms: Float64Array,
  axis: number,
  inputs: ComponentArguments,
): Float32Array {
  kernels.combine(overGrid(grid, 1), {
    out,
    width: grid.size[0],
    height: grid.size[1],
    form: forms.subarray(axis * FORM_LENGTH),
    ...inputs,
  });
  return out;
}

/** One array for each of the grid's axes, in the scope. */
export function evaluateForms(
  scope: Scope,
  grid: Grid,
  forms: Float64Array,
  inputs: ComponentArguments,
): Float32Array[] {
  return grid.size.map((_, axis) => evaluateForm(scope.f32(voxelCount(grid)), grid, forms, axis, inputs));
}

/** From a voxel's index to how far the affine map moves that voxel. */
export function affineDisplacement(affine: Affine, grid: Grid): Affine {
  return subtractAffine(composeAffine(affine, indexToWorld(grid)), indexToWorld(grid));
}

/** x ↦ affine(field(x)). */
export function composeAffineAfter(affine: Affine, field: DisplacementField): DisplacementField {
  const components = assemble(field.grid, field.grid.size.length, (owner) => {
    const readField = openFieldSlabs(owner, field);
    return (scope, slab) => {
      const forms = linearForms(scope, affineDisplacement(affine, slab.grid), affine.matrix);
      return evaluateForms(scope, slab.grid, forms, componentArguments(readField(scope, slab)));
    };
  });
  return { grid: field.grid, components };
}

export function openAffineField(affine: Affine): SlabReader {
  return (scope, { grid }) =>
    evaluateForms(scope, grid, linearForms(scope, affineDisplacement(affine, grid)), componentArguments([]));
}

export function fieldFromAffine(affine: Affine, grid: Grid): DisplacementField {
  return { grid, components: assemble(grid, grid.size.length, () => openAffineField(affine)) };
}

/** The volume ratio on a slab and then the slab's components, all from one reading of the field. */
export function jacobianOnSlab(
  scope: Scope,
  whole: Grid,
  readField: SlabReader,
  slab: Slab,
  mirrors: boolean = false,
): Float32Array[] {
  const wider = slabOf(whole, slab.layer - 1, slab.layer + slab.grid.size.at(-1)! + 1);
  const { grid } = wider;
  const { matrix } = indexToWorld(grid);
  const [out, axes, components] = [scope.f32(voxelCount(grid)), scope.f32(9), readField(scope, wider)];
  for (const [axis, row] of matrix.entries()) axes.set(row, 3 * axis);
  const inputs = componentArguments(components);
  kernels.jacobian(overGrid(grid, 4), {
    out,
    ...sidesOf(grid),
    ...inputs,
    axes,
    volume: (mirrors ? -1 : 1) * determinant(matrix),
  });
  return [out, ...components].map((values) => partOf(values, { ...slab, layer: slab.layer - wider.layer }));
}

/**
 * The volume ratio, by central differences that are one-sided at the border. It is det Dφ, or −det Dφ where the map
 * as a whole mirrors, so that only a fold is negative. The global part says whether it does, or else the total volume.
 */
export function jacobianOf(field: DisplacementField, global?: Affine): Image {
  const [data] = assemble(field.grid, 1, (owner) => {
    const readField = openFieldSlabs(owner, field);
    return (scope, slab) => jacobianOnSlab(scope, field.grid, readField, slab).slice(0, 1);
  });
  const signedVolume = global ? determinant(global.matrix) : statisticsOf(data).sum;
  if (signedVolume < 0) for (let at = 0; at < data.length; at++) data[at] = -data[at];
  return { grid: field.grid, data };
}
