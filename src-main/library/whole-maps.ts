// The package gives every map and field on the images' own grids. After a run on reduced images, such an array is
// computed only if the program reads its `data` or `components`.
import type { AnyMapName } from '../../src-solver/contract/maps.js';
import type { Registration } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { type SlabSource, readWhole } from '../../src-solver/image/slabs.js';
import { lazy } from '../../src-solver/support/lazy.js';
import { createTransform } from '../../src-solver/transform/invert.js';
import { wholeField } from '../../src-solver/transform/sample.js';
import type { DisplacementField, Transform } from '../../src-solver/transform/transform.js';

const AS_HELD = Symbol('asHeld');

type Published = Registration & { [AS_HELD]?(result: Registration): Registration };

function imageOnDemand(source: SlabSource, onRead: () => void): Image {
  const { open: _, ...about } = source;
  const whole = lazy(() => readWhole(source));
  return {
    ...about,
    get data() {
      onRead();
      return whole().data;
    },
  };
}

function fieldOnDemand(transform: Transform, inverse: boolean, onRead?: () => void): DisplacementField {
  const whole = lazy(() => wholeField(transform, inverse));
  return {
    grid: inverse ? transform.templateGrid : transform.referenceGrid,
    get components() {
      onRead?.();
      return whole().components;
    },
  };
}

export function withWholeMaps(held: Registration): Published {
  const { reduction, ...plain } = held;
  if (!held.transform.isCoarse) return held;
  const read = new Set<AnyMapName | 'forward'>();
  const forward = fieldOnDemand(held.transform, false, () => read.add('forward'));
  const transform = { ...held.transform, forward, inverse: lazy(() => fieldOnDemand(held.transform, true)) };
  const sources = Object.entries(reduction?.sources ?? {}) as [AnyMapName, () => SlabSource][];
  const maps = Object.fromEntries(
    sources.map(([name, source]) => {
      const image = lazy(() => imageOnDemand(source(), () => read.add(name)));
      return [name, name === 'jacobian' ? image() : image];
    }),
  );

  /** A program may have changed any array that it has read. */
  function asHeld(result: Registration): Registration {
    if (result.transform !== transform) return result;
    const untouched = sources.filter(([name]) => result[name] === maps[name] && !read.has(name));
    const kept = Object.fromEntries(untouched);
    const { templateGrid, global } = transform;
    const own = read.has('forward') ? createTransform(forward, templateGrid, global) : held.transform;
    return {
      ...result,
      ...Object.fromEntries(untouched.map(([name]) => [name, held[name]])),
      transform: { ...own, jacobian: 'jacobian' in kept ? held.transform.jacobian : () => result.jacobian },
      reduction: reduction && { ...reduction, sources: kept },
    };
  }
  return { ...plain, ...maps, transform, [AS_HELD]: asHeld };
}

/** Undoes `withWholeMaps`, so that files are written by slabs. */
export function asHeld(result: Published): Registration {
  return result[AS_HELD]?.(result) ?? result;
}
