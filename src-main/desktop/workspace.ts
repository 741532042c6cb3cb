import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type Event, type IpcMainEvent, type IpcMainInvokeEvent, app, ipcMain } from 'electron';
import { CHANNELS } from '../../src-shared/protocol/desktop.js';
import type { PickRequest, RecentFile, SaveRequest, Source, Target } from '../../src-shared/protocol/files.js';
import { type DocumentState, type Notice, windowTitle } from '../../src-shared/protocol/host.js';
import { withRecent } from '../engine/host/recent-files.js';
import { Supervisor } from '../engine/host/supervisor.js';
import { Tickets } from '../engine/host/tickets.js';
import { Dialogs } from './dialogs.js';
import { disableCommands, installMenu } from './menu.js';
import { PAGE_URL, isPageUrl } from './page.js';
import { readPreferences, updatePreferences } from './preferences.js';
import { launchUtility } from './utility-launcher.js';
import { createWindow } from './window.js';

/** The app's one window, with its engine, its menu and the messages of its page. */
export class Workspace {
  private readonly window = createWindow();
  private readonly tickets = new Tickets('originals');
  private readonly dialogs = new Dialogs(this.window, readPreferences().recent.map((path) => dirname(path))[0]);
  private readonly noticesBeforeConnecting: Notice[] = [];
  private supervisor?: Supervisor;
  private document: DocumentState = { unsaved: false };
  private closesOnceSaved = false;
  private isAskingToClose = false;

  constructor() {
    this.listen(CHANNELS.connect, () => this.connect());
    this.listen(CHANNELS.toEngine, (bytes: Uint8Array) => this.supervisor?.fromPage(bytes));
    this.listen(CHANNELS.setDocument, (state: DocumentState) => this.setDocument(state));
    this.answer(CHANNELS.grant, (paths: string[]) => this.sourcesOf(paths));
    this.answer(CHANNELS.pick, async (request: PickRequest) => this.sourcesOf(await this.dialogs.pick(request)));
    this.answer(CHANNELS.chooseTarget, (request: SaveRequest) => this.chooseTarget(request));
    this.answer(CHANNELS.recentFiles, () => this.recentFiles());
    this.window.on('close', (event) => void this.confirmClosing(event));
    this.window.on('closed', () => this.supervisor?.close('discard'));
    this.window.webContents.on('render-process-gone', (_event, { reason }) => {
      if (reason !== 'clean-exit' && !this.window.isDestroyed()) void this.offerReload();
    });
    this.updateMenu();
    void this.window.loadURL(PAGE_URL);
  }

  open(paths: readonly string[]): void {
    if (paths.length > 0) this.notify({ kind: 'open', sources: this.sourcesOf(paths) });
  }

  raise(): void {
    if (this.window.isMinimized()) this.window.restore();
    this.window.focus();
  }

  private isFromPage({ sender, senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean {
    if (this.window.isDestroyed() || sender !== this.window.webContents) return false;
    return senderFrame !== null && senderFrame.parent === null && isPageUrl(senderFrame.url);
  }

  private listen<Payload>(channel: string, act: (payload: Payload) => void): void {
    ipcMain.on(channel, (event, payload: Payload) => {
      if (this.isFromPage(event)) act(payload);
    });
  }

  private answer<Payload>(channel: string, act: (payload: Payload) => unknown): void {
    ipcMain.handle(channel, (event, payload: Payload) => {
      if (!this.isFromPage(event)) throw new Error('Only the page of the app may ask this.');
      return act(payload);
    });
  }

  /** A page that has just loaded holds no ids, so it gets a fresh engine. */
  private connect(): void {
    this.supervisor?.close('keep');
    this.supervisor = new Supervisor({
      launch: launchUtility,
      tickets: this.tickets,
      userData: app.getPath('userData'),
      toPage: (bytes) => this.window.webContents.send(CHANNELS.toPage, bytes),
      onFileUsed: (path) => this.remember(path),
      onFailure: (call) => {
        if (call === 'saveProject') this.closesOnceSaved = false;
      },
    });
    for (const notice of this.noticesBeforeConnecting.splice(0)) this.notify(notice);
  }

  private notify(notice: Notice): void {
    if (this.supervisor) this.supervisor.notify(notice);
    else this.noticesBeforeConnecting.push(notice);
  }

  private sourcesOf(paths: readonly string[]): Source[] {
    return paths.map((path) => this.tickets.source(path));
  }

  private async chooseTarget(request: SaveRequest): Promise<Target | undefined> {
    const path = await this.dialogs.chooseTarget(request);
    if (path) return this.tickets.target(path);
    this.closesOnceSaved = false;
    return undefined;
  }

  private recentFiles(): RecentFile[] {
    const paths = readPreferences().recent.filter((path) => existsSync(path));
    return paths.map((path) => ({ source: this.tickets.source(path), place: dirname(path) }));
  }

  private remember(path: string): void {
    updatePreferences({ recent: withRecent(readPreferences().recent, path) });
    app.addRecentDocument(path);
    this.updateMenu();
  }

  private updateMenu(): void {
    installMenu(readPreferences().recent, {
      command: (command) => this.notify({ kind: 'command', command }),
      open: (path) => this.open([path]),
      clearRecent: () => {
        updatePreferences({ recent: [] });
        app.clearRecentDocuments();
        this.updateMenu();
      },
    });
    disableCommands(this.document.disabled);
  }

  private setDocument(state: DocumentState): void {
    this.document = state;
    this.window.setTitle(windowTitle(state.name, state.unsaved));
    if (process.platform === 'darwin') this.window.setDocumentEdited(state.unsaved);
    disableCommands(state.disabled);
    if (this.closesOnceSaved && !state.unsaved) this.window.close();
  }

  private async confirmClosing(event: Event): Promise<void> {
    if (!this.document.unsaved) return;
    event.preventDefault();
    if (this.isAskingToClose) return;
    this.isAskingToClose = true;
    const detail = 'The results and measurements are lost unless you save them as a project.';
    const choice = await this.dialogs.ask('Save your work before closing?', ['Save', 'Don’t Save', 'Cancel'], detail);
    this.isAskingToClose = false;
    this.closesOnceSaved = choice === 'Save';
    if (choice === 'Save') this.notify({ kind: 'command', command: 'save-project' });
    if (choice === 'Don’t Save') this.window.destroy();
  }

  /** The page must not be loaded again before the event that told of its end is over, or Electron crashes. */
  private async offerReload(): Promise<void> {
    const detail = this.document.unsaved ? 'Your unsaved work is kept, and can be restored.' : undefined;
    this.supervisor?.close('keep');
    this.supervisor = undefined;
    this.closesOnceSaved = false;
    this.setDocument({ unsaved: false });
    await setImmediate();
    const message = 'The window stopped working, perhaps for lack of memory.';
    const choice = await this.dialogs.ask(message, ['Reload', 'Quit'], detail);
    if (this.window.isDestroyed()) return;
    if (choice === 'Reload') await this.window.loadURL(PAGE_URL);
    else this.window.close();
  }
}
