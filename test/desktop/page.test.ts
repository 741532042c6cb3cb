// The real page in Chromium, under the desktop's policy, wired to the preload script's bridge.
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readProject } from '../../src-main/project/project-file.js';
import { BRIDGE_NAME } from '../../src-shared/protocol/desktop.js';
import { launchChromium, newPage } from '../support/browser.js';
import { projectRoot, scratchFolder } from '../support/data.js';
import { launchShell } from './launch.js';

/** Chromium knows no scheme of ours, so the test answers for this one itself. */
const STAND_IN_ORIGIN = 'https://app.invalid/';

const scratch = scratchFolder();
const until = (condition) => vi.waitFor(condition, { timeout: 60_000 });

function exposeBridge(name) {
  const forwarded = ['pick', 'chooseTarget', 'recentFiles', 'setDocument'].map((method) => [
    method,
    (argument) => window.callBridge(method, argument),
  ]);
  window[name] = {
    ...Object.fromEntries(forwarded),
    send: (bytes) => window.callBridge('send', bytes),
    connect(receive) {
      window.receive = receive;
      window.callBridge('connect');
    },
  };
}

async function showPage({ seen, window: desktopWindow, bridge }) {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await newPage(browser);
  await page.route('**', async (route) => {
    const response = await seen.protocols.mongereg(
      new Request(route.request().url().replace(STAND_IN_ORIGIN, 'mongereg://app/')),
    );
    await route.fulfill({
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: Buffer.from(await response.arrayBuffer()),
    });
  });
  const toPage = (bytes) => page.evaluate((sent) => window.receive(sent), bytes).catch(() => undefined);
  await page.exposeFunction('callBridge', (method, argument) =>
    bridge[method](method === 'connect' ? toPage : argument),
  );
  await page.addInitScript(exposeBridge, BRIDGE_NAME);
  await page.goto(desktopWindow.url.replace('mongereg://app/', STAND_IN_ORIGIN));
  return page;
}

test('two files on the command line are registered from the menu, and saved on closing', async () => {
  const args = ['template', 'reference'].map((role) => join(projectRoot, `assets/sample-${role}.png`));
  const shell = await launchShell({ userData: scratch, args });
  const { electron, seen, window } = shell;
  const page = await showPage(shell);
  await page.getByRole('button', { name: 'Register', exact: true }).click({ trial: true, timeout: 60_000 });
  await until(() => expect(seen.menu.getMenuItemById('register').enabled).toBe(true));
  seen.menu.getMenuItemById('register').click();
  await page.getByRole('status').filter({ hasText: 'Converged' }).waitFor({ timeout: 60_000 });
  await until(() => expect(window.title).toMatch(/^•/));

  const filePath = join(scratch, 'work.mongereg');
  electron.dialog.showMessageBoxSync.mockImplementation((_window, { buttons }) => buttons.indexOf('Save'));
  electron.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath });
  window.close();
  await until(() => expect(window.destroyed).toBe(true));
  expect((await readProject(filePath)).runs).toMatchObject([{ info: { report: { converged: true } } }]);
  expect(page.errors).toEqual([]);
});
