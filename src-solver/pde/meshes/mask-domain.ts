import Delaunator from 'delaunator';
import { InputError } from '../../support/errors.js';
import { indexToWorld } from '../../image/grid.js';
import type { Image } from '../../image/image.js';
import { applyAffine } from '../../image/matrix.js';
import type { Pair } from '../dirichlet/lattice.js';
import { type ConvexDomain, polygonDomain } from './domain.js';

export interface MaskDomainOptions {
  /** Takes the convex hull of a mask that is not convex, instead of refusing it. */
  hull?: boolean;
}

/** A mask that fills this share of its convex hull counts as convex. It forgives a ragged edge. */
const CONVEX_SHARE = 0.97;

/** The region of a 2D image's nonzero pixels, in world coordinates. */
export function maskDomain({ grid, data, name = 'The mask' }: Image, options: MaskDomainOptions = {}): ConvexDomain {
  if (grid.size.length !== 2) throw new InputError(`${name} must be a 2D image.`);
  const [width, height] = grid.size;
  const isSet = (at: number): boolean => Math.abs(data[at]) > 0;
  // The outline passes through the middles of the outermost pixels' sides.
  const rim: Pair[] = [];
  for (let y = 0; y < height; y++) {
    const set = Array.from({ length: width }, (_, x) => x).filter((x) => isSet(y * width + x));
    for (const x of [...set.slice(0, 1), ...set.slice(-1)])
      rim.push([x - 0.5, y], [x + 0.5, y], [x, y - 0.5], [x, y + 0.5]);
  }
  if (rim.length === 0) throw new InputError(`${name} is empty.`);
  const hull = Array.from(Delaunator.from(rim).hull, (at) => rim[at]);

  if (!options.hull) {
    const { depth, bounds } = polygonDomain(hull);
    let [filled, covered] = [0, 0];
    for (let y = Math.ceil(bounds.y[0]); y < bounds.y[1]; y++) {
      for (let x = Math.ceil(bounds.x[0]); x < bounds.x[1]; x++) {
        if (isSet(y * width + x)) filled++;
        if (isSet(y * width + x) || depth(x, y) > 0.5) covered++;
      }
    }
    if (filled < CONVEX_SHARE * covered) {
      const percent = Math.floor((100 * filled) / covered);
      throw new InputError(
        `${name} is not convex: it fills ${percent}% of its convex hull. Pass { hull: true } to use the hull.`,
      );
    }
  }
  const toWorld = indexToWorld(grid);
  return polygonDomain(hull.map((vertex) => applyAffine(toWorld, vertex)).map(([x, y]) => [x, y]));
}
