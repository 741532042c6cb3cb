// What `stats` found, as plain data: stats.json.
import type { Warning } from '../../src-solver/contract/registration.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { Scheme } from '../../src-solver/workflows/morphometry/model/freedman-lane.js';
import type { Contrast } from '../../src-solver/workflows/morphometry/model/variables.js';
import type { PredictionScores } from '../../src-solver/workflows/morphometry/prediction/cross-validation.js';
import type { MorphometrySettings } from '../../src-solver/workflows/morphometry/settings.js';
import type { LengthUnit } from '../view/study.js';

/** What is asked of a table, by the names of its columns. */
export interface Question {
  test: string;
  /** What one unit of `test` is called, such as "year". */
  unit?: string;
  adjust?: readonly string[];
  /** Rows with one value in it are repeated scans of one subject. */
  subject?: string;
  /** The two values of `test` to compare. The effect is the second minus the first. */
  groups?: readonly string[];
  /** Columns whose numbers are the names of groups. */
  categorical?: readonly string[];
  contrast?: Contrast;
}

/** How a column was read. */
export type VariableSummary =
  | { name: string; groups: { name: string; scans: number }[] }
  | { name: string; groups?: undefined; unit?: string; mean: number; deviation: number; least: number; most: number };

export interface FoundRegion {
  /** Where |t| is largest. */
  peak: WorldPoint;
  voxels: number;
  /** In mm³, or mm² in 2D. */
  size: number;
  peakT: number;
  p: number;
  /** The mean effect on μ, and the change of volume that it stands for. */
  effect: number;
  percent: number;
}

export interface Finding {
  test: VariableSummary;
  adjust: VariableSummary[];
  scans: number;
  subjects: number;
  contrast: Contrast;
  degreesOfFreedom: number;
  scheme: Scheme;
  settings: MorphometrySettings;
  testedVoxels: number;
  /** Whether a mask chose them, and not the reference's mass. */
  masked: boolean;
  alpha: number;
  /** Under the correction that the regions go by. */
  smallestP: number;
  unit: LengthUnit;
  /** The largest first. */
  regions: FoundRegion[];
  /** `along` has the variable's value in each frame of along.nii.gz. */
  prediction?: PredictionScores & { along: number[] };
  /** Of the scans that count. */
  ids: string[];
  leftOut: { id: string; reason: string }[];
  /** What a reader should know, although nothing is amiss. */
  notes: string[];
  warnings: Warning[];
}

/** One voxel against the tested variable. */
export interface Plot {
  at: WorldPoint;
  /** μ is without what the covariates and the subject's own intercept explain. */
  points: { id: string; value: number; mu: number }[];
  /** The fitted line is μ = intercept + effect · value. */
  intercept: number;
  effect: number;
  t: number;
  p: number;
}
