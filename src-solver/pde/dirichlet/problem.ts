import { InputError } from '../../support/errors.js';
import { checkInterval } from '../checks.js';
import { RectangleLattice, type Pair, type PlaneFunction, type Rectangle } from './lattice.js';

/** det D²u = f in a rectangle, u = g on its walls, u convex. */
export interface DirichletProblem {
  domain: Rectangle;
  /** Along both axes, or along each. There is one more node than cells. */
  cells: number | Pair;
  /** Not negative. It is evaluated at the inner nodes only, so it may be singular on a wall. */
  f: PlaneFunction;
  /** Evaluated anywhere on the walls. */
  g: PlaneFunction;
}

const MOST_NODES = 2049 ** 2;
const POINT_MASS_SHARE = 0.01;

export function latticeOf({ domain, cells }: Pick<DirichletProblem, 'domain' | 'cells'>): RectangleLattice {
  const [cellsX, cellsY] = typeof cells === 'number' ? [cells, cells] : cells;
  if (![cellsX, cellsY].every((count) => Number.isInteger(count) && count >= 2)) {
    throw new InputError(`The cells along each axis must be a whole number of at least 2, not ${String(cells)}.`);
  }
  for (const side of [domain.x, domain.y]) checkInterval(side);
  const lattice = new RectangleLattice(domain, cellsX, cellsY);
  if (lattice.nodes > MOST_NODES) throw new InputError(`${cellsX} × ${cellsY} cells are more than the limit of 2048².`);
  return lattice;
}

export function sampleSource(lattice: RectangleLattice, f: PlaneFunction): Float64Array {
  const values = new Float64Array(lattice.unknowns);
  lattice.forEachInner((i, j) => {
    const value = f(lattice.x(i), lattice.y(j));
    if (!(Number.isFinite(value) && value >= 0)) {
      throw new InputError(`f must be finite and not negative, but f(${lattice.x(i)}, ${lattice.y(j)}) is ${value}.`);
    }
    values[lattice.unknown(i, j)] = value;
  });
  return values;
}

/** The largest f on the square ring at this distance from a node, or undefined if it has no inner node. */
function largestAround(
  lattice: RectangleLattice,
  f: Float64Array,
  i: number,
  j: number,
  distance: number,
): number | undefined {
  let largest: number | undefined;
  for (let b = j - distance; b <= j + distance; b++) {
    for (let a = i - distance; a <= i + distance; a += Math.abs(b - j) === distance ? 1 : 2 * distance) {
      if (lattice.isInner(a, b)) largest = Math.max(largest ?? 0, f[lattice.unknown(a, b)]);
    }
  }
  return largest;
}

/**
 * Most schemes meet their tolerance on a point mass, but far from the true solution. It counts as one where a node
 * holds a good share of f and f falls a hundredfold within two nodes, as it does if the mass is shared out over a cell.
 */
export function refusePointMass(lattice: RectangleLattice, f: Float64Array): void {
  const total = f.reduce((sum, value) => sum + value);
  lattice.forEachInner((i, j) => {
    const value = f[lattice.unknown(i, j)];
    if (value <= POINT_MASS_SHARE * total) return;
    if ([1, 2].every((distance) => value < 100 * (largestAround(lattice, f, i, j, distance) ?? value))) return;
    throw new InputError(
      `f has a point mass at (${lattice.x(i)}, ${lattice.y(j)}), which this scheme gets wrong. Use mixed.`,
    );
  });
}

export function checkedWallData(g: PlaneFunction): PlaneFunction {
  return (x, y) => {
    const value = g(x, y);
    if (!Number.isFinite(value)) throw new InputError(`g must be finite, but g(${x}, ${y}) is ${value}.`);
    return value;
  };
}
