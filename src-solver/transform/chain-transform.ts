// Between a chain and the `Transform` that a result holds.
import { type Grid, type WorldPoint, sameGrid, voxelCount } from '../image/grid.js';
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
import { type Chain, affineChain, asAffine, isLinear, linearPart, soleField } from './chain.js';
import { chainField, mapThroughChain, samplePoints } from './evaluate-chain.js';
import { fieldFromAffine, jacobianOf } from './field.js';
import { invertField } from './invert.js';
import type { Transform } from './transform.js';

/** Points along each axis that an affine map is fitted to. */
const FIT_POINTS = 12;
/** How far any entry of (the chain's matrices)⁻¹ · (the fitted matrix) may be from the identity: a turn of about 15°. */
const MOST_HIDDEN_LINEAR_PART = 0.25;

/** The affine map that takes the points nearest to their images, by least squares. */
export function fitAffine(from: readonly WorldPoint[], to: readonly WorldPoint[]): Affine {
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

/** Samples nothing yet. */
export function transformFromChain(
  chain: Chain,
  referenceGrid: Grid,
  templateGrid: Grid,
  global: Affine = globalPartOf(chain, referenceGrid),
): Transform {
  if (isLinear(chain)) return transformFromMatrix(global, referenceGrid, templateGrid);
  const field = lazy(() => {
    const own = soleField(chain);
    return own && sameGrid(own.grid, referenceGrid)
      ? { grid: referenceGrid, components: own.components }
      : chainField(chain, referenceGrid);
  });
  return {
    chain,
    global,
    referenceGrid,
    templateGrid,
    field,
    inverse: lazy(() => invertField(field(), templateGrid, global)),
    jacobian: lazy(() => jacobianOf(field(), global)),
  };
}

export function transformFromMatrix(global: Affine, referenceGrid: Grid, templateGrid: Grid): Transform {
  const field = lazy(() => fieldFromAffine(global, referenceGrid));
  return {
    chain: affineChain(global),
    global,
    referenceGrid,
    templateGrid,
    field,
    inverse: lazy(() => fieldFromAffine(invertAffine(global), templateGrid)),
    jacobian: lazy(() => ({
      grid: referenceGrid,
      data: new Float32Array(voxelCount(referenceGrid)).fill(Math.abs(determinant(global.matrix))),
    })),
  };
}
