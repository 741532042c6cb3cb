import type { RegistrationOptions } from '../../src-solver/contract/options.js';
import type { LabelledImage, SubjectVolumes } from './atlas.js';
import type { Call } from './call.js';
import type { CohortSubject, GroupView, SliceChoice } from './cohort.js';
import type { Source, Target } from './files.js';

export interface LabellingCalls {
  /** Of those finished subjects that have labels, of their own or from the reference. */
  cohortVolumes: Call<{ folder: Target; ids: string[] }, SubjectVolumes[]>;
  /** The engine keeps only the latest result. */
  labelImage: Call<
    { source: Source; atlases: CohortSubject[]; options: Partial<RegistrationOptions> },
    LabelledImage,
    { stage: string; fraction: number }
  >;
  renderLabelled: Call<{ id: string; kind: 'labels' | 'confidence' } & SliceChoice, GroupView>;
  /** The folder of `mongereg label`. */
  exportLabelled: Call<{ id: string; target: Target }>;
}
