// The package gives every map and field as arrays on the images' own grids. For a matrix, and after a run on reduced
// images, such an array is computed only if the program reads its `data` or `components`.
import type { AnyMapName } from '../../src-solver/contract/maps.js';
import type { MapName, Registration } from '../../src-solver/contract/registration.js';
import type { Grid } from '../../src-solver/image/grid.js';
import type { Image } from '../../src-solver/image/image.js';
import type { Affine } from '../../src-solver/image/matrix.js';
import { type SlabSource, readWhole } from '../../src-solver/image/slabs.js';
import { jacobianSource } from '../../src-solver/large/enlarge.js';
import { wasSolved } from '../../src-solver/methods/catalogue.js';
import { lazy } from '../../src-solver/support/lazy.js';
import { type Chain, fieldChain, isLinear } from '../../src-solver/transform/chain.js';
import { transformFromChain } from '../../src-solver/transform/chain-transform.js';
import { wholeField } from '../../src-solver/transform/sample.js';
import type { DisplacementField, Transform as HeldTransform } from '../../src-solver/transform/transform.js';

/** φ takes a point of the reference to the matching point of the template: warped(x) = template(φ(x)). */
export interface Transform {
  /** φ on the reference's grid, everything included. */
  readonly forward: DisplacementField;
  /** φ⁻¹ on the template's grid. Computed at first use. */
  inverse(): DisplacementField;
  /** The translation, rigid or affine part of φ, in world coordinates. The non-rigid part is φ(x) − global(x). */
  readonly global: Affine;
  /** Where φ was composed: the links that `forward` is sampled from. */
  readonly chain?: Chain;
}

export interface Published extends Omit<Registration, 'transform' | 'reduction'> {
  transform: Transform;
  /** det Dφ, or −det Dφ if φ mirrors. */
  jacobian: Image;
  templateGrid: Grid;
}

const AS_HELD = Symbol('asHeld');

type Marked = Published & { [AS_HELD]?(result: Published): Registration };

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

function fieldOnDemand(transform: HeldTransform, inverse: boolean, onRead?: () => void): DisplacementField {
  const whole = lazy(() => wholeField(transform, inverse));
  return {
    grid: inverse ? transform.templateGrid : transform.referenceGrid,
    get components() {
      onRead?.();
      return whole().components;
    },
  };
}

/** From the arrays as the program has them now. */
function heldFrom({
  transform: { forward, inverse, global, chain },
  templateGrid,
  jacobian,
}: Published): HeldTransform {
  const links = chain && !isLinear(chain) ? chain : fieldChain(forward, global);
  return {
    ...transformFromChain(links, forward.grid, templateGrid, global),
    field: () => forward,
    inverse,
    jacobian: () => jacobian,
  };
}

export function withWholeMaps(held: Registration): Published {
  const { reduction, transform: own, ...plain } = held;
  const read = new Set<AnyMapName | 'forward'>();
  const waits = own.isCoarse || isLinear(own.chain);
  const transform: Transform = {
    forward: waits ? fieldOnDemand(own, false, () => read.add('forward')) : own.field(),
    inverse: lazy(() => (own.isCoarse ? fieldOnDemand(own, true) : own.inverse())),
    global: own.global,
    ...(!wasSolved(held.report) && { chain: own.chain }),
  };
  const sources = Object.entries({ ...(waits && { jacobian: () => jacobianSource(own) }), ...reduction?.sources }) as [
    AnyMapName,
    () => SlabSource,
  ][];
  const maps = Object.fromEntries(
    sources.map(([name, source]) => {
      const image = lazy(() => imageOnDemand(source(), () => read.add(name)));
      return [name, name === 'jacobian' ? image() : image];
    }),
  );

  /** A program may have changed any array that it has read, and replaced any member. */
  function asHeld(result: Published): Registration {
    if (result.transform !== transform) return { ...result, transform: heldFrom(result) };
    const untouched = sources.filter(([name]) => result[name] === maps[name] && !read.has(name));
    const kept = Object.fromEntries(untouched);
    const current = read.has('forward') ? heldFrom(result) : own;
    const { jacobian: _, ...images } = kept;
    return {
      ...result,
      ...Object.fromEntries(Object.keys(images).map((name) => [name, held[name as MapName]])),
      transform: { ...current, jacobian: 'jacobian' in kept ? own.jacobian : () => result.jacobian },
      reduction: reduction && { ...reduction, sources: kept },
    };
  }
  const jacobian = (maps.jacobian as Image | undefined) ?? own.jacobian();
  const marked: Marked = { ...plain, ...maps, jacobian, transform, templateGrid: own.templateGrid, [AS_HELD]: asHeld };
  return marked;
}

/** Undoes `withWholeMaps`, so that a matrix stays a matrix and files are written by slabs. */
export function asHeld(result: Published): Registration {
  return (result as Marked)[AS_HELD]?.(result) ?? { ...result, transform: heldFrom(result) };
}
