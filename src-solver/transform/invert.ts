// Inverts φ as `mapPoint` evaluates it. With the global part taken out and in the field's voxels, φ is x ↦ x + r(x),
// where r is constant outside the grid; the kernels solve that by Newton's method.
import { type Grid, type WorldPoint, indexToWorld, voxelCount, worldToIndex } from '../image/grid.js';
import { type Affine, applyAffine, composeAffine, invertAffine, translationAffine } from '../image/matrix.js';
import { type SlabReader, assemble, layerVoxels, plainReader, slabsOf } from '../image/slabs.js';
import { kernels } from '../kernels/generated/field.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { overRows } from '../kernels/runtime.js';
import { lazy } from '../support/lazy.js';
import { fieldChain } from './chain.js';
import { affineDisplacement, evaluateForms, jacobianOf } from './field.js';
import { componentArguments, linearForms, overGrid, rowScratch, subtractAffine, sourceSides } from './forms.js';
import type { DisplacementField, Transform } from './transform.js';

const FIELD_TOLERANCE_VOXELS = 5e-3;
const POINT_TOLERANCE_VOXELS = 1e-4;

/** From a point of the template to the voxel position that the global part alone takes there. */
function globalSource(grid: Grid, global: Affine): Affine {
  return composeAffine(worldToIndex(grid), invertAffine(global));
}

function voxelOffsets(scope: Scope, { grid: whole, components }: DisplacementField, global: Affine): Float32Array {
  const offsets = scope.f32(4 * voxelCount(whole));
  const toSource = globalSource(whole, global);
  for (const slab of slabsOf(whole)) {
    const { grid, layer } = slab;
    const unmoved = translationAffine(grid.size.map(() => 0).with(-1, layer));
    const ofIndex = subtractAffine(composeAffine(toSource, indexToWorld(grid)), unmoved);
    withScope((inner) =>
      kernels.interleave(overGrid(grid, 4), {
        out: offsets.subarray(4 * layer * layerVoxels(grid)),
        width: grid.size[0],
        height: grid.size[1],
        forms: linearForms(inner, ofIndex, toSource.matrix),
        ...componentArguments(plainReader(components)(inner, slab)),
        scratch: rowScratch(inner, grid),
      }),
    );
  }
  return offsets;
}

/** φ⁻¹ on the slabs of any grid. Where φ folds, it is one of the points that φ takes there. */
export function openInverse(owner: Scope, field: DisplacementField, global: Affine): SlabReader {
  const offsets = voxelOffsets(owner, field, global);
  return (scope, { grid }) => {
    const solved = grid.size.map(() => scope.f32(voxelCount(grid)));
    const [ux, uy, uz] = solved;
    kernels.invertGrid(overGrid(grid, 50), {
      offsets,
      ...sourceSides(field.grid),
      tolerance: FIELD_TOLERANCE_VOXELS,
      width: grid.size[0],
      height: grid.size[1],
      forms: linearForms(scope, composeAffine(globalSource(field.grid, global), indexToWorld(grid))),
      ux,
      uy,
      uz,
    });
    const forms = linearForms(scope, affineDisplacement(invertAffine(global), grid), indexToWorld(field.grid).matrix);
    return evaluateForms(scope, grid, forms, componentArguments(solved));
  };
}

export function invertField(field: DisplacementField, grid: Grid, global: Affine): DisplacementField {
  return { grid, components: assemble(grid, grid.size.length, (scope) => openInverse(scope, field, global)) };
}

/** φ⁻¹ at any points. Unlike interpolation in the inverse field, this stays exact where φ compresses strongly. */
export function invertPoints(field: DisplacementField, points: readonly WorldPoint[], global: Affine): WorldPoint[] {
  const [toSource, toWorld] = [globalSource(field.grid, global), indexToWorld(field.grid)];
  return withScope((scope) => {
    const solved = scope.f64(3 * points.length);
    for (const [row, point] of points.entries()) solved.set(applyAffine(toSource, point), 3 * row);
    const offsets = voxelOffsets(scope, field, global);
    kernels.invertPoints(overRows(points.length, 300), {
      offsets,
      ...sourceSides(field.grid),
      tolerance: POINT_TOLERANCE_VOXELS,
      points: solved,
    });
    return points.map((_, row) => applyAffine(toWorld, [...solved.subarray(3 * row, 3 * row + 3)]));
  });
}

export function createTransform(forward: DisplacementField, templateGrid: Grid, global: Affine): Transform {
  return {
    chain: fieldChain(forward, global),
    global,
    referenceGrid: forward.grid,
    templateGrid,
    field: () => forward,
    inverse: lazy(() => invertField(forward, templateGrid, global)),
    jacobian: lazy(() => jacobianOf(forward, global)),
  };
}
