import { dirname } from 'node:path';
import type { ProjectCalls } from '../../../src-shared/protocol/calls.js';
import { mapRoles } from '../../../src-shared/protocol/images.js';
import type { OpenedProject, ProjectRequest } from '../../../src-shared/protocol/runs.js';
import { type Project, readProject, writeProject } from '../../project/project-file.js';
import { attachFiles, withNewTickets } from '../attached-files.js';
import type { Handlers } from '../context.js';
import { appearanceOf } from '../held-image.js';
import { type Store, imageIdsOf } from '../store.js';

/** The images and runs that the page names by their ids. */
export function projectIn(
  store: Store,
  { images: roles, others = [], runs: runIds, workspace }: ProjectRequest,
): Project {
  const runs = runIds.map((id) => store.run(id));
  const imageIds = new Set([...Object.values(roles), ...others, ...runs.flatMap(({ info }) => imageIdsOf(info))]);
  const images = [...imageIds].filter(Boolean).map((id) => store.image(id));
  return { roles, workspace, images, runs };
}

/** Puts a project in the store, on behalf of the page. */
export async function holdProject(store: Store, { roles, workspace, images, runs }: Project): Promise<OpenedProject> {
  for (const { info, image } of images) if (!info.extent) Object.assign(info, appearanceOf(image));
  await Promise.all(images.map((image) => store.addImage(image)));
  return {
    images: mapRoles(roles, (id) => store.image(id).info),
    others: images.map(({ info }) => info).filter(({ id }) => !Object.values(roles).includes(id)),
    runs: runs.map((run) => store.addRun(run)),
    workspace,
  };
}

export const handlers: Handlers<ProjectCalls> = {
  async saveProject({ target, ...request }, context) {
    const [path, project] = [context.destinationOf(target), projectIn(context.store, request)];
    const attached = await attachFiles(request.workspace, context, context.isCopy(target) ? undefined : dirname(path));
    await writeProject(path, project, context.signal, attached);
  },

  async openProject({ source }, context) {
    const [path, copies] = [context.pathOf(source), await context.scratchFolder()];
    const linkedFrom = context.isCopy(source) ? undefined : dirname(path);
    return holdProject(context.store, withNewTickets(await readProject(path, copies), context, copies, linkedFrom));
  },
};
