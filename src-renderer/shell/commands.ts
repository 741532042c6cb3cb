// What each command of the menu does, and when it makes sense.
import { useSyncExternalStore } from 'react';
import type { MenuCommand } from '../../src-shared/protocol/menu.js';
import { saveReport, saveResultFolder } from '../export/run-exports.js';
import { savePicture } from '../export/view-exports.js';
import { hasPair, isReady, useInputs } from '../state/inputs-store.js';
import { pickFiles } from '../inputs/receive.js';
import { swapInputs } from '../state/pair-edits.js';
import { useHistory } from '../state/document/history.js';
import { redoStep, undoStep } from '../project/undo.js';
import { attempt } from '../state/notice-store.js';
import { activePane, setLayout, useLayout } from '../state/panes/layout-store.js';
import { ZOOM_STEP, fitToPanes, zoomBy } from '../state/panes/view-store.js';
import { newProject, pickProject, saveProject } from '../project/project-actions.js';
import { hasWork } from '../state/document/revisions.js';
import { hasUnsavedWork, useProject } from '../state/project-store.js';
import { cancel, register } from '../run/register.js';
import { useRuns } from '../state/runs-store.js';
import { align, canAlign, canExport, exportSeries } from '../series/actions.js';
import { FITTED, zoomed } from '../state/panes/camera.js';
import { usePlayer, useSeries } from '../state/series-store.js';
import { copyCommand } from '../settings/copy-command.js';
import { showHelp } from './help.js';
import { toggleTheme } from '../state/preferences-store.js';
import { useShell } from '../state/shell-store.js';
import { COMMAND_NAMES } from './shortcuts.js';

interface Command {
  run(): unknown;
  when?(): boolean;
}

const onPairScreen = (): boolean => useShell.getState().screen === 'pair';
const withPair = (): boolean => onPairScreen() && hasPair(useInputs.getState());
const whenReady = (): boolean => onPairScreen() && isReady(useInputs.getState());
const withRun = (): boolean => onPairScreen() && useRuns.getState().selected !== undefined;
const canSave = (): boolean =>
  hasPair(useInputs.getState()) ||
  !!useSeries.getState().input ||
  hasWork(useHistory.getState().present) ||
  hasUnsavedWork();
const isSolving = (): boolean => useRuns.getState().solving !== undefined;

const COMMANDS: Record<MenuCommand, Command> = {
  'new-project': { run: newProject },
  'open-files': { run: () => pickFiles('files') },
  'open-folder': { run: () => pickFiles('folder') },
  'open-template': { run: () => pickFiles('files', 'template') },
  'open-reference': { run: () => pickFiles('files', 'reference') },
  'open-template-folder': { run: () => pickFiles('folder', 'template') },
  'open-reference-folder': { run: () => pickFiles('folder', 'reference') },
  'open-project': { run: pickProject },
  'save-project': { run: () => saveProject(), when: canSave },
  'save-project-as': { run: () => saveProject({ askWhere: true }), when: canSave },
  'export-result': { run: saveResultFolder, when: withRun },
  'export-view': { run: () => savePicture(activePane(useLayout.getState()), 'png'), when: whenReady },
  'export-report': { run: saveReport, when: withRun },
  undo: { run: undoStep, when: () => useHistory.getState().past.length > 0 },
  redo: { run: redoStep, when: () => useHistory.getState().future.length > 0 },
  register: { run: () => register(), when: () => whenReady() && !isSolving() },
  cancel: { run: cancel, when: isSolving },
  swap: { run: swapInputs, when: withPair },
  'copy-command': { run: copyCommand, when: withPair },
  'one-pane': { run: () => setLayout('one'), when: withPair },
  'two-panes': { run: () => setLayout('two'), when: withPair },
  'four-panes': { run: () => setLayout('four'), when: withPair },
  'zoom-in': { run: () => zoomBy(ZOOM_STEP), when: withPair },
  'zoom-out': { run: () => zoomBy(1 / ZOOM_STEP), when: withPair },
  'zoom-fit': { run: fitToPanes, when: withPair },
  'toggle-theme': { run: toggleTheme },
  help: { run: showHelp },
};

const zoomSeries = (factor: number): void => usePlayer.setState(({ camera }) => ({ camera: zoomed(camera, factor) }));

const ON_SERIES_SCREEN: Partial<typeof COMMANDS> = {
  register: { run: align, when: () => canAlign(useSeries.getState()) },
  cancel: { run: () => useSeries.getState().running?.cancel(), when: () => !!useSeries.getState().running },
  'zoom-in': { run: () => zoomSeries(ZOOM_STEP) },
  'zoom-out': { run: () => zoomSeries(1 / ZOOM_STEP) },
  'zoom-fit': { run: () => usePlayer.setState({ camera: FITTED }) },
  'export-result': { run: exportSeries, when: () => canExport(useSeries.getState()) },
};

function meaningOf(command: MenuCommand): Command {
  return (useShell.getState().screen === 'series' && ON_SERIES_SCREEN[command]) || COMMANDS[command];
}

export function isEnabled(command: MenuCommand): boolean {
  return meaningOf(command).when?.() ?? true;
}

export function runCommand(command: MenuCommand): void {
  const dialogIsOpen = document.querySelector('dialog[open]') !== null;
  if (isEnabled(command) && !dialogIsOpen) attempt(async () => meaningOf(command).run());
}

/** Hears of all that bears on the commands and on the window's title. */
export function onDocumentChange(listener: () => void): () => void {
  const stops = [useInputs, useRuns, useHistory, useProject, useShell, useSeries].map((store) =>
    store.subscribe(listener),
  );
  return () => stops.forEach((stop) => stop());
}

export function disabledCommands(): MenuCommand[] {
  return COMMAND_NAMES.filter((command) => !isEnabled(command));
}

export function useDisabledCommands(): string[] {
  return useSyncExternalStore(onDocumentChange, () => disabledCommands().join()).split(',');
}
