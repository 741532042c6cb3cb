// The figures that every method's result has.
import { gridCentre, indexToWorld, size3 } from '../image/grid.js';
import type { Image } from '../image/image.js';
import { type Affine, type Vector, applyAffine, dot, subtract } from '../image/matrix.js';
import { type Slab, type SlabReader, plainReader, slabsOf } from '../image/slabs.js';
import { kernels } from '../kernels/generated/field.js';
import { withScope } from '../kernels/memory.js';
import type { Report } from './registration.js';
import { isLinear } from '../transform/chain.js';
import { componentArguments, overGrid } from '../transform/forms.js';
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

export const NOTHING: Tally = { mass: 0, cost: 0, longest: 0, folded: 0 };

/** Adds a slab to a tally. `read` gives the weights, the volume ratios, and then the displacement's components. */
export function tallySlab(slab: Slab, read: SlabReader, before: Tally): Tally {
  return withScope((scope) => {
    const [[weights, volumes, ...components], rows] = [read(scope, slab), overGrid(slab.grid, 1)];
    const out = scope.f64(4 * rows.rows);
    kernels.tally(rows, { width: slab.grid.size[0], ...componentArguments(components), volumes, weights, out });
    let { mass, cost, longest, folded } = before;
    for (let at = 0; at < out.length; at += 4) {
      mass += out[at];
      cost += out[at + 1];
      longest = Math.max(longest, Math.sqrt(out[at + 2]));
      folded += out[at + 3];
    }
    return { mass, cost, longest, folded };
  });
}

function tallyField({ field, jacobian }: Transform, weights: Float32Array): Tally {
  const { grid, components } = field();
  const read = plainReader([weights, jacobian().data, ...components]);
  return slabsOf(grid).reduce((tally, slab) => tallySlab(slab, read, tally), NOTHING);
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

export function mapFigures(transform: Transform, referenceMass: Image): MapFigures {
  const { chain, global, referenceGrid } = transform;
  const { mass, cost, longest, folded } = isLinear(chain)
    ? tallyMatrix(global, { grid: referenceGrid, data: referenceMass.data })
    : tallyField(transform, referenceMass.data);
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
