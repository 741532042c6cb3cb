// How the document stands to its project file.
import { create } from 'zustand';
import type { Target } from '../../src-shared/protocol/files.js';
import type { ProjectRequest } from '../../src-shared/protocol/runs.js';
import { mapRoles } from '../../src-shared/protocol/images.js';
import { type Revision, settle, useHistory } from './document/history.js';
import { hasWork, holdingsOf, isSameRevision } from './document/revisions.js';
import { useInputs } from './inputs-store.js';
import { captureWorkspace } from './saved-workspace.js';

interface ProjectFile {
  name: string;
  /** Where Save writes without asking. */
  target?: Target;
  /** The `study` of the images that it holds. */
  study: string;
}

interface Project {
  file?: ProjectFile;
  /** What was last saved or opened. */
  saved?: Revision;
  /** Counts the times that the images have changed, so that the panes start afresh. */
  epoch: number;
}

export const useProject = create<Project>(() => ({ epoch: 0 }));

/** Other images make another study, which must not be saved over this one's file unasked. */
export function projectFile(): ProjectFile | undefined {
  const { file } = useProject.getState();
  return file?.study === useInputs.getState().study ? file : undefined;
}

export function presentRevision(): Revision {
  settle();
  return useHistory.getState().present;
}

/** The document, as the engine needs it to write a project file or a recovery copy. */
export function projectRequest(): ProjectRequest {
  const held = holdingsOf([presentRevision()]);
  const images = mapRoles(useInputs.getState().images, ({ id }) => id);
  return { images, others: [...held.images], runs: [...held.runs], workspace: captureWorkspace() };
}

/** Images that are merely open are no work yet. Work that only Undo can bring back still counts. */
export function hasUnsavedWork(): boolean {
  const [{ past, present }, { saved }] = [useHistory.getState(), useProject.getState()];
  if (saved && isSameRevision(saved, present)) return false;
  const since = past.slice(past.findLastIndex((revision) => saved && isSameRevision(saved, revision)) + 1);
  return projectFile() !== undefined || [present, ...since].some(hasWork);
}
