// Nodes inside a domain and on its boundary, with no mesh between them.
import KDBush from 'kdbush';
import { InputError } from '../../support/errors.js';
import { checkCount } from '../checks.js';
import type { Pair } from '../dirichlet/lattice.js';
import { checkHasInterior, checkNodeCount } from '../meshes/problem.js';
import { type Neighbour, alignedArms } from './aligned-arms.js';
import { type Arm, DirectionalStencils } from './stencils.js';

export interface Nodes {
  readonly points: Float64Array;
  readonly inner: readonly number[];
  readonly boundary: readonly number[];
}

/** Its inner nodes come first. */
export class Cloud implements Nodes {
  readonly points: Float64Array;
  readonly inner: number[];
  readonly boundary: number[];
  private readonly index: KDBush;

  constructor(inner: readonly Pair[], boundary: readonly Pair[]) {
    checkHasInterior(inner.length);
    checkNodeCount(inner.length + boundary.length);
    const all = [...inner, ...boundary];
    this.points = Float64Array.from(all.flat());
    this.inner = inner.map((_, at) => at);
    this.boundary = boundary.map((_, at) => inner.length + at);
    this.index = new KDBush(all.length);
    for (const [x, y] of all) this.index.add(x, y);
    this.index.finish();
  }

  neighbours(centre: number, radius: number): Neighbour[] {
    const { points } = this;
    const [x, y] = [points[2 * centre], points[2 * centre + 1]];
    // The margin keeps rounding from breaking a grid's symmetry.
    return this.index
      .within(x, y, radius * (1 + 1e-9))
      .filter((node) => node !== centre)
      .map((node) => ({ node, x: points[2 * node] - x, y: points[2 * node + 1] - y }));
  }
}

/** Where the neighbours leave a quadrant empty, the search radius grows by this factor, at most so many times. */
const [WIDENING, MOST_WIDENINGS] = [1.3, 20];

export function checkDirections(directions: number): void {
  checkCount('The number of directions', directions, 2, 256);
  if (directions % 2 !== 0)
    throw new InputError(`The directions come in perpendicular pairs, so ${directions} will not do.`);
}

/** @param neighboursOf The candidates for a node's stencils, within `widening` times its usual search radius. */
export function alignedStencils(
  centres: readonly number[],
  directions: number,
  square: 'centre' | 'nodes',
  neighboursOf: (node: number, widening: number) => Neighbour[],
  onArms?: (row: number, arms: Arm[]) => void,
): DirectionalStencils {
  checkDirections(directions);
  const stencils = new DirectionalStencils(centres, directions, 4);
  centres.forEach((node, row) => {
    let arms: Arm[] | undefined;
    for (let widened = 0; !arms; widened++) {
      if (widened > MOST_WIDENINGS)
        throw new InputError(`Point ${node} has no neighbours on one side. Add points near it.`);
      arms = alignedArms(neighboursOf(node, WIDENING ** widened), directions, square);
    }
    for (let k = 0; k < directions; k++) stencils.set(row, k, arms[k], arms[k + directions]);
    onArms?.(row, arms);
  });
  return stencils;
}
