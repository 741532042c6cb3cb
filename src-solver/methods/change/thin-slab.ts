// A few slices say too little about movement across them: an alignment would tilt and stretch the slab to hide a lesion.
// So such a pair is aligned within its plane, by the mean of its slices, and slice is compared with slice.
import { type AlignOptions, alignAnatomy } from '../../alignment/index.js';
import type { ImagePair, Monitor } from '../../contract/registration.js';
import { resizeImage } from '../../image/filter.js';
import { type Grid, createGrid, gridCentre } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { type Affine, applyAffine, composeAffine, dot, invertAffine, transpose } from '../../image/matrix.js';
import { composeAffineAfter } from '../../transform/field.js';
import { createTransform } from '../../transform/invert.js';
import { resample } from '../../transform/resample.js';

const MOST_SLICES = 4;
/** How far the slices' spacings may differ as a share, and the cosine between their normals from 1. */
const SLACK = 0.01;

export function isThinSlab({ template: { grid: a }, reference: { grid: b } }: ImagePair): boolean {
  if (!(a.size[2] <= MOST_SLICES && a.size[2] === b.size[2])) return false;
  const cosine = dot(transpose(a.direction)[2], transpose(b.direction)[2]);
  return cosine > 1 - SLACK && Math.abs(a.spacing[2] / b.spacing[2] - 1) < SLACK;
}

/** From millimetres along a grid's axes, with 0 at its centre, to the world. */
function frameOf(grid: Grid): Affine {
  return { matrix: grid.direction, offset: gridCentre(grid) };
}

/** The mean of the slices, in the grid's own frame. */
function flattened(image: Image): Image {
  const [size, spacing] = [image.grid.size.slice(0, 2), image.grid.spacing.slice(0, 2)];
  const origin = size.map((length, axis) => (-(length - 1) / 2) * spacing[axis]);
  const { name, unit } = image;
  return { name, unit, grid: createGrid(size, { spacing, origin }), data: resizeImage(image, [...size, 1]).data };
}

/** A pixel counts if it does in any slice. */
function flattenedMask(mask: Image, grid: Grid): Image {
  const { data } = resample(mask, grid, { interpolation: 'nearest', background: 0 });
  const flat = flattened({ grid, name: mask.name, data: data.map((inside) => (inside ? 1 : 0)) });
  return { ...flat, data: flat.data.map((share) => (share > 0 ? 1 : 0)) };
}

export const alignInPlane: typeof alignAnatomy = async (pair: ImagePair, options: AlignOptions, monitor?: Monitor) => {
  const { template, reference, templateMask, referenceMask, landmarks } = pair;
  const [toTemplate, toReference] = [frameOf(template.grid), frameOf(reference.grid)];
  const inPlane = (map?: Affine): Affine | undefined => {
    if (!map) return undefined;
    const { matrix, offset } = composeAffine(invertAffine(toTemplate), composeAffine(map, toReference));
    return { matrix: matrix.slice(0, 2).map((row) => row.slice(0, 2)), offset: offset.slice(0, 2) };
  };
  const flat = {
    template: flattened(template),
    reference: flattened(reference),
    templateMask: templateMask && flattenedMask(templateMask, template.grid),
    referenceMask: referenceMask && flattenedMask(referenceMask, reference.grid),
    landmarks: landmarks?.map((known) => ({
      template: applyAffine(invertAffine(toTemplate), known.template).slice(0, 2),
      reference: applyAffine(invertAffine(toReference), known.reference).slice(0, 2),
    })),
  };
  const starts = { start: inPlane(options.start), roughStart: inPlane(options.roughStart) };
  const { transform, ...findings } = await alignAnatomy(flat, { ...options, ...starts }, monitor);

  const { matrix, offset } = transform.global;
  const inFrames = { matrix: [...matrix.map((row) => [...row, 0]), [0, 0, 1]], offset: [...offset, 0] };
  const global = composeAffine(toTemplate, composeAffine(inFrames, invertAffine(toReference)));
  const [u, v] = transform.field().components;
  const components = reference.grid.direction.map(([alongU, alongV]) =>
    reference.data.map((_, at) => alongU * u[at % u.length] + alongV * v[at % u.length]),
  );
  const field = composeAffineAfter(composeAffine(toTemplate, invertAffine(toReference)), {
    grid: reference.grid,
    components,
  });
  return { ...findings, transform: createTransform(field, template.grid, global) };
};
