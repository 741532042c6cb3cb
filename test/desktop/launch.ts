// Runs the built main and preload bundles against the double, with the page's real desktop host on top.
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { onTestFinished, vi } from 'vitest';
import { desktopHost } from '../../src-renderer/host/desktop-host.js';
import { BRIDGE_NAME } from '../../src-shared/protocol/desktop.js';
import { projectRoot } from '../support/data.js';
import { createElectron } from './electron-double.js';

const pathsOfFiles = new WeakMap();

/** A `File` as a drop gives it: only `webUtils` knows its path. */
export function droppedFile(path) {
  const file = new File([], basename(path));
  pathsOfFiles.set(file, path);
  return file;
}

function runPreload(window, { ipcMain }, handlers) {
  const event = { sender: window.webContents, senderFrame: { url: window.url, parent: null } };
  const world = {};
  const sandboxed = {
    contextBridge: { exposeInMainWorld: (name, api) => (world[name] = api) },
    webUtils: { getPathForFile: (file) => pathsOfFiles.get(file) ?? '' },
    ipcRenderer: {
      on: (channel, listener) => window.webContents.toRenderer.on(channel, listener),
      send: (channel, ...args) => ipcMain.emit(channel, event, ...structuredClone(args)),
      invoke: async (channel, ...args) => structuredClone(await handlers[channel](event, ...structuredClone(args))),
    },
  };
  const require = (name) => {
    if (name !== 'electron') throw new Error(`A sandboxed preload cannot require ${name}.`);
    return sandboxed;
  };
  runInNewContext(readFileSync(window.options.webPreferences.preload, 'utf8'), { require });
  return world[BRIDGE_NAME];
}

/** Stops short of the page: `bridge` is what the preload script exposes to it. */
export async function launchShell({ root = projectRoot, args = [], beforeReady, ...options }) {
  const { electron, seen, becomeReady } = createElectron(options);
  const { main } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { argv } = process;
  vi.resetModules();
  vi.doMock('electron', () => electron);
  process.argv = ['mongereg-desktop', ...args];
  await import(join(root, main)).finally(() => (process.argv = argv));
  beforeReady?.(electron);
  becomeReady();
  await setImmediate();
  if (electron.dialog.showErrorBox.mock.lastCall)
    throw new Error(electron.dialog.showErrorBox.mock.lastCall.join(': '));

  const [window] = seen.windows;
  if (!window) return { electron, seen };
  onTestFinished(() => window.destroyed || window.emit('closed'));
  return { electron, seen, window, bridge: runPreload(window, electron, seen.handlers) };
}

export async function launch(options) {
  const shell = await launchShell(options);
  if (!shell.window) return shell;
  const host = desktopHost(shell.bridge);
  const notices = [];
  host.onNotice((notice) => notices.push(notice));
  return { ...shell, host, notices };
}
