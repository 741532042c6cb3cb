// A result that was found on reduced images, as a result on the images themselves. It holds only the small arrays. Files
// are written from them by slabs, and views interpolate in them.
import type { Deferral } from '../image/deferred.js';
import { type Grid, resizeGrid, voxelCount } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { determinant } from '../image/matrix.js';
import { defer, deferredImage, slabsOf } from '../image/slabs.js';
import { withScope, withScopeAsync } from '../kernels/memory.js';
import { lazy } from '../support/lazy.js';
import type { ImagePair, Monitor, Registration, Report } from '../contract/registration.js';
import { tallyMap } from '../contract/map-figures.js';
import { jacobianOnSlab, openJacobian } from '../transform/field.js';
import { createTransform } from '../transform/invert.js';
import { openFieldSlabs, openResampled, resample } from '../transform/resample.js';
import { openField, openInverseField } from '../transform/sample.js';
import type { DisplacementField, Transform } from '../transform/transform.js';
import type { ReducedSizes } from './reduce.js';

export interface Reduction {
  sizes: ReducedSizes;
  /** On the grids of the reduced images. */
  registration: Registration;
}

const reductions = new WeakMap<Transform, Reduction>();

/** What a result was enlarged from, if it was. */
export function reductionOf({ transform, report }: Registration): Reduction | undefined {
  const reduction = reductions.get(transform);
  return reduction && { ...reduction, registration: { ...reduction.registration, report } };
}

function deferredField(grid: Grid, deferral: Deferral<DisplacementField>): DisplacementField {
  const field = {
    grid,
    get components() {
      return planes();
    },
  };
  const planes = defer(field, grid.size.length, deferral);
  return field;
}

function enlargeImage(small: Image, grid: Grid): Image {
  const { data: _, ...about } = small;
  const options = { interpolation: 'linear', background: 'edge' } as const;
  return deferredImage(
    { ...about, grid },
    { open: (scope) => openResampled(scope, small, grid, options), compact: () => small },
  );
}

export function enlargeTransform(small: Transform, templateGrid: Grid, referenceGrid: Grid): Transform {
  const forward = deferredField(referenceGrid, {
    open: (scope) => openField(scope, small, referenceGrid),
    compact: small.field,
  });
  const inverse = deferredField(templateGrid, {
    open: (scope) => openInverseField(scope, small),
    compact: small.inverse,
  });
  const { chain, global } = small;
  const jacobian = deferredImage(
    { grid: referenceGrid },
    { open: (scope) => openJacobian(scope, forward, determinant(global.matrix) < 0), compact: small.jacobian },
  );
  const sampled = { field: () => forward, inverse: () => inverse, jacobian: () => jacobian };
  return { chain, global, referenceGrid, templateGrid, forward, ...sampled };
}

/** The warped image has all of the template's detail, and the Jacobian is that of the enlarged field. */
export function enlarge(reduction: Reduction, { template, reference: { grid } }: ImagePair): Registration {
  const small = reduction.registration;
  const transform = enlargeTransform(small.transform, template.grid, grid);
  const { forward } = transform;
  reductions.set(transform, reduction);
  const { data: _, ...about } = template;
  const warped = deferredImage(
    { ...about, grid },
    { open: (scope) => openResampled(scope, template, grid, { field: forward, interpolation: 'linear' }) },
  );
  const maps = Object.entries(small).flatMap(([name, member]) =>
    typeof member === 'function' ? [[name, lazy(() => enlargeImage(member(), grid))]] : [],
  );
  return {
    transform,
    report: small.report,
    jacobian: transform.jacobian(),
    ...Object.fromEntries(maps),
    warped: () => warped,
  };
}

/** From what a project or a result folder keeps of such a run. */
export function enlargeStored(
  sizes: ReducedSizes,
  forward: DisplacementField,
  stored: Omit<Registration, 'transform' | 'warped'>,
  pair: ImagePair,
): Registration {
  const registration = {
    ...stored,
    transform: createTransform(forward, resizeGrid(pair.template.grid, sizes.template), stored.report.global),
    warped: lazy(() => resample(pair.template, forward.grid, { field: forward, interpolation: 'linear' })),
  };
  return enlarge({ sizes, registration }, pair);
}

/** For work that may read the arrays whole: they then go with the copy, and do not stay with the result. */
export function disposableCopy(registration: Registration, pair: ImagePair): Registration {
  const reduction = reductionOf(registration);
  return reduction ? enlarge(reduction, pair) : registration;
}

/** Interpolation can fold a map that did not fold, so these figures are taken from the field as it is written. */
export function enlargedFigures(
  small: DisplacementField,
  grid: Grid,
  monitor: Monitor,
): Promise<Pick<Report, 'largestDisplacement' | 'foldedShare'>> {
  return withScopeAsync(async (scope) => {
    const readField = openFieldSlabs(scope, small, grid);
    let [largestDisplacement, folded] = [0, 0];
    for (const slab of slabsOf(grid)) {
      const tally = withScope((inner) => {
        const [jacobian, ...components] = jacobianOnSlab(inner, grid, readField, slab);
        return tallyMap(components, jacobian, jacobian);
      });
      largestDisplacement = Math.max(largestDisplacement, tally.longest);
      folded += tally.folded;
      await monitor.checkpoint?.();
    }
    return { largestDisplacement, foldedShare: folded / voxelCount(grid) };
  });
}
