// What the engine makes of the files, folders and zip files that arrive together.
import type { Call } from './call.js';
import type { Source } from './files.js';

/** `variables` is a table with a row for each subject, and `cohort` the results of a batch. */
export type FileKind =
  | 'image'
  | 'labels'
  | 'mask'
  | 'points'
  | 'sidecar'
  | 'transform'
  | 'manifest'
  | 'variables'
  | 'result'
  | 'cohort'
  | 'project'
  | 'unknown';

export interface FoundFile {
  kind: FileKind;
  /** Within what was dropped, with forward slashes. */
  path: string;
  /** Several for the loose slices of a DICOM series. */
  sources: Source[];
  /** Set where its values look like labels or a mask, but nothing else says so. A phantom looks the same. */
  isGuess?: boolean;
  /** Of an image: its voxels along three axes. */
  size?: readonly number[];
  /** Of an image. A time series has more than one. */
  frames?: number;
  isDicom?: boolean;
  /** Why it cannot be read. */
  problem?: string;
}

export interface SurveyCalls {
  /** In the order of their paths. With `byHeader`, images are told from labels and masks without reading their values. */
  surveyFiles: Call<{ sources: Source[]; byHeader?: boolean }, FoundFile[]>;
}
