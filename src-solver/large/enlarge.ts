// A result that was found on reduced images, as a result on the images themselves. It holds only the small arrays. Files
// are written from them by slabs, and views interpolate in them.
import { type Grid, voxelCount } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { determinant } from '../image/matrix.js';
import { type SlabReader, type SlabSource, slabSourceOf, slabsOf } from '../image/slabs.js';
import { type Scope, withScopeAsync } from '../kernels/memory.js';
import { lazy } from '../support/lazy.js';
import type { ImagePair, Monitor, Reduction, Registration, Report } from '../contract/registration.js';
import { type AnyMapName, mapOf } from '../contract/maps.js';
import { NOTHING, tallySlab } from '../contract/map-figures.js';
import { jacobianOnSlab } from '../transform/field.js';
import { type ResampleOptions, openResampled } from '../transform/resample.js';
import { openField, pulling, warp } from '../transform/sample.js';
import type { Transform } from '../transform/transform.js';
import { type ReducedSizes, reducePair } from './reduce.js';

/** What a result was enlarged from, if it was. */
export function reductionOf({ reduction, report }: Registration): Reduction | undefined {
  return reduction && { ...reduction, registration: { ...reduction.registration, report } };
}

/** One of a result's maps on the reference's own grid. */
export function mapSource(registration: Registration, name: AnyMapName): SlabSource | undefined {
  const source = registration.reduction?.sources[name];
  if (source) return source();
  const image = mapOf(registration, name);
  return image && slabSourceOf(image);
}

function resampledSource(image: Image, grid: Grid, options: ResampleOptions): SlabSource {
  const { data: _, ...about } = image;
  return { ...about, grid, open: (scope) => openResampled(scope, image, grid, options) };
}

/** The volume ratio and then the displacement, on the slabs of the reference's own grid. */
function openJacobianAndField(owner: Scope, transform: Transform): SlabReader {
  const [readField, mirrors] = [openField(owner, transform), determinant(transform.global.matrix) < 0];
  return (scope, slab) => jacobianOnSlab(scope, transform.referenceGrid, readField, slab, mirrors);
}

export function jacobianSource(transform: Transform): SlabSource {
  return {
    grid: transform.referenceGrid,
    open(owner) {
      const read = openJacobianAndField(owner, transform);
      return (scope, slab) => read(scope, slab).slice(0, 1);
    },
  };
}

export function enlargeTransform(small: Transform, templateGrid: Grid, referenceGrid: Grid): Transform {
  return { ...small, referenceGrid, templateGrid, isCoarse: true };
}

/** The warped image has all of the template's detail, and the Jacobian is that of the enlarged field. */
export function enlarge(solved: Omit<Reduction, 'sources'>, pair: ImagePair): Registration {
  const small = solved.registration;
  const [{ template }, { grid }] = [pair, pair.reference];
  const transform = enlargeTransform(small.transform, template.grid, grid);
  const maps = Object.entries(small).flatMap(([name, member]) =>
    typeof member === 'function'
      ? [[name, () => resampledSource(member(), grid, { interpolation: 'linear', background: 'edge' })]]
      : [],
  );
  const sources: Reduction['sources'] = {
    ...Object.fromEntries(maps),
    jacobian: () => jacobianSource(transform),
    warped: () => resampledSource(template, grid, { ...pulling(transform), interpolation: 'linear' }),
  };
  return { ...small, transform, reduction: { ...solved, sources } };
}

/** From what a project or a result folder keeps of such a run. */
export function enlargeStored(
  sizes: ReducedSizes,
  transform: Transform,
  stored: Omit<Registration, 'transform' | 'warped'>,
  pair: ImagePair,
): Registration {
  const registration = { ...stored, transform, warped: lazy(() => warp(pair.template, transform)) };
  return enlarge({ sizes, registration, pair: lazy(() => reducePair(pair, sizes)) }, pair);
}

/** Interpolation can fold a map that did not fold, so these figures are taken from the field as it is written. */
export function enlargedFigures(
  small: Transform,
  grid: Grid,
  monitor: Monitor,
): Promise<Pick<Report, 'largestDisplacement' | 'foldedShare'>> {
  return withScopeAsync(async (scope) => {
    const read = openJacobianAndField(scope, enlargeTransform(small, small.templateGrid, grid));
    // No figure here is weighted, so the volume ratios stand in for the weights.
    const weighted: SlabReader = (inner, slab) => {
      const planes = read(inner, slab);
      return [planes[0], ...planes];
    };
    let tally = NOTHING;
    for (const slab of slabsOf(grid)) {
      tally = tallySlab(slab, weighted, tally);
      await monitor.checkpoint?.();
    }
    return { largestDisplacement: tally.longest, foldedShare: tally.folded / voxelCount(grid) };
  });
}
