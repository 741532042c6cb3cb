// Images and runs as the engine holds them and a project stores them.
import type { ImageId, ImageInfo } from '../../src-shared/protocol/images.js';
import type { RunInfo } from '../../src-shared/protocol/runs.js';
import type { Image } from '../../src-solver/image/image.js';
import type { Registration, Warning } from '../../src-solver/contract/registration.js';
import type { InputRecord } from '../results/summary.js';

export interface HeldImage {
  info: ImageInfo;
  image: Image;
  record: InputRecord;
  /** The reader's, which every run of this image repeats. */
  warnings: Warning[];
  /** What a command line would call it, where it came from a file. */
  path?: string;
}

export interface HeldRun {
  info: RunInfo;
  registration: Registration;
}

export function imageIdsOf({ inputs }: Pick<RunInfo, 'inputs'>): ImageId[] {
  return [inputs.template, inputs.reference, inputs.templateMask, inputs.referenceMask].filter(
    (id) => id !== undefined,
  );
}
