import type { DifferingRegion } from '../../src-solver/workflows/statistics/comparison.js';
import type { GroupSettings } from '../../src-solver/workflows/statistics/group-settings.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { Vector } from '../../src-solver/image/matrix.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { Plane } from '../view/slice.js';
import type { LengthUnit } from '../view/study.js';
import type { Verdict } from '../view/verdict.js';
import type { RenderedView } from '../view/view.js';
import type { Call } from './call.js';
import type { Source, Target } from './files.js';
import type { OpenedProject } from './runs.js';

/** As in result.json. */
export interface PairFigures {
  residual: number;
  steps: number;
  wasserstein: number;
  translation: Vector;
  largestDisplacement: number;
  massRatio: number;
  foldedShare: number;
  doubtfulShare?: number;
  verdict: Verdict['kind'];
  /** The method's own, by their columns in summary.csv. */
  own?: Record<string, number>;
  seconds: number;
  warnings: string[];
}

export type PairOutcome =
  | { status: 'done' | 'unconverged'; figures: PairFigures; error?: undefined }
  | { status: 'failed'; error: string; figures?: undefined };

/** A pair as people see it. The files go by the names that the manifest gives them. */
export interface PairLabel {
  id: string;
  group?: string;
  template: string;
  reference: string;
}

/** By their columns in summary.csv. */
export type OutlierFigure = 'wasserstein' | 'largest_displacement' | 'mass_ratio';

export interface SummaryRow extends PairLabel {
  outcome: PairOutcome;
  /** The figures in which it lies far from the rest of the cohort. */
  outlierIn: OutlierFigure[];
  /** One for each mode, if it is part of the group results. */
  scores?: number[];
}

export interface ComparisonSummary {
  /** Differences are the second minus the first. */
  groups: { name: string; subjects: number }[];
  labellings: number;
  exhaustive: boolean;
  testedVoxels: number;
  alpha: number;
  smallestP: number;
  /** The largest first. */
  regions: DifferingRegion[];
}

export interface GroupSummary {
  subjects: number;
  unit: LengthUnit;
  comparison?: ComparisonSummary;
  /** `deviation` is the standard deviation of the scores. */
  modes: { deviation: number; varianceShare: number }[];
}

export interface CohortSummary {
  rows: SummaryRow[];
  group?: GroupSummary;
  /** What was left out of the group results, and why. */
  notes: string[];
}

export type BatchEvent =
  | { kind: 'started'; id: string }
  /** `reused` is set where an earlier run had done the work. */
  | { kind: 'finished'; id: string; outcome: PairOutcome; reused: boolean }
  | { kind: 'progress'; stage: string; fraction: number; detail: string };

/** One manifest with the images beside it, or templates and a reference. */
export interface CohortInputs {
  sources: Source[];
  reference?: Source;
}

/** Chosen by the page. The engine keeps a cohort's results under it. */
export type CohortId = string;

export interface CohortList {
  pairs: PairLabel[];
  /** Its name, if the pairs come from one. */
  manifest?: string;
  warnings: string[];
}

export interface CohortRequest extends CohortInputs {
  cohort: CohortId;
  options: Partial<RegistrationOptions>;
  smoothingMm: GroupSettings['smoothingMm'];
  /** The groups of templates that came without a manifest, by id. */
  groups: [id: string, group: string][];
  /** Without one, the results go to a temporary folder. */
  target?: Target;
}

export type GroupMapKind = 'mean-mu' | 'sd-mu' | 'mean-displacement' | 'difference' | 'significant';

export interface SliceChoice {
  plane?: Plane;
  through?: WorldPoint;
  maxPixels?: number;
}

export type GroupView = Pick<RenderedView, 'title' | 'slice' | 'layers' | 'shapes' | 'legend'>;

export interface CohortCalls {
  /** Checks the inputs and lists the pairs. Where none is chosen yet, their reference is ''. */
  listCohort: Call<CohortInputs, CohortList>;
  /** Running a cohort again does only what is missing or has changed. */
  runCohort: Call<CohortRequest, CohortSummary, BatchEvent>;
  /** A finished pair's template and μ. */
  cohortThumbnails: Call<{ cohort: CohortId; id: string; maxPixels: number }, GroupView[]>;
  openCohortPair: Call<{ cohort: CohortId; id: string }, OpenedProject>;
  renderGroupMap: Call<{ cohort: CohortId; kind: GroupMapKind } & SliceChoice, GroupView>;
  /** The reference, deformed by so many standard deviations along a mode. Modes count from 1. */
  renderMode: Call<{ cohort: CohortId; mode: number; deviations: number } & SliceChoice, GroupView>;
  /** The folder of `mongereg batch`. */
  exportCohort: Call<{ cohort: CohortId; target: Target }>;
  releaseCohort: Call<{ cohort: CohortId }>;
}
