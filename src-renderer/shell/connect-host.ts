import type { Notice } from '../../src-shared/protocol/host.js';
import { followCohort } from '../cohort/follow-cohort.js';
import { askAgain } from '../engine/use-engine.js';
import { host } from '../host/host.js';
import { receive } from '../inputs/receive.js';
import { rewriteHistory } from '../state/document/history.js';
import { attempt, notify } from '../state/notice-store.js';
import { hasUnsavedWork, projectFile } from '../state/project-store.js';
import { keepWork, keepWorkOnChange } from '../project/keep-work.js';
import { followDocument } from '../project/follow-document.js';
import { informEngineAfresh, informEngineOnChange } from '../project/inform-engine.js';
import { listenForUndo } from '../project/undo.js';
import { RUNS_PART, type Run, useRuns } from '../state/runs-store.js';
import { disabledCommands, isEnabled, onDocumentChange, runCommand } from './commands.js';
import { usePreferences } from '../state/preferences-store.js';
import { commandFor } from './shortcuts.js';

/** Forgets any run that the engine had not yet kept when it died. */
async function recover(): Promise<void> {
  const alive = new Set((await host.call('listRuns', null)).map((run) => run.id));
  const isAlive = ({ id }: { id: string }): boolean => alive.has(id);
  const { runs } = useRuns.getState();
  rewriteHistory<{ runs: Run[]; selected?: string }>(RUNS_PART, (value) => {
    const left = value.runs.filter(isAlive);
    return { runs: left, selected: value.selected && alive.has(value.selected) ? value.selected : left.at(-1)?.id };
  });
  informEngineAfresh();
  askAgain();
  for (const run of runs) if (!isAlive(run)) notify('warning', `Run ${run.number} was lost with it. Register again.`);
  await keepWork();
}

function onNotice(notice: Notice): void {
  if (notice.kind === 'command') return runCommand(notice.command);
  if (notice.kind === 'open') return attempt(() => receive(notice.sources));
  notify('error', notice.message, { lasting: notice.kind === 'disconnected' });
  if (notice.kind === 'engine-restarted') attempt(recover);
}

function onKeyDown(event: KeyboardEvent): void {
  const command = commandFor(event);
  if (!command || !isEnabled(command)) return;
  event.preventDefault();
  runCommand(command);
}

function reportDocument(): void {
  let reported: string | undefined;
  const report = (): void => {
    const state = { name: projectFile()?.name, unsaved: hasUnsavedWork(), disabled: disabledCommands() };
    if (JSON.stringify(state) !== reported) host.setDocument(state);
    reported = JSON.stringify(state);
  };
  report();
  onDocumentChange(report);
}

function applyTheme(): void {
  document.documentElement.dataset.theme = usePreferences.getState().theme;
}

/** Ties the stores to the window and the engine, once, for the life of the page. */
export function connectHost(): void {
  applyTheme();
  usePreferences.subscribe(applyTheme);
  followDocument();
  followCohort();
  informEngineOnChange();
  listenForUndo();
  keepWorkOnChange();
  reportDocument();
  host.onNotice(onNotice);
  if (host.kind === 'browser') window.addEventListener('keydown', onKeyDown);
}
