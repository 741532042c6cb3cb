// The figures that every method's result has.
import { gridCentre, indexToWorld, size3 } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, type Vector, applyAffine, dot, subtract } from '../image/matrix.js';
import type { Report } from './registration.js';
import { isLinear } from '../transform/chain.js';
import type { Transform } from '../transform/transform.js';

type MapFigures = Pick<
  Report,
  'translation' | 'global' | 'wasserstein' | 'rmsDisplacement' | 'largestDisplacement' | 'foldedShare'
>;

interface Tally {
  mass: number;
  /** Σ weight · |d|² */
  cost: number;
  longest: number;
  /** How many voxels have no positive volume. */
  folded: number;
}

export function tallyMap([x, y, z]: readonly Float32Array[], volumes: Float32Array, weights: Float32Array): Tally {
  let mass = 0;
  let cost = 0;
  let largest = 0;
  let folded = 0;
  for (let index = 0; index < x.length; index++) {
    const squared = x[index] * x[index] + y[index] * y[index] + (z ? z[index] * z[index] : 0);
    mass += weights[index];
    cost += weights[index] * squared;
    if (squared > largest) largest = squared;
    if (!(volumes[index] > 0)) folded++;
  }
  return { mass, cost, longest: Math.sqrt(largest), folded };
}

/** The same for a matrix, which needs no field and cannot fold. */
function tallyMatrix(affine: Affine, { grid, data: weights }: Image): Tally {
  const [width, height, depth] = size3(grid);
  const toWorld = indexToWorld(grid);
  const displacementAt = (index: Vector): Vector => {
    const point = applyAffine(toWorld, index);
    return subtract(applyAffine(affine, point), point);
  };
  const step = subtract(displacementAt([1, 0, 0]), displacementAt([0, 0, 0]));
  let [mass, cost, largest] = [0, 0, 0];
  for (let row = 0; row < height * depth; row++) {
    const first = displacementAt([0, row % height, Math.floor(row / height)]);
    const [a, b, c] = [dot(step, step), 2 * dot(step, first), dot(first, first)];
    for (let x = 0; x < width; x++) {
      const squared = (a * x + b) * x + c;
      mass += weights[row * width + x];
      cost += weights[row * width + x] * squared;
      if (squared > largest) largest = squared;
    }
  }
  return { mass, cost, longest: Math.sqrt(largest), folded: 0 };
}

export function mapFigures(
  { chain, global, referenceGrid, field, jacobian }: Transform,
  referenceMass: Image,
): MapFigures {
  const { mass, cost, longest, folded } = isLinear(chain)
    ? tallyMatrix(global, { grid: referenceGrid, data: referenceMass.data })
    : tallyMap(field().components, jacobian().data, referenceMass.data);
  const rmsDisplacement = mass > 0 ? Math.sqrt(cost / mass) : 0;
  const centre = gridCentre(referenceGrid);
  return {
    translation: subtract(applyAffine(global, centre), centre),
    global,
    wasserstein: rmsDisplacement,
    rmsDisplacement,
    largestDisplacement: longest,
    foldedShare: folded / referenceMass.data.length,
  };
}
