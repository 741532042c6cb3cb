// The two kinds of deformation. The smooth one averages out noise and chance likenesses. The flexible one follows fine
// detail and can slide, and is used only where the images support it.
import type { CostSettings, SimilarityMeasure } from '../metric/metric.js';
import type { Stiffness } from './deformation.js';

/** A model on one level. */
export interface Model {
  /** The spacing of the control grid, in voxels. */
  voxelsPerNode: number;
  /** Whether to undo the blur of the images' spline, on axes that are at full resolution. */
  sharp: boolean;
  costSettings: CostSettings;
  /** Both take the mismatch at the start of the level. */
  stiffness(mismatch: number): Stiffness;
  /** The fall of the cost with each step, in nats a voxel, at which the level has converged. */
  tolerance(mismatch: number): number;
}

export interface ModelSetting {
  measure: SimilarityMeasure;
  dimensions: number;
  /** The user's factor on the stiffness. */
  factor: number;
  /** How many finer levels follow this one. */
  remaining: number;
  /** How little the pair corresponds, from 0 to about 1: the mismatch left on the coarsest level, once that is known. */
  disagreement?: number;
}

/** A coarse level has fewer windows to outvote a chance likeness, so it resists strain this much more than the next. */
const STIFFER_PER_LEVEL = Math.SQRT2;

const SMOOTH = {
  voxelsPerNode: 4,
  /** For each unit of disagreement. Where little corresponds, chance likenesses would drag whole regions away. */
  stretching: { correlation: 4, 'mutual-information': 0.1 },
  /** Two contrasts draw one boundary in slightly different places, so they may bend less. */
  bending: { correlation: 25, 'mutual-information': 400 },
  /** Any more slows the solve, and what folds in spite of it is repaired. */
  compression: 30,
  tolerance: 1e-4,
  /** A step is dear in a volume, and where the images are noisy the last ones only fit the noise. */
  tolerancePerMismatch: { 2: 0, 3: 3e-3 } as Record<number, number>,
  /** Within one contrast the finest level stops sooner still, unless the images agree almost exactly. */
  finestSlack: { perMismatch: 1e-2, most: 5e-4 },
};

const FLEXIBLE = {
  voxelsPerNode: { 2: 2.5, 3: 3 } as Record<number, number>,
  /** A picture has a quarter of a volume's samples round each node, so it is stiffer. */
  stiffness: {
    2: { stretching: 0, variation: 2, bending: 1, compression: 10 },
    3: { stretching: 0, variation: 1, bending: 0.3, compression: 2 },
  } as Record<number, Stiffness>,
  /** In a window alone, any edge matches any other. Mutual information keeps each tissue on its own kind. */
  information: 1,
  tolerance: { 2: 1e-3, 3: 2e-3 } as Record<number, number>,
};

/**
 * A last level after the smooth model, for measuring volumes. A lesion a few voxels wide is a tiny share of the cost, so
 * the smooth model settles before it has followed it, and then finds too little of its growth.
 */
const DETAIL = { voxelsPerNode: 2, bending: 3, tolerance: 5e-4 };

/** Low enough for the vessels in a liver to count beside its outline. */
export const TEXTURE_FLOOR = 0.05;

/** Where little corresponds, faint texture is mostly noise. Two contrasts have the metric's own floor. */
function floorFor(measure: SimilarityMeasure, disagreement: number = 0): number | undefined {
  return measure === 'correlation' ? Math.max(TEXTURE_FLOOR, disagreement) : undefined;
}

export function smoothModel({ measure, dimensions, factor, remaining, disagreement }: ModelSetting): Model {
  const { perMismatch, most } = SMOOTH.finestSlack;
  const slack = measure === 'correlation' && remaining === 0 ? most : 0;
  return {
    voxelsPerNode: SMOOTH.voxelsPerNode,
    sharp: false,
    costSettings: { floor: floorFor(measure, disagreement) },
    stiffness: (mismatch) => ({
      stretching: factor * SMOOTH.stretching[measure] * (disagreement ?? mismatch) * STIFFER_PER_LEVEL ** remaining,
      variation: 0,
      bending: factor * SMOOTH.bending[measure],
      compression: SMOOTH.compression,
    }),
    tolerance: (mismatch) =>
      SMOOTH.tolerance + SMOOTH.tolerancePerMismatch[dimensions] * mismatch + Math.min(slack, perMismatch * mismatch),
  };
}

export function detailModel(setting: ModelSetting): Model {
  const smooth = smoothModel(setting);
  return {
    ...smooth,
    voxelsPerNode: DETAIL.voxelsPerNode,
    sharp: true,
    stiffness: (mismatch) => ({
      ...smooth.stiffness(mismatch),
      stretching: 0,
      bending: setting.factor * DETAIL.bending,
    }),
    tolerance: () => DETAIL.tolerance,
  };
}

export function flexibleModel({ measure, dimensions, factor, remaining }: ModelSetting): Model {
  const finest = FLEXIBLE.stiffness[dimensions];
  const variation = factor * finest.variation * STIFFER_PER_LEVEL ** remaining;
  return {
    voxelsPerNode: FLEXIBLE.voxelsPerNode[dimensions],
    sharp: true,
    costSettings: { floor: floorFor(measure), information: FLEXIBLE.information },
    stiffness: () => ({ ...finest, variation, bending: factor * finest.bending }),
    tolerance: () => FLEXIBLE.tolerance[dimensions],
  };
}
