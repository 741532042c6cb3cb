import { existsSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { startServer } from './serve.js';

/** The shell draws no window around a page, which saves the whole browser's second or two for each. */
const DEBIAN_CHROMIUMS = ['/usr/lib/chromium/chromium-headless-shell', '/usr/bin/chromium'];

export function launchChromium() {
  const executablePath = process.env.MONGEREG_CHROMIUM ?? DEBIAN_CHROMIUMS.find((path) => existsSync(path));
  return chromium.launch(executablePath ? { executablePath } : { channel: 'chrome' });
}

/** `page.errors` collects uncaught errors and what the console reports as errors. */
export function watchErrors(page) {
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  return Object.assign(page, { errors });
}

export async function newPage(browser, contextOptions = {}) {
  return watchErrors(await browser.newPage({ viewport: { width: 1440, height: 900 }, ...contextOptions }));
}

/** The built app, served and ready to open in Chromium. Each page has an engine of its own. */
export async function startApp() {
  const browser = await launchChromium();
  const server = await startServer().catch((error) => browser.close().then(() => Promise.reject(error)));
  return {
    server,
    async openPage(contextOptions) {
      const page = await newPage(browser, contextOptions);
      await page.goto(server.address);
      return page;
    },
    stop: () => Promise.all([browser.close(), server.stop()]),
  };
}

/** Drags files or folders from the disk onto an element, through the browser's own input pipeline. */
export async function dropFiles(locator, ...files) {
  const box = await locator.boundingBox();
  const session = await locator.page().context().newCDPSession(locator.page());
  const drag = {
    x: box.x + box.width / 2,
    y: box.y + box.height / 2,
    data: { items: [], files, dragOperationsMask: 1 },
  };
  // They come in at the window's corner, and are let go on arrival, as a quick hand does.
  for (const type of ['dragEnter', 'dragOver'])
    await session.send('Input.dispatchDragEvent', { type, ...drag, x: 1, y: 1 });
  await session.send('Input.dispatchDragEvent', { type: 'drop', ...drag });
  await session.detach();
}

/** Does `action`, and returns the name and the path of the download that it starts. */
export async function downloadOf(page, action) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  return { name: download.suggestedFilename(), path: await download.path() };
}
