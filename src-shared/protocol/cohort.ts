import type { DifferingRegion } from '../../src-solver/workflows/statistics/regions.js';
import type { GroupSettings } from '../../src-solver/workflows/statistics/group-settings.js';
import type { WorldPoint } from '../../src-solver/image/grid.js';
import type { Vector } from '../../src-solver/image/matrix.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { WarningCode } from '../../src-solver/contract/registration.js';
import type { Decisions } from '../../src-solver/methods/change/changes.js';
import type { Plane } from '../view/slice.js';
import type { LengthUnit } from '../view/study.js';
import type { Verdict } from '../view/verdict.js';
import type { RenderedView } from '../view/view.js';
import type { AtlasReport } from './atlas.js';
import type { Call } from './call.js';
import type { Source, Target } from './files.js';
import type { OpenedProject } from './runs.js';

/** As in result.json. */
export interface PairFigures {
  residual: number;
  steps: number;
  wasserstein: number;
  rmsDisplacement?: number;
  translation: Vector;
  largestDisplacement: number;
  massRatio: number;
  foldedShare: number;
  doubtfulShare?: number;
  verdict: Verdict['kind'];
  /** The mean over the labels, if both images have them. */
  dice?: number;
  /** The method's own, by their columns in summary.csv. */
  own?: Record<string, number>;
  seconds: number;
  warnings: string[];
  /** One for each of `warnings`. */
  warningCodes?: WarningCode[];
  unit?: LengthUnit;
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

/** By their columns in summary.csv. `atlas` marks a subject that is too unlike the atlas to be part of it. */
export type OutlierFigure = 'wasserstein' | 'largest_displacement' | 'mass_ratio' | 'atlas';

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

/** Its `reference` is empty if it has the cohort's. */
export interface CohortSubject extends PairLabel {
  /** By their roles, such as `template` and `templateMask`. None, if only its result was opened. */
  files: Partial<Record<string, Source>>;
  /** What its run starts from. */
  initial?: { source: Source; inverse?: boolean }[];
}

/** A subject that came without a manifest. */
export interface LooseSubject {
  /** As the user knows its template, such as `sub-02/T1.nii.gz`. */
  path: string;
  files: { template: Source } & Partial<Record<string, Source>>;
}

export interface SubjectList {
  subjects: CohortSubject[];
  warnings: string[];
  /** A sentence that names the manifest's other columns. */
  unused?: string;
}

export interface CohortRequest {
  subjects: CohortSubject[];
  /** For the subjects that name none of their own. If no subject then has one, their atlas is built. */
  reference?: Source;
  options: Partial<RegistrationOptions>;
  smoothingMm: GroupSettings['smoothingMm'];
  folder: Target;
}

/** What a cohort's folder holds. It has a row only for the pairs that have ended. */
export interface CohortResults extends CohortSummary {
  /** Whether the last run there went through to its end. */
  isComplete: boolean;
  /** Set if the reference is the subjects' own atlas. */
  atlas?: AtlasReport;
  hasVolumes: boolean;
  options?: RegistrationOptions;
  smoothingMm: number;
}

export interface OpenedCohort extends Pick<CohortResults, 'options' | 'smoothingMm'> {
  subjects: CohortSubject[];
  folder: Target;
  isTemporary: boolean;
}

export type GroupMapKind =
  'mean-mu' | 'sd-mu' | 'mean-displacement' | 'difference' | 'significant' | 'atlas' | 'atlas-labels';

export interface SliceChoice {
  plane?: Plane;
  through?: WorldPoint;
  maxPixels?: number;
}

export type GroupView = Pick<RenderedView, 'title' | 'slice' | 'layers' | 'shapes' | 'legend'>;

export interface CohortCalls {
  readManifest: Call<{ source: Source }, SubjectList>;
  /** The subjects, with those that are new. No new one gets an id of `taken`. */
  addSubjects: Call<
    { subjects: CohortSubject[]; added: LooseSubject[]; reference?: Source; taken: string[] },
    CohortSubject[]
  >;
  /** The cohort that gave a folder of results. */
  openCohortFolder: Call<{ source: Source }, OpenedCohort>;
  /** A folder that lasts as long as the page. It starts as a copy of `from`, which stays as it is for Undo. */
  temporaryCohortFolder: Call<{ from?: Target }, Target>;
  /** Running a cohort again does only what is missing or has changed. */
  runCohort: Call<CohortRequest, void, BatchEvent>;
  /** Waits for a run that is ending. */
  cohortResults: Call<{ folder: Target }, CohortResults>;
  /** A finished pair's template and μ. */
  cohortThumbnails: Call<{ folder: Target; id: string; maxPixels: number }, GroupView[]>;
  /** `result` tells this result from any that replaces it. */
  openCohortPair: Call<{ folder: Target; id: string }, OpenedProject & { result: string }>;
  /** Writes decisions into a subject's changes.csv, unless the subject has been registered again since. */
  decideInCohort: Call<{ folder: Target; id: string; result: string; decisions: Decisions }>;
  renderGroupMap: Call<{ folder: Target; kind: GroupMapKind } & SliceChoice, GroupView>;
  /** The reference, deformed by so many standard deviations along a mode. Modes count from 1. */
  renderMode: Call<{ folder: Target; mode: number; deviations: number } & SliceChoice, GroupView>;
  /** The folder of `mongereg batch`. */
  exportCohort: Call<{ folder: Target; target: Target }>;
}
