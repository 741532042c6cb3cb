import { dirname, join } from 'node:path';
import type { RecoveryCalls } from '../../../src-shared/protocol/recovery.js';
import { fileError } from '../../io/files/file-errors.js';
import { mirror } from '../../io/files/mirror.js';
import { keepRun, removeRunsExcept, runsIn } from '../../recovery/record-files.js';
import { type SessionFolders, abandonedSessions, removeRemainsOfDeadSessions } from '../../recovery/session.js';
import { FILES_FOLDER, keepUnsaved, listAbandoned, readUnsaved, removeUnsaved } from '../../recovery/unsaved-work.js';
import { InputError } from '../../../src-solver/support/errors.js';
import { attachFiles, withNewTickets } from '../attached-files.js';
import type { Handlers } from '../context.js';
import { holdProject, projectIn } from './project.js';
import type { HeldRun, Store } from '../store.js';

/** Takes over the runs that the engine before this one had kept. A run is of no use without its images. */
export function takeOverRuns(store: Store, temporary: string): void {
  for (const run of runsIn(temporary, (id) => store.image(id).image)) {
    try {
      store.addRun(run);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
}

/** Saved runs are kept too, because the page goes on showing them when the engine is replaced. */
async function keepForSuccessor(store: Store, runs: readonly HeldRun[], temporary: string): Promise<void> {
  const held = store.listRuns().map(({ id }) => id);
  await removeRunsExcept(temporary, held);
  for (const run of runs) await keepRun(temporary, run);
}

/** The page names work by an id, which must not lead to a living session's folder or to any other. */
function abandonedFolder({ unsaved }: SessionFolders, id: string): string | undefined {
  return abandonedSessions(dirname(unsaved)).includes(id) ? join(dirname(unsaved), id) : undefined;
}

export const handlers: Handlers<RecoveryCalls> = {
  async keepWork({ unsaved, name, ...request }, context) {
    const { store, folders } = context;
    const project = projectIn(store, request);
    try {
      if (!unsaved) await removeUnsaved(folders.unsaved);
      // A full temporary folder must not cost the other copy too. The page hears of a run that a new engine lacks.
      await keepForSuccessor(store, project.runs, folders.temporary).catch(console.error);
      if (unsaved)
        await keepUnsaved(
          folders.unsaved,
          project,
          await attachFiles(request.workspace, context, folders.unsaved),
          name,
        );
      return {};
    } catch (error) {
      // The user knows nothing of the file in which it failed.
      const { message } = fileError('write', folders.unsaved, error) as Error;
      return { failure: message.replace(/^Cannot write .*: /, () => `Cannot write ${dirname(folders.unsaved)}: `) };
    }
  },

  // What cannot be written stays in memory.
  shelve: ({ images, runs }, { store }) => store.shelve(images, runs).catch(console.error),

  listAbandonedWork(_input, { folders }) {
    removeRemainsOfDeadSessions(dirname(folders.unsaved));
    return listAbandoned(dirname(folders.unsaved));
  },

  async openAbandonedWork({ id }, context) {
    const folder = abandonedFolder(context.folders, id);
    if (!folder) throw new InputError('That work has been restored or discarded in another window.');
    const { project, name } = readUnsaved(folder);
    const copies = await context.scratchFolder();
    await mirror(join(folder, FILES_FOLDER), copies);
    return { ...(await holdProject(context.store, withNewTickets(project, context, copies, folder))), name };
  },

  async discardAbandonedWork({ id }, { folders }) {
    const folder = abandonedFolder(folders, id);
    if (folder) await removeUnsaved(folder);
  },
};
