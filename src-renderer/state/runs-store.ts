import { create } from 'zustand';
import type { RunId, RunInfo } from '../../src-shared/protocol/runs.js';
import type { MethodName } from '../../src-solver/contract/options.js';
import type { Iteration } from '../../src-solver/contract/registration.js';

export interface Run extends RunInfo {
  /** What the user knows it by. Counts from 1. */
  number: number;
  /** Made by moving the floor slider, so the next move replaces it. */
  provisional?: boolean;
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

export function removeRun(id: RunId): void {
  const { runs, selected } = useRuns.getState();
  setRuns(
    runs.filter((run) => run.id !== id),
    selected,
  );
}
