import { COHORT_PART } from './cohort-store.js';
import { watchParts } from './document/history.js';
import type { Part } from './document/part.js';
import { IMAGES_PART } from './inputs-store.js';
import { MEASUREMENTS_PART } from './measurements-store.js';
import { RUNS_PART } from './runs-store.js';
import { SERIES_PART } from './series-store.js';
import { SETTINGS_PART } from './settings-store.js';

/** A line here gives a part Undo, the unsaved mark, the recovery copy and its place in the project file. */
export const PARTS: readonly Part[] = [
  IMAGES_PART,
  RUNS_PART,
  MEASUREMENTS_PART,
  SETTINGS_PART,
  COHORT_PART,
  SERIES_PART,
];

watchParts(PARTS);
