// Between a chain and the `Transform` that a result holds.
import { compactOf } from '../image/deferred.js';
import type { Grid, WorldPoint } from '../image/grid.js';
import {
  type Affine,
  type Matrix,
  add,
  determinant,
  dot,
  identity,
  invert,
  invertAffine,
  scale,
  subtract,
  timesMatrix,
  timesVector,
  transpose,
} from '../image/matrix.js';
import { lazy } from '../support/lazy.js';
import { type Chain, asAffine, linearPart } from './chain.js';
import { chainField, mapThroughChain, samplePoints } from './evaluate-chain.js';
import { fieldFromAffine } from './field.js';
import { createTransform, invertPoints } from './invert.js';
import type { DisplacementField, Transform } from './transform.js';

/** Points along each axis that an affine map is fitted to. */
const FIT_POINTS = 12;
/** How far any entry of (the chain's matrices)⁻¹ · (the fitted matrix) may be from the identity: a turn of about 15°. */
const MOST_HIDDEN_LINEAR_PART = 0.25;
/** Each of these cuts the error of an inverted point about tenfold. */
const CORRECTIONS = 3;

/** The affine map that takes the points nearest to their images, by least squares. */
function fitAffine(from: readonly WorldPoint[], to: readonly WorldPoint[]): Affine {
  const [fromMean, toMean] = [from, to].map((points) => scale(points.reduce(add), 1 / points.length));
  const x = transpose(from.map((point) => subtract(point, fromMean)));
  const y = transpose(to.map((point) => subtract(point, toMean)));
  const covariance = (rows: Matrix): Matrix => rows.map((row) => x.map((other) => dot(row, other)));
  const matrix = timesMatrix(covariance(y), invert(covariance(x)));
  return { matrix, offset: subtract(toMean, timesVector(matrix, fromMean)) };
}

/**
 * The global part of a chain over a grid: the product of its matrices. Other programs also fold a matrix into a field,
 * so a chain that has none, or that its matrices do not explain, gets the affine map that fits it best.
 */
export function globalPartOf(chain: Chain, grid: Grid): Affine {
  const dimensions = grid.size.length;
  const exact = asAffine(chain, dimensions);
  if (exact) return exact;
  const points = samplePoints(grid, FIT_POINTS);
  const fitted = fitAffine(points, mapThroughChain(chain, points));
  const stated = linearPart(chain, dimensions);
  if (!(Math.abs(determinant(fitted.matrix)) > 0)) return stated ?? asAffine([], dimensions)!;
  if (!stated) return fitted;
  const hidden = subtract(timesMatrix(invert(stated.matrix), fitted.matrix).flat(), identity(dimensions).flat());
  return hidden.every((entry) => Math.abs(entry) <= MOST_HIDDEN_LINEAR_PART) ? stated : fitted;
}

export function transformFromChain(
  chain: Chain,
  referenceGrid: Grid,
  templateGrid: Grid,
  global: Affine = globalPartOf(chain, referenceGrid),
): Transform {
  if (!asAffine(chain, referenceGrid.size.length)) {
    return { ...createTransform(chainField(chain, referenceGrid), templateGrid, global), chain };
  }
  const inverse = lazy(() => fieldFromAffine(invertAffine(global), templateGrid));
  return { forward: fieldFromAffine(global, referenceGrid), inverse, global, chain };
}

/** The chain's inverse at some points: that of its sampled field, corrected by how far the chain itself then misses. */
export function invertThroughChain(
  chain: Chain,
  sampled: DisplacementField,
  global: Affine,
  points: readonly WorldPoint[],
): WorldPoint[] {
  const best = points.map((point) => ({ point, miss: Infinity }));
  let aims = points;
  for (let round = 0; round <= CORRECTIONS; round++) {
    const found = invertPoints(sampled, aims, global);
    const misses = mapThroughChain(chain, found).map((reached, row) => subtract(points[row], reached));
    for (const [row, miss] of misses.map((vector) => Math.hypot(...vector)).entries()) {
      if (miss < best[row].miss) best[row] = { point: found[row], miss };
    }
    aims = aims.map((aim, row) => add(aim, misses[row]));
  }
  return best.map(({ point }) => point);
}

/** One of our own fields as a link. It goes on outside its grid as `pointMapper` has it. */
export function fieldChain(field: DisplacementField, global: Affine): Chain {
  const { grid, components } = compactOf(field);
  return [{ kind: 'extended', chain: [{ kind: 'field', grid, components }], grid, global }];
}

export function chainOf({ chain, forward, global }: Transform): Chain {
  return chain ?? fieldChain(forward, global);
}
