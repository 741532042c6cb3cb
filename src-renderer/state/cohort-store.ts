import * as v from 'valibot';
import { create } from 'zustand';
import type { CohortResults, CohortSubject, PairOutcome } from '../../src-shared/protocol/cohort.js';
import type { Source, Target } from '../../src-shared/protocol/files.js';
import type { RunId } from '../../src-shared/protocol/runs.js';
import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import { edit } from './document/history.js';
import { documentPart, firstValue } from './document/part.js';
import { between, file, registrationOptions } from './document/schemas.js';
import { type Statistics, savedStatistics } from './statistics.js';

export type CohortTab = 'subjects' | 'atlas' | 'maps' | 'modes' | 'statistics' | 'volumes' | 'label';

export interface Running {
  stage: string;
  fraction: number;
  detail: string;
  cancel(): void;
}

/** What the document holds of a cohort. Its results are whatever their folder holds. */
interface CohortWork {
  subjects: CohortSubject[];
  /** For the subjects that name none of their own. */
  reference?: Source;
  /** The name of the manifest that the subjects came from. */
  manifest?: string;
  /** Until it has subjects, a cohort goes by the pair's. */
  options?: RegistrationOptions;
  smoothingMm: number;
  folder?: Target;
  /** Whether that folder goes when the page does. */
  isTemporary: boolean;
  statistics?: Statistics;
  /** The subject that is open as a pair, and its run there. */
  opened?: { id: string; run: RunId; result: string };
}

export interface Cohort extends CohortWork {
  /** What the reader of the manifest wants known. */
  warnings: string[];
  /** Why the last files or the last run were refused. */
  refusal?: string;
  running?: Running;
  /** The pairs that a run has reached, until its results have been read. */
  states: ReadonlyMap<string, PairOutcome | 'running'>;
  results?: CohortResults;
  tab: CohortTab;
}

export const useCohort = create<Cohort>(() => ({
  subjects: [],
  smoothingMm: 0,
  isTemporary: true,
  warnings: [],
  states: new Map(),
  tab: 'subjects',
}));

const savedSubject = v.object({
  id: v.string(),
  group: v.optional(v.string()),
  template: v.string(),
  reference: v.string(),
  files: v.record(v.string(), v.optional(file)),
  initial: v.optional(v.array(v.looseObject({ source: file, inverse: v.optional(v.boolean()) }))),
});

export const COHORT_PART = documentPart({
  name: 'cohort',
  label: 'Change the cohort’s settings',
  screen: 'cohort',
  store: useCohort,
  keys: [
    'subjects',
    'reference',
    'manifest',
    'options',
    'smoothingMm',
    'folder',
    'isTemporary',
    'statistics',
    'opened',
  ],
  schema: v.object({
    subjects: v.array(savedSubject),
    reference: v.optional(file),
    manifest: v.optional(v.string()),
    options: v.optional(registrationOptions),
    smoothingMm: between(0, 1000),
    folder: v.optional(file),
    isTemporary: v.boolean(),
    statistics: v.optional(savedStatistics),
    opened: v.optional(v.object({ id: v.string(), run: v.string(), result: v.string() })),
  }),
  isWork: ({ subjects }) => subjects.length > 0,
  essence: (cohort) => ({ ...cohort, opened: undefined }),
});

export function setGroup(id: string, group: string): void {
  const subjects = useCohort
    .getState()
    .subjects.map((each) => (each.id === id ? { ...each, group: group || undefined } : each));
  edit(`Set the group of ${id}`, () => useCohort.setState({ subjects }), { gesture: `group of ${id}` });
}

export function removeSubject(id: string): void {
  edit(`Remove ${id}`, () =>
    useCohort.setState(({ subjects }) => ({ subjects: subjects.filter((each) => each.id !== id) })),
  );
}

export function clearCohort(): void {
  edit('Clear the cohort', () => COHORT_PART.store.setState(firstValue(COHORT_PART)));
}

/** Whether no subject has a reference, not even one that earlier results name and whose file is not open. */
export function needsAtlas({ subjects, reference, results }: Cohort): boolean {
  const hasOwn = subjects.some((each) => each.files.reference ?? (each.reference && !results?.atlas));
  return !reference && !hasOwn && subjects.filter(({ files }) => files.template).length >= 2;
}

/** Whether the results were made for other subjects, groups or settings than the cohort has now. */
export function isStale({ results, subjects, reference, options, smoothingMm }: Cohort): boolean {
  if (!results?.isComplete) return false;
  const made = results.rows.map((row) => [row.id, row.group ?? '', row.template, row.reference]);
  const asked = subjects.map((each) => [
    each.id,
    each.group?.trim() ?? '',
    each.template,
    each.reference || (reference?.name ?? ''),
  ]);
  const names = Object.keys({ ...options, ...results.options }) as (keyof RegistrationOptions)[];
  const differs = names.some((name) => options?.[name] !== results.options?.[name]);
  return differs || smoothingMm !== results.smoothingMm || JSON.stringify(made) !== JSON.stringify(asked);
}
