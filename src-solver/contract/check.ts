import type { ImagePair, Monitor, Report, Warning } from './registration.js';
import type { Transform } from '../transform/transform.js';
import type { Grid } from '../image/grid.js';

/** The pair as a check sees it. */
export interface Survey {
  pair: ImagePair;
  /** That of the reduced reference. All that a check measures lies on it. */
  grid: Grid;
  /** 1 in the reference's subject, or in its mask if it has one, and 0 elsewhere. */
  subject: Float32Array;
  toleranceMm: number;
}

/** What a check found. */
export interface Examination {
  survey: Survey;
  /** On the survey's grid: how strongly the images speak against the map. At 1 a place is just doubtful. */
  evidence: Float32Array;
  warnings: Warning[];
}

/** What a check needs of a result. */
export interface Examined {
  transform: Transform;
  report: Pick<Report, 'options' | 'density' | 'background' | 'similarity' | 'deformation'>;
}

/** Examines a finished map, from the images alone. */
export type Check = (pair: ImagePair, result: Examined, monitor: Monitor) => Promise<Examination>;
