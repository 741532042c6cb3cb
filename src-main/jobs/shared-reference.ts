// Reads and prepares a reference once, for as long as one job after another names it.
import { statSync } from 'node:fs';
import { PreparedReference } from '../../src-solver/workflows/pair/prepared-reference.js';
import { type FileOpener, type ImageFile, fileOpener } from './file-opener.js';
import type { InputImage } from './job.js';
import type { FileJob } from './register-files.js';

/** It changes if the file does. */
function identify(file: ImageFile | undefined): unknown {
  const stats = file && statSync(file.path, { throwIfNoEntry: false });
  return [file, stats?.mtimeMs, stats?.size];
}

export class SharedReference {
  private kept: {
    key?: string;
    image?: InputImage;
    mask?: InputImage;
    prepared?: PreparedReference;
  } = {};

  /** Jobs must run one at a time. */
  openerFor({ reference, referenceMask, options }: FileJob): FileOpener {
    const key = JSON.stringify([identify(reference), identify(referenceMask), options]);
    if (key !== this.kept.key) {
      this.kept.prepared?.release();
      this.kept = { key };
    }
    const { kept } = this;
    return {
      ...fileOpener,
      image: async (file, chosen) =>
        file === reference ? (kept.image ??= await fileOpener.image(file, chosen)) : fileOpener.image(file, chosen),
      overlay: async (file, as, over) =>
        file === referenceMask
          ? (kept.mask ??= await fileOpener.overlay(file, as, over))
          : fileOpener.overlay(file, as, over),
      prepared: (pair, chosen) => (kept.prepared ??= new PreparedReference(pair.reference, pair.referenceMask, chosen)),
    };
  }
}
