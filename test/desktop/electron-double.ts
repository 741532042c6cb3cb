// A double of the `electron` module that refuses what the real one refuses.
import { fork } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { vi } from 'vitest';

const SHIM = pathToFileURL(join(import.meta.dirname, 'utility-shim.mjs')).href;
const DISPLAY = { workArea: { x: 0, y: 0, width: 1920, height: 1080 } };

/** Emits an event that a listener may prevent, and says whether one did. */
export function isPrevented(emitter, name, ...args) {
  let prevented = false;
  emitter.emit(name, { preventDefault: () => (prevented = true) }, ...args);
  return prevented;
}

function windowClass(app, seen, needsReady) {
  return class BrowserWindow extends EventEmitter {
    webContents = Object.assign(new EventEmitter(), {
      toRenderer: new EventEmitter(),
      setWindowOpenHandler: vi.fn(),
      send: (channel, ...args) => {
        if (this.destroyed) throw new Error('Object has been destroyed');
        setImmediate(() => this.webContents.toRenderer.emit(channel, {}, ...structuredClone(args)));
      },
    });
    destroyed = false;
    maximized = false;
    show = vi.fn();
    focus = vi.fn();
    setDocumentEdited = vi.fn();

    constructor(options) {
      needsReady('BrowserWindow');
      super();
      const { x, y, width, height, title } = options;
      Object.assign(this, { options, title, bounds: { x, y, width, height } });
      seen.windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }

    loadURL = async (url) => {
      this.url = url;
      setImmediate(() => this.emit('ready-to-show'));
    };
    setTitle = (title) => (this.title = title);
    maximize = () => (this.maximized = true);
    isMaximized = () => this.maximized;
    isMinimized = () => false;
    isDestroyed = () => this.destroyed;
    getNormalBounds = () => this.bounds;
    close = () => {
      if (this.destroyed || isPrevented(this, 'close')) return;
      this.destroyed = true;
      this.emit('closed');
      app.emit('window-all-closed');
    };
  };
}

function forkUtility(script, args) {
  if (/app\.asar[\\/]/.test(script)) throw new Error('A child of Node cannot read the archive.');
  const child = fork(script, args, { execArgv: ['--import', SHIM], serialization: 'advanced' });
  const utility = Object.assign(new EventEmitter(), {
    script,
    pid: child.pid,
    postMessage(message, transfer = []) {
      if (transfer.length > 0) throw new Error('Only message ports can be transferred.');
      child.send(message, () => undefined);
    },
    kill: () => child.kill(),
  });
  for (const name of ['spawn', 'message', 'exit']) child.on(name, (value) => utility.emit(name, value));
  return utility;
}

function buildMenu(template) {
  const flatten = (items) => items.flatMap((item) => [item, ...flatten(item.submenu ?? [])]);
  const items = flatten(template);
  if (items.some((item) => !item.label && !item.role && !item.type))
    throw new TypeError('Invalid template for MenuItem');
  return { items, getMenuItemById: (id) => items.find((item) => item.id === id) ?? null };
}

export function createElectron({ userData, isFirstInstance = true }) {
  const seen = { windows: [], engines: [], schemes: [], protocols: {}, handlers: {}, menu: null };
  let isReady = false;
  const needsReady = (what) => {
    if (!isReady) throw new Error(`${what} cannot be used before the app is ready.`);
  };
  const afterReady =
    (what, act) =>
    (...args) => (needsReady(what), act(...args));

  const app = Object.assign(new EventEmitter(), {
    isPackaged: true,
    whenReady: () => new Promise((resolve) => (isReady ? resolve() : app.once('ready', resolve))),
    requestSingleInstanceLock: vi.fn(() => isFirstInstance),
    getPath: () => userData,
    getVersion: () => '0.0.0',
    setAboutPanelOptions: vi.fn(),
    addRecentDocument: vi.fn(),
    clearRecentDocuments: vi.fn(),
    quit: vi.fn(),
    exit: vi.fn(),
  });
  const defaultSession = {
    setPermissionRequestHandler: vi.fn(),
    setPermissionCheckHandler: vi.fn(),
    setSpellCheckerEnabled: vi.fn(),
    setSpellCheckerLanguages: vi.fn(),
    webRequest: { onBeforeRequest: vi.fn() },
  };

  const electron = {
    app,
    BrowserWindow: windowClass(app, seen, needsReady),
    Menu: {
      buildFromTemplate: buildMenu,
      setApplicationMenu: afterReady('Menu', (menu) => (seen.menu = menu)),
      getApplicationMenu: () => seen.menu,
    },
    dialog: { showOpenDialog: vi.fn(), showSaveDialog: vi.fn(), showMessageBoxSync: vi.fn(), showErrorBox: vi.fn() },
    ipcMain: Object.assign(new EventEmitter(), {
      handle(channel, handler) {
        if (seen.handlers[channel]) throw new Error(`Attempted to register a second handler for '${channel}'`);
        seen.handlers[channel] = handler;
      },
    }),
    protocol: {
      registerSchemesAsPrivileged(schemes) {
        if (isReady) throw new Error('Schemes must be registered before the app is ready.');
        seen.schemes.push(...schemes);
      },
      handle: afterReady('protocol', (scheme, handler) => (seen.protocols[scheme] = handler)),
    },
    screen: {
      getPrimaryDisplay: afterReady('screen', () => DISPLAY),
      getDisplayMatching: afterReady('screen', () => DISPLAY),
    },
    session: {
      get defaultSession() {
        needsReady('session');
        return defaultSession;
      },
    },
    utilityProcess: {
      fork: afterReady('utilityProcess', (script, args) => {
        seen.engines.push(forkUtility(script, args));
        return seen.engines.at(-1);
      }),
    },
  };

  function becomeReady() {
    isReady = true;
    app.emit('ready');
  }
  return { electron, seen, becomeReady };
}
