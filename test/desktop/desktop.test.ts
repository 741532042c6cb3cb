import { existsSync, mkdtempSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { CHANNELS } from '../../src-shared/protocol/desktop.js';
import { MENU_COMMANDS } from '../../src-shared/protocol/menu.js';
import { InputError } from '../../src-solver/errors.js';
import { projectRoot, scratchFolder } from '../support/data.js';
import { isPrevented } from './electron-double.js';
import { droppedFile, launch } from './launch.js';

const scratch = scratchFolder();
const [templateFile, referenceFile] = ['template', 'reference'].map((role) =>
  join(projectRoot, `assets/sample-${role}.png`),
);
const newFolder = () => mkdtempSync(join(scratch, 'user-'));
const start = (options = {}) => launch({ userData: newFolder(), ...options });
const until = (condition) => vi.waitFor(condition, { timeout: 30_000 });
const open = async (host, path) =>
  (await host.call('openImage', { sources: await host.takeFiles([droppedFile(path)]) })).image;

describe('confinement', () => {
  test('the window is sandboxed and its page comes from a standard scheme under a policy', async () => {
    const { window, seen } = await start();
    expect(window.options.webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect(seen.schemes).toEqual([{ scheme: 'mongereg', privileges: { standard: true, secure: true } }]);
    const get = (url) => seen.protocols.mongereg(new Request(url));
    const page = await get(window.url);
    expect(await page.text()).toContain('app.js');
    expect(page.headers.get('Content-Security-Policy')).toMatch(/default-src 'none'.*connect-src 'none'/);
    expect((await get('mongereg://app/app.js')).headers.get('Content-Type')).toContain('javascript');
    expect((await get('mongereg://app/..%2F..%2Fpackage.json')).status).toBe(404);
  });

  test('navigation, new windows, permissions and the network are denied', async () => {
    const { window, electron } = await start();
    const { webRequest, setPermissionCheckHandler } = electron.session.defaultSession;
    expect(isPrevented(window.webContents, 'will-navigate')).toBe(true);
    expect(window.webContents.setWindowOpenHandler.mock.lastCall[0]({})).toEqual({ action: 'deny' });
    expect(setPermissionCheckHandler.mock.lastCall[0](null, 'media')).toBe(false);
    const verdict = (url) => new Promise((resolve) => webRequest.onBeforeRequest.mock.lastCall[0]({ url }, resolve));
    expect(await verdict('https://site.invalid/')).toEqual({ cancel: true });
    expect(await verdict(window.url)).toEqual({ cancel: false });
  });

  test('only the top frame of the page is heard', async () => {
    const { window, seen, electron } = await start();
    const strangers = [
      { sender: {}, senderFrame: { url: window.url, parent: null } },
      { sender: window.webContents, senderFrame: { url: 'https://site.invalid/', parent: null } },
      { sender: window.webContents, senderFrame: { url: window.url, parent: {} } },
      { sender: window.webContents, senderFrame: null },
    ];
    for (const event of strangers) {
      for (const handler of Object.values(seen.handlers)) expect(() => handler(event, [])).toThrow(/Only the page/);
      electron.ipcMain.emit(CHANNELS.setDocument, event, { name: 'other', unsaved: true });
    }
    expect(window.title).toBe('MongeReg');
  });

  test('nothing that the command line or the engine loads imports Electron', () => {
    const folder = join(projectRoot, 'dist/node');
    const scripts = readdirSync(folder).filter((name) => name.endsWith('.js'));
    const importsElectron = (name) =>
      /(from |import\(|require\()["']electron["']/.test(readFileSync(join(folder, name), 'utf8'));
    expect(scripts).toContain('engine.js');
    expect(scripts.filter(importsElectron)).toEqual([]);
  });
});

describe('work', () => {
  test('dropped files are registered in a utility process and saved through a dialog', async () => {
    const { host, electron, seen } = await start();
    const [template, reference] = [await open(host, templateFile), await open(host, referenceFile)];
    const run = await host.call('register', {
      inputs: { template: template.id, reference: reference.id },
      options: {},
    });
    expect(run.report.converged).toBe(true);
    const filePath = join(newFolder(), 'result');
    electron.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath });
    await host.save({ name: 'result', kind: 'folder' }, (target) => host.call('exportResult', { run: run.id, target }));
    expect(readdirSync(filePath)).toEqual(
      expect.arrayContaining(['result.json', 'overview.png', 'displacement.nii.gz']),
    );
    if (process.platform !== 'linux') return;
    expect(readFileSync(`/proc/${seen.engines[0].pid}/maps`, 'utf8')).not.toContain('libvips');
  });

  test('an unusable file comes back as an InputError that names it', async () => {
    const { host } = await start();
    const path = join(newFolder(), 'notes.png');
    writeFileSync(path, 'not an image');
    const error = await open(host, path).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain('notes.png');
    await expect(host.takeFiles([new File([], 'from-the-web.png')])).rejects.toThrow(/from-the-web.png is not a file/);
  });

  test('a dead engine is replaced, and the page is told', async () => {
    const { host, seen, notices } = await start();
    const { template } = await host.call('openSample', { name: 'shift' });
    seen.engines[0].kill();
    await until(() => expect(notices).toMatchObject([{ kind: 'engine-restarted' }]));
    const view = await host.call('renderView', { subject: { template: template.id }, spec: { kind: 'template' } });
    expect(view.layers[0].width).toBe(template.grid.size[0]);
  });

  test('a name without an ending gets one, and replaces a file only after asking', async () => {
    const { host, electron } = await start();
    const filePath = join(newFolder(), 'table');
    const save = (cell) =>
      host.save({ name: 'labels.csv', kind: 'file' }, (target) => host.call('exportTable', { rows: [[cell]], target }));
    electron.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath });
    await save('first');
    electron.dialog.showMessageBoxSync.mockReturnValue(1);
    expect(await save('second')).toBeUndefined();
    expect(readFileSync(`${filePath}.csv`, 'utf8')).toContain('first');
  });
});

describe('the shell', () => {
  test('the menu offers every command, with no shortcut twice, and greys out what the page says', async () => {
    const { seen, host, notices } = await start();
    const commands = Object.keys(MENU_COMMANDS);
    for (const command of commands) seen.menu.getMenuItemById(command).click();
    await until(() => expect(notices.map(({ command }) => command)).toEqual(commands));
    const shortcuts = seen.menu.items.map(({ accelerator }) => accelerator).filter(Boolean);
    expect(new Set(shortcuts).size).toBe(shortcuts.length);
    host.setDocument({ unsaved: false, disabled: ['cancel'] });
    expect(['cancel', 'register'].map((id) => seen.menu.getMenuItemById(id).enabled)).toEqual([false, true]);
  });

  test('bounds and recent files outlast the app, and the window stays on a screen', async () => {
    const userData = newFolder();
    const first = await start({ userData });
    first.electron.dialog.showOpenDialog.mockResolvedValue({ canceled: false, filePaths: [templateFile] });
    await first.host.call('openImage', { sources: await first.host.pick({ title: 'Open', kind: 'file' }) });
    first.window.bounds = { x: 3000, y: 40, width: 1200, height: 800 };
    first.window.close();
    expect(first.electron.app.quit).toHaveBeenCalled();

    const { window, host, seen, notices } = await start({ userData });
    expect(window.bounds).toEqual({ x: 720, y: 40, width: 1200, height: 800 });
    expect(await host.recentFiles()).toMatchObject([{ source: { name: 'sample-template.png' } }]);
    seen.menu.items.find(({ label }) => label === templateFile).click();
    await until(() => expect(notices).toMatchObject([{ kind: 'open', sources: [{ name: 'sample-template.png' }] }]));
  });

  test('damaged preferences are ignored', async () => {
    const userData = newFolder();
    writeFileSync(join(userData, 'preferences.json'), '{"bounds": {"x": "left"');
    expect((await start({ userData })).window.bounds).toEqual({ x: 240, y: 90, width: 1440, height: 900 });
  });

  test('files from the command line, from macOS and from a second instance reach the page', async () => {
    const beforeReady = ({ app }) => isPrevented(app, 'open-file', referenceFile);
    const { electron, notices, window } = await start({ args: ['--no-sandbox', templateFile], beforeReady });
    const second = await start({ args: [templateFile, pathToFileURL(referenceFile).href], isFirstInstance: false });
    expect(second.seen.windows).toEqual([]);
    expect(second.electron.app.quit).toHaveBeenCalled();
    electron.app.emit('second-instance', {}, [], '', second.electron.app.requestSingleInstanceLock.mock.lastCall[0]);
    await until(() => expect(notices).toHaveLength(3));
    expect(notices.map(({ sources }) => sources.map(({ name }) => name))).toEqual([
      ['sample-template.png'],
      ['sample-reference.png'],
      ['sample-template.png', 'sample-reference.png'],
    ]);
    expect(window.focus).toHaveBeenCalled();
  });

  test('closing with unsaved work asks, and Save closes only once the project is written', async () => {
    const { electron, window, host, notices } = await start();
    const choose = (label) =>
      electron.dialog.showMessageBoxSync.mockImplementation((_window, { buttons }) => buttons.indexOf(label));
    const saveTo = (filePath) => {
      electron.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath });
      const write = (target) => host.call('saveProject', { images: {}, runs: [], workspace: {}, target });
      return host.save({ name: 'work.mongereg', kind: 'file' }, write);
    };
    host.setDocument({ name: 'work', unsaved: true });
    choose('Cancel');
    window.close();
    choose('Save');
    window.close();
    await until(() => expect(notices).toEqual([{ kind: 'command', command: 'save-project' }]));
    await expect(saveTo(join(templateFile, 'work.mongereg'))).rejects.toThrow(InputError);
    host.setDocument({ unsaved: false });
    expect(window.destroyed).toBe(false);

    host.setDocument({ name: 'work', unsaved: true });
    window.close();
    const path = join(newFolder(), 'work.mongereg');
    await saveTo(path);
    host.setDocument({ name: 'work', unsaved: false });
    expect([window.destroyed, existsSync(path)]).toEqual([true, true]);
  });
});
