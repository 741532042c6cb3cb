// The package gives every map on the reference's own grid. For a run on reduced images, `data` is computed when it is read.
import type { AnyMapName } from '../../src-solver/contract/maps.js';
import type { Registration } from '../../src-solver/contract/registration.js';
import type { Image } from '../../src-solver/image/image.js';
import { type SlabSource, readWhole } from '../../src-solver/image/slabs.js';
import { mapSource } from '../../src-solver/large/enlarge.js';
import { lazy } from '../../src-solver/support/lazy.js';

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

export function withWholeMaps(held: Registration): Published {
  const { reduction, ...plain } = held;
  if (!reduction) return held;
  const names = Object.keys(reduction.sources) as AnyMapName[];
  const read = new Set<AnyMapName>();
  const whole = Object.fromEntries(
    names.map((name) => {
      const image = lazy(() => imageOnDemand(mapSource(held, name)!, () => read.add(name)));
      return [name, name === 'jacobian' ? image() : image];
    }),
  );
  function asHeld(result: Registration): Registration {
    if (result.transform !== held.transform) return result;
    // A program that has read an array may have changed it.
    const untouched = names.filter((name) => result[name] === whole[name] && !read.has(name));
    const pick = <From extends Partial<Record<AnyMapName, unknown>>>(from: From): Partial<From> =>
      Object.fromEntries(untouched.map((name) => [name, from[name]])) as Partial<From>;
    return { ...result, ...pick(held), reduction: { ...reduction!, sources: pick(reduction!.sources) } };
  }
  return { ...plain, ...whole, [AS_HELD]: asHeld };
}

/** Undoes `withWholeMaps`, so that files are written by slabs. */
export function asHeld(result: Published): Registration {
  return result[AS_HELD]?.(result) ?? result;
}
