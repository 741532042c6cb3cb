// What the submitting process and the tasks of an array exchange, through the job's folder.
import type { BatchSettings, Pair } from '../batch.js';

export const PLAN_FILE = 'plan.json';
/** Holds POSITION.json for each finished pair, by its position in the plan. */
export const OUTCOMES_FOLDER = 'outcomes';

export interface ArrayPlan {
  settings: BatchSettings;
  threads: number;
  pairsPerTask: number;
  pairs: readonly Pair[];
}

export function taskOf({ pairsPerTask }: ArrayPlan, position: number): number {
  return Math.floor(position / pairsPerTask);
}
