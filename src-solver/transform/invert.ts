// Inverts φ as `mapPoint` evaluates it. With the global part taken out and in the field's voxels, φ is x ↦ x + r(x),
// where r is constant outside the grid; the kernels solve that by Newton's method.
import { type Grid, type WorldPoint, indexToWorld, size3, voxelCount, worldToIndex } from '../image/grid.js';
import { type Affine, applyAffine, composeAffine, identity, invertAffine } from '../image/matrix.js';
import { kernels } from '../kernels/generated/field.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import { lazy } from '../lazy.js';
import { affineDisplacement, fieldFromForms } from './field.js';
import { componentArguments, copyComponents, linearForms, overGrid, rowScratch, subtractAffine } from './forms.js';
import type { DisplacementField, Transform } from './transform.js';

const FIELD_TOLERANCE_VOXELS = 5e-3;
const POINT_TOLERANCE_VOXELS = 1e-4;

/** From a point of the template to the voxel position that the global part alone takes there. */
function globalSource(grid: Grid, global: Affine): Affine {
  return composeAffine(worldToIndex(grid), invertAffine(global));
}

function voxelOffsets(scope: Scope, { grid, components }: DisplacementField, global: Affine): Float32Array {
  const offsets = scope.f32(4 * voxelCount(grid));
  const toSource = globalSource(grid, global);
  const unmoved = { matrix: identity(grid.size.length), offset: grid.size.map(() => 0) };
  withScope((inner) => {
    const forms = linearForms(
      inner,
      subtractAffine(composeAffine(toSource, indexToWorld(grid)), unmoved),
      toSource.matrix,
    );
    const inputs = copyComponents(inner, components);
    kernels.interleave(
      overGrid(grid, 4),
      offsets,
      grid.size[0],
      grid.size[1],
      forms,
      ...inputs,
      rowScratch(inner, grid),
    );
  });
  return offsets;
}

/** φ⁻¹ at every voxel of the target grid. Where φ folds, it is one of the points that φ takes there. */
export function invertField(field: DisplacementField, targetGrid: Grid, global: Affine): DisplacementField {
  return withScope((scope) => {
    const offsets = voxelOffsets(scope, field, global);
    const solved = componentArguments(targetGrid.size.map(() => scope.f32(voxelCount(targetGrid))));
    kernels.invertGrid(
      overGrid(targetGrid, 50),
      offsets,
      ...size3(field.grid),
      FIELD_TOLERANCE_VOXELS,
      targetGrid.size[0],
      targetGrid.size[1],
      linearForms(scope, composeAffine(globalSource(field.grid, global), indexToWorld(targetGrid))),
      ...solved,
    );
    const forms = linearForms(
      scope,
      affineDisplacement(invertAffine(global), targetGrid),
      indexToWorld(field.grid).matrix,
    );
    return fieldFromForms(scope, targetGrid, forms, solved);
  });
}

/** φ⁻¹ at any points. Unlike interpolation in the inverse field, this stays exact where φ compresses strongly. */
export function invertPoints(field: DisplacementField, points: readonly WorldPoint[], global: Affine): WorldPoint[] {
  const [toSource, toWorld] = [globalSource(field.grid, global), indexToWorld(field.grid)];
  return withScope((scope) => {
    const solved = scope.f64(3 * points.length);
    for (const [row, point] of points.entries()) solved.set(applyAffine(toSource, point), 3 * row);
    const offsets = voxelOffsets(scope, field, global);
    kernels.invertPoints(overRows(points.length, 300), offsets, ...size3(field.grid), POINT_TOLERANCE_VOXELS, solved);
    return points.map((_, row) => applyAffine(toWorld, [...solved.subarray(3 * row, 3 * row + 3)]));
  });
}

export function createTransform(forward: DisplacementField, templateGrid: Grid, global: Affine): Transform {
  return { forward, global, inverse: lazy(() => invertField(forward, templateGrid, global)) };
}
