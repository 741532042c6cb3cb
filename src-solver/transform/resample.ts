import { backgroundValue } from '../image/background.js';
import { splineCoefficients } from '../image/filter.js';
import { type Grid, indexToWorld, sameGrid, voxelCount, worldToIndex } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, composeAffine } from '../image/matrix.js';
import { type SlabReader, type SlabSource, assemble, plainReader } from '../image/slabs.js';
import { kernels } from '../kernels/generated/resample.js';
import { type Scope, withScope } from '../kernels/memory.js';
import { componentArguments, linearForms, overGrid, rowScratch, sourceSides } from './forms.js';
import type { DisplacementField } from './transform.js';

export type Interpolation = 'nearest' | 'linear' | 'cubic';

export interface ResampleOptions {
  /** Applied after the field: the image is read at affine(x + d(x)). */
  affine?: Affine;
  field?: DisplacementField | SlabSource;
  interpolation: Interpolation;
  /** The value outside the image, by default its `backgroundValue`. With 'edge', the outer voxels go on for ever. */
  background?: number | 'edge';
}

const ORDERS = { nearest: 0, linear: 1, cubic: 3 };

/** Reads one image, which lies in the scope, at the voxels of any grid, moved by the components if there are any. */
type GridSampler = (scope: Scope, grid: Grid, components?: readonly Float32Array[]) => Float32Array;

/** @param reach How many voxels beyond the outer centres the interpolant goes on changing. */
function openSampler(owner: Scope, image: Image, options: ResampleOptions, reach: number): GridSampler {
  const { affine, interpolation, background = backgroundValue(image) } = options;
  const toSource = affine ? composeAffine(worldToIndex(image.grid), affine) : worldToIndex(image.grid);
  const source = interpolation === 'cubic' ? splineCoefficients(owner, image) : owner.f32Of(image.data);
  return (scope, grid, components) => {
    const out = scope.f32(voxelCount(grid));
    withScope((inner) =>
      kernels.sample(overGrid(grid, 4 + 4 * ORDERS[interpolation]), {
        out,
        width: grid.size[0],
        height: grid.size[1],
        forms: linearForms(inner, composeAffine(toSource, indexToWorld(grid)), toSource.matrix),
        ...componentArguments(components ?? []),
        input: source,
        ...sourceSides(image.grid),
        order: ORDERS[interpolation],
        reach,
        bounded: background === 'edge' ? 0 : 1,
        background: background === 'edge' ? 0 : background,
        scratch: rowScratch(inner, grid),
      }),
    );
    return out;
  };
}

/** The components of `resampleField`, a slab at a time. */
export function openFieldSlabs(owner: Scope, field: DisplacementField, grid: Grid = field.grid): SlabReader {
  if (sameGrid(field.grid, grid)) return plainReader(field.components);
  const options = { interpolation: 'linear', background: 'edge' } as const;
  const samplers = field.components.map((data) => openSampler(owner, { grid: field.grid, data }, options, 0.5));
  return (scope, slab) => samplers.map((sample) => sample(scope, slab.grid));
}

/** The values of `resample`, a slab at a time. */
export function openResampled(owner: Scope, image: Image, grid: Grid, options: ResampleOptions): SlabReader {
  const mirrors = options.interpolation === 'cubic' && options.background !== 'edge';
  const sample = openSampler(owner, image, options, mirrors ? 0.5 : 0);
  const { field } = options;
  const readField = field && ('open' in field ? field.open(owner) : openFieldSlabs(owner, field, grid));
  return (scope, slab) => [sample(scope, slab.grid, readField?.(scope, slab))];
}

/** The values of `resample`, left in the scope. */
export function resampleWithin(
  scope: Scope,
  image: Image,
  grid: Grid,
  options: Omit<ResampleOptions, 'field'>,
): Float32Array {
  return withScope((inner) => openResampled(inner, image, grid, options)(scope, { grid, layer: 0 })[0]);
}

/**
 * Pulls an image back onto a grid as ITK does: the image ends half a voxel beyond its outer centres, where linear
 * interpolation holds the outer value and the cubic B-spline mirrors.
 */
export function resample(image: Image, grid: Grid, options: ResampleOptions): Image {
  const [data] = assemble(grid, 1, (scope) => openResampled(scope, image, grid, options));
  return { ...image, grid, data };
}

/** Linear right up to the edge of the field's box, so that an affine map survives `resizeGrid`, and constant beyond. */
export function resampleField(field: DisplacementField, grid: Grid): DisplacementField {
  if (sameGrid(field.grid, grid)) return { grid, components: field.components };
  return { grid, components: assemble(grid, grid.size.length, (scope) => openFieldSlabs(scope, field, grid)) };
}
