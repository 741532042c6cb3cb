// Electron's entry. It has no top-level await, which would hold back the `ready` event that it waits for.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { app, dialog } from 'electron';
import { confineContents, confineSession, registerScheme, servePage } from './page.js';
import { Workspace } from './workspace.js';

/** Unpackaged, the first word after the switches is the app's own folder. A Linux desktop may pass URLs. */
function filesOnCommandLine(): string[] {
  const words = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  return words
    .slice(app.isPackaged ? 0 : 1)
    .map((word) => (word.startsWith('file:///') ? fileURLToPath(word) : resolve(word)))
    .filter((path) => existsSync(path));
}

function start(files: string[]): void {
  registerScheme();
  app.on('web-contents-created', (_event, contents) => confineContents(contents));
  app.on('window-all-closed', () => app.quit());

  const workspace = app.whenReady().then(() => {
    app.setAboutPanelOptions({ applicationName: 'MongeReg', applicationVersion: app.getVersion() });
    confineSession();
    servePage();
    return new Workspace();
  });
  const open = async (paths: string[]): Promise<void> => (await workspace).open(paths);

  // macOS names files by this event, even before the app is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    void open([path]);
  });
  // The second instance sends its files as data, because Chromium reorders and extends its arguments.
  app.on('second-instance', (_event, _argv, _folder, data) => {
    void workspace.then((running) => running.raise());
    void open((data as { files?: string[] } | undefined)?.files ?? []);
  });
  open(files).catch((error: Error) => {
    dialog.showErrorBox('MongeReg could not start', error.message);
    app.exit(1);
  });
}

const files = filesOnCommandLine();
if (app.requestSingleInstanceLock({ files })) start(files);
else app.quit();
