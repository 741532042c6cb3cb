import { PROJECT_EXTENSION, PROJECT_FILTER, type Source } from '../../src-shared/protocol/files.js';
import type { OpenedProject } from '../../src-shared/protocol/runs.js';
import type { SampleName } from '../../src-shared/samples/catalogue.js';
import { Button } from '../controls/button.js';
import { Dialog } from '../controls/dialog.js';
import { pairName } from '../export/file-names.js';
import { host } from '../host/host.js';
import { masksSettled } from '../state/mask-store.js';
import { notify, whileBusy } from '../state/notice-store.js';
import { ask } from '../notices/question.js';
import { useInputs } from '../state/inputs-store.js';
import { hasUnsavedWork, presentRevision, projectFile, projectRequest, useProject } from '../state/project-store.js';
import { loadProject } from '../state/saved-workspace.js';

/** Resolves to whether it was saved. */
export async function saveProject({ askWhere = false } = {}): Promise<boolean> {
  await masksSettled();
  const { name = `${pairName()}.${PROJECT_EXTENSION}`, target: last } = projectFile() ?? {};
  const [request, saved, { study }] = [projectRequest(), presentRevision(), useInputs.getState()];
  const target = await host.save(
    { title: 'Save the project', kind: 'file', name, filters: [PROJECT_FILTER] },
    (chosen) => whileBusy(`Saving ${chosen.name}…`, host.call('saveProject', { ...request, target: chosen })),
    askWhere ? undefined : last,
  );
  if (!target) return false;
  useProject.setState({ file: { name: target.name, target, study }, saved });
  notify('done', `Saved ${target.name}.`);
  return true;
}

/** Resolves to whether the present work may go: there is none, it is saved, or the user says so. */
export async function mayDiscard(): Promise<boolean> {
  await masksSettled();
  if (!hasUnsavedWork()) return true;
  const answer = await ask<'save' | 'discard'>((reply) => (
    <Dialog
      title="Save your work first?"
      onClose={() => reply()}
      actions={
        <>
          <Button onClick={() => reply()}>Keep working</Button>
          <Button onClick={() => reply('discard')}>Discard</Button>
          <Button variant="primary" onClick={() => reply('save')}>
            Save project
          </Button>
        </>
      }
    >
      <p>What is not saved in a project will be lost.</p>
    </Dialog>
  ));
  return answer === 'save' ? saveProject() : answer === 'discard';
}

function start(project: OpenedProject, name?: string): void {
  loadProject(project, name ?? 'The project');
  useProject.setState({
    file: name ? { name, study: useInputs.getState().study } : undefined,
    saved: presentRevision(),
  });
}

export async function newProject(): Promise<void> {
  if (await mayDiscard()) start({ images: {}, runs: [], workspace: undefined });
}

export async function openProject(source: Source): Promise<void> {
  if (!(await mayDiscard())) return;
  start(await whileBusy(`Opening ${source.name}…`, host.call('openProject', { source })), source.name);
}

export async function pickProject(): Promise<void> {
  const [source] = await host.pick({ title: 'Open a project', kind: 'file', filters: [PROJECT_FILTER] });
  if (source) await openProject(source);
}

export async function openSample(name: SampleName): Promise<void> {
  if (!(await mayDiscard())) return;
  const images = await whileBusy('Making the sample…', host.call('openSample', { name }));
  start({ images, runs: [], workspace: undefined });
}
