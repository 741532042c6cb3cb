// Has the engine keep a copy of the work on disk, so that a crash does not lose it.
import type { KeepRequest } from '../../src-shared/protocol/recovery.js';
import { host } from '../host/host.js';
import { useHistory } from '../state/document/history.js';
import { useLayout } from '../state/panes/layout-store.js';
import { dismissNotice, notify } from '../state/notice-store.js';
import { hasUnsavedWork, projectFile, projectRequest, useProject } from '../state/project-store.js';
import { useRuns } from '../state/runs-store.js';
import { useShell } from '../state/shell-store.js';
import { useLook } from '../state/panes/view-store.js';

/** After a change to the work. It lets the panes ask first for their views of a new run. */
const WORK_DELAY_MS = 100;
/** After a change to how the work is shown, which goes on for as long as a morph plays. */
const LOOK_DELAY_MS = 3000;

let lastKeep: Promise<unknown> = Promise.resolve();
let lastKept: string | undefined;
let lastFailure: string | undefined;
let warning = 0;
let fileChanges = 0;

async function keep(): Promise<boolean> {
  const request: KeepRequest = { ...projectRequest(), name: projectFile()?.name, unsaved: hasUnsavedWork() };
  // A run's report changes when its check ends.
  const text = JSON.stringify([request, fileChanges, useRuns.getState().runs.map((run) => run.report)]);
  if (text === lastKept) return true;
  lastKept = undefined;
  const { failure } = await host.call('keepWork', request);
  if (failure !== lastFailure) dismissNotice(warning);
  if (failure && failure !== lastFailure)
    warning = notify('warning', `A crash would lose your work, so save it. ${failure}`, { lasting: true });
  lastFailure = failure;
  if (!failure) lastKept = text;
  return !failure;
}

/** Resolves to whether the work as it now stands is on disk. The call is rejected only by an engine that has died. */
export function keepWork(): Promise<boolean> {
  const kept = lastKeep.then(keep).catch(() => false);
  lastKeep = kept;
  return kept;
}

function keepAfter(delay: number): () => void {
  let timer: number | undefined;
  return () => {
    timer ??= window.setTimeout(() => {
      timer = undefined;
      // A run that follows the slider replaces the last one in a moment, and its end is a change too.
      if (!useRuns.getState().solving?.following) void keepWork();
    }, delay);
  };
}

const afterFiles = keepAfter(WORK_DELAY_MS);

/** For when a folder that the document holds has changed, which the document itself does not show. */
export function keepChangedFiles(): void {
  fileChanges++;
  afterFiles();
}

/** From now on, keeps the work whenever it changes. */
export function keepWorkOnChange(): void {
  const [afterWork, afterLook] = [keepAfter(WORK_DELAY_MS), keepAfter(LOOK_DELAY_MS)];
  for (const store of [useHistory, useRuns, useProject]) store.subscribe(afterWork);
  for (const store of [useShell, useLayout, useLook]) store.subscribe(afterLook);
}
