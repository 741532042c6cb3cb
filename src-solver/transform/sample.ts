// A transform at some points, on the slabs of a grid, or applied to an image. A matrix needs no field for any of them.
import { type Grid, type WorldPoint, resizeGrid, sameGrid } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { add, applyAffine, invertAffine, subtract } from '../image/matrix.js';
import { type SlabReader, type SlabSource, assemble } from '../image/slabs.js';
import type { Scope } from '../kernels/memory.js';
import { isLinear, soleField } from './chain.js';
import { LoadedChain, mapThroughChain } from './evaluate-chain.js';
import { openAffineField } from './field.js';
import { invertPoints, openInverse } from './invert.js';
import { pointMapper } from './map-point.js';
import { type ResampleOptions, openFieldSlabs, resample } from './resample.js';
import type { DisplacementField, Transform } from './transform.js';

/** Each of these cuts the error of an inverted point about tenfold. */
const CORRECTIONS = 3;

/** The field that is the whole map, if there is one: on the reference's grid, or on a reduced copy of that. */
function ownField({ chain, referenceGrid, isCoarse }: Transform): DisplacementField | undefined {
  const field = soleField(chain);
  return field && sameGrid(field.grid, isCoarse ? resizeGrid(referenceGrid, field.grid.size) : referenceGrid)
    ? field
    : undefined;
}

/** φ's displacement, a slab of the grid at a time. */
export function openField(owner: Scope, transform: Transform, grid: Grid = transform.referenceGrid): SlabReader {
  const { chain, global } = transform;
  if (isLinear(chain)) return openAffineField(global);
  const own = ownField(transform);
  if (own) return openFieldSlabs(owner, own, grid);
  const loaded = new LoadedChain(owner, chain);
  return (scope, slab) => loaded.fieldOn(slab.grid).components.map((values) => scope.f32Of(values));
}

/** φ⁻¹'s displacement, on the slabs of any grid. */
export function openInverseField(owner: Scope, { chain, global, field }: Transform): SlabReader {
  return isLinear(chain) ? openAffineField(invertAffine(global)) : openInverse(owner, field(), global);
}

/** φ on the reference's own grid, or φ⁻¹ on the template's. Its reader takes the slabs of that grid. */
export function fieldSource(transform: Transform, inverse: boolean = false): SlabSource {
  if (!inverse) return { grid: transform.referenceGrid, open: (scope) => openField(scope, transform) };
  return { grid: transform.templateGrid, open: (scope) => openInverseField(scope, transform) };
}

/** All of `fieldSource`, which may take gigabytes. */
export function wholeField(transform: Transform, inverse: boolean = false): DisplacementField {
  if (!transform.isCoarse) return inverse ? transform.inverse() : transform.field();
  const { grid, open } = fieldSource(transform, inverse);
  return { grid, components: assemble(grid, grid.size.length, open) };
}

/** How `resample` pulls an image of the template through φ, or one of the reference through φ⁻¹. */
export function pulling(transform: Transform, inverse: boolean = false): Pick<ResampleOptions, 'affine' | 'field'> {
  if (isLinear(transform.chain)) return { affine: inverse ? invertAffine(transform.global) : transform.global };
  return { field: transform.isCoarse ? fieldSource(transform, inverse) : wholeField(transform, inverse) };
}

/** template(φ(x)) on the reference's grid. */
export function warp(template: Image, transform: Transform): Image {
  return resample(template, transform.referenceGrid, { ...pulling(transform), interpolation: 'linear' });
}

/** φ at points of the reference. */
export function toTemplate(transform: Transform, points: readonly WorldPoint[]): WorldPoint[] {
  const own = ownField(transform);
  return own ? points.map(pointMapper(own, transform.global)) : mapThroughChain(transform.chain, points);
}

/** φ⁻¹ at points of the template. For a chain: that of its field, corrected by how far the chain itself then misses. */
export function toReference(transform: Transform, points: readonly WorldPoint[]): WorldPoint[] {
  const { chain, global, field } = transform;
  if (isLinear(chain)) {
    const inverse = invertAffine(global);
    return points.map((point) => applyAffine(inverse, point));
  }
  if (ownField(transform)) return invertPoints(field(), points, global);
  const best = points.map((point) => ({ point, miss: Infinity }));
  let aims = points;
  for (let round = 0; round <= CORRECTIONS; round++) {
    const found = invertPoints(field(), aims, global);
    const misses = mapThroughChain(chain, found).map((reached, row) => subtract(points[row], reached));
    for (const [row, miss] of misses.map((vector) => Math.hypot(...vector)).entries()) {
      if (miss < best[row].miss) best[row] = { point: found[row], miss };
    }
    aims = aims.map((aim, row) => add(aim, misses[row]));
  }
  return best.map(({ point }) => point);
}
