// Keeping work against a crash, and getting it back.
import type { Call } from './call.js';
import type { ImageId } from './images.js';
import type { OpenedProject, ProjectRequest, RunId } from './runs.js';

export interface KeepRequest extends ProjectRequest {
  /** The file that the work was opened from or last saved as. */
  name?: string;
  /** Only unsaved work is kept beyond the life of the page. */
  unsaved: boolean;
}

/** Unsaved work whose window or tab is gone. */
export interface AbandonedWork {
  id: string;
  /** The project's name, or else those of its images. */
  title: string;
  runCount: number;
  /** Milliseconds since 1970. */
  keptAt: number;
}

export interface RecoveryCalls {
  /** Brings the copy on disk up to date with the page. A failure of the disk is answered with a sentence. */
  keepWork: Call<KeepRequest, { failure?: string }>;
  /** Names all that only Undo needs, which can wait on disk. */
  shelve: Call<{ images: ImageId[]; runs: RunId[] }>;
  /** Newest first. */
  listAbandonedWork: Call<null, AbandonedWork[]>;
  /** Leaves the copy where it is, until the page has kept the work as its own. */
  openAbandonedWork: Call<{ id: string }, OpenedProject & { name?: string }>;
  discardAbandonedWork: Call<{ id: string }>;
}
