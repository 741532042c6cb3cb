import { backgroundValue } from '../image/background.js';
import { splineCoefficients } from '../image/filter.js';
import { type Grid, indexToWorld, sameGrid, size3, voxelCount, worldToIndex } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, composeAffine } from '../image/matrix.js';
import { kernels } from '../kernels/generated/resample.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { copyComponents, linearForms, overGrid, rowScratch } from './forms.js';
import type { DisplacementField } from './transform.js';

export type Interpolation = 'nearest' | 'linear' | 'cubic';

export interface ResampleOptions {
  /** Applied after the field: the image is read at affine(x + d(x)). */
  affine?: Affine;
  field?: DisplacementField;
  interpolation: Interpolation;
  /** The value outside the image, by default its `backgroundValue`. With 'edge', the outer voxels go on for ever. */
  background?: number | 'edge';
}

const ORDERS = { nearest: 0, linear: 1, cubic: 3 };

/** @param reach How many voxels beyond the outer centres the interpolant goes on changing. */
function sample(out: Float32Array, image: Image, grid: Grid, options: ResampleOptions, reach: number): Float32Array {
  const { affine, field, interpolation, background = backgroundValue(image) } = options;
  const toSource = affine ? composeAffine(worldToIndex(image.grid), affine) : worldToIndex(image.grid);
  const components = field && resampleField(field, grid).components;
  withScope((scope) => {
    kernels.sample(
      overGrid(grid, 4 + 4 * ORDERS[interpolation]),
      out,
      grid.size[0],
      grid.size[1],
      linearForms(scope, composeAffine(toSource, indexToWorld(grid)), toSource.matrix),
      ...copyComponents(scope, components),
      interpolation === 'cubic' ? splineCoefficients(scope, image) : scope.f32Of(image.data),
      ...size3(image.grid),
      ORDERS[interpolation],
      reach,
      background === 'edge' ? 0 : 1,
      background === 'edge' ? 0 : background,
      rowScratch(scope, grid),
    );
  });
  return out;
}

/** The values of `resample`, left in the scope. */
export function resampleWithin(scope: Scope, image: Image, grid: Grid, options: ResampleOptions): Float32Array {
  const mirrors = options.interpolation === 'cubic' && options.background !== 'edge';
  return sample(scope.f32(voxelCount(grid)), image, grid, options, mirrors ? 0.5 : 0);
}

/**
 * Pulls an image back onto a grid as ITK does: the image ends half a voxel beyond its outer centres, where linear
 * interpolation holds the outer value and the cubic B-spline mirrors.
 */
export function resample(image: Image, grid: Grid, options: ResampleOptions): Image {
  return { ...image, grid, data: withScope((scope) => resampleWithin(scope, image, grid, options).slice()) };
}

/** Linear right up to the edge of the field's box, so that an affine map survives `resizeGrid`, and constant beyond. */
export function resampleField(field: DisplacementField, grid: Grid): DisplacementField {
  if (sameGrid(field.grid, grid)) return { grid, components: field.components };
  const options = { interpolation: 'linear', background: 'edge' } as const;
  const components = field.components.map((data) =>
    withScope((scope) => sample(scope.f32(voxelCount(grid)), { grid: field.grid, data }, grid, options, 0.5).slice()),
  );
  return { grid, components };
}
