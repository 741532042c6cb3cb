import { create } from 'zustand';
import type { ImageInfo } from '../../src-shared/protocol/images.js';
import type { OpenedProject, RunId, RunInfo } from '../../src-shared/protocol/runs.js';
import type { MethodName } from '../../src-solver/contract/options.js';
import type { Iteration } from '../../src-solver/contract/registration.js';
import { decisionsOf, withDecisions } from '../../src-solver/methods/change/changes.js';
import { edit } from './document/history.js';
import { documentPart } from './document/part.js';

export interface Run extends RunInfo {
  /** What the user knows it by. Counts from 1. */
  number: number;
  /** Made by moving the floor slider, so the next move replaces it. */
  provisional?: boolean;
  /** Those that it was made with, which selecting it brings back. */
  masks: { templateMask?: ImageInfo; referenceMask?: ImageInfo };
}

export interface Solving {
  method: MethodName;
  /** A run that follows the slider leaves the last result on show until it ends. */
  following: boolean;
  stage: string;
  fraction: number;
  iterations: Iteration[];
  preview?: RunId;
}

interface Runs {
  /** Oldest first. All are of the present template and reference. */
  runs: Run[];
  selected?: RunId;
  solving?: Solving;
  /** How the last attempt ended, if it gave no run. */
  setback?: 'Cancelled' | 'Failed';
}

export const useRuns = create<Runs>(() => ({ runs: [] }));

export const RUNS_PART = documentPart({
  name: 'runs',
  label: 'Decide on a change',
  screen: 'pair',
  store: useRuns,
  keys: ['runs', 'selected'],
  holds: ({ runs }) => ({
    runs: runs.map(({ id }) => id),
    images: runs.flatMap(({ masks }) => Object.values(masks).flatMap((mask) => mask?.id ?? [])),
  }),
  essence: ({ runs }) => runs.map(({ id, report }) => [id, decisionsOf(report)]),
  // A run's check is no edit, so Undo does not take its verdict away.
  merge: (earlier, present) => ({
    ...earlier,
    runs: earlier.runs.map((run) => {
      const { report, maps } = present.runs.find(({ id }) => id === run.id) ?? run;
      return report === run.report ? run : { ...run, maps, report: withDecisions(report, decisionsOf(run.report)) };
    }),
  }),
});

/** @param images Open images, the run's masks among them. */
export function runOf(info: RunInfo, number: number, images: readonly (ImageInfo | undefined)[]): Run {
  const imageOf = (id?: string): ImageInfo | undefined => images.find((image) => image && image.id === id);
  const { templateMask, referenceMask } = info.inputs;
  return { ...info, number, masks: { templateMask: imageOf(templateMask), referenceMask: imageOf(referenceMask) } };
}

export function runsOf({ images, others = [], runs }: OpenedProject, numbers: Record<RunId, number> = {}): Run[] {
  return runs.map((run, index) => runOf(run, numbers[run.id] ?? index + 1, [...Object.values(images), ...others]));
}

export function selectedRun({ runs, selected }: Runs): Run | undefined {
  return runs.find((run) => run.id === selected);
}

export function useSelectedRun(): Run | undefined {
  return useRuns(selectedRun);
}

export function setRuns(runs: Run[], wanted?: RunId): void {
  const selected = runs.some((run) => run.id === wanted) ? wanted : runs.at(-1)?.id;
  useRuns.setState({ runs, selected, setback: undefined });
}

export function removeRun({ id, number }: Run): void {
  const { runs, selected } = useRuns.getState();
  const others = runs.filter((run) => run.id !== id);
  edit(`Remove run ${number}`, () => setRuns(others, selected));
}
