// Makes the pictures in docs/images from the generated samples. It needs a build, and Chromium.
import { mkdir } from 'node:fs/promises';
import type { Locator, Page } from 'playwright-core';
import sharp from 'sharp';
import { startApp } from '../test/support/browser.js';

const FOLDER = 'docs/images';
const WINDOW = { viewport: { width: 1360, height: 850 }, deviceScaleFactor: 1.5 };
const PATIENCE_MS = 300_000;

type Share = [x: number, y: number];

const pane = (page: Page, number: number): Locator => page.getByRole('region', { name: `Pane ${number}` });

async function settled(page: Page): Promise<void> {
  await page.locator('.slice').first().waitFor();
  await page.waitForFunction('!document.querySelector("[aria-busy=true]")');
}

async function registerSample(page: Page, title: string): Promise<void> {
  await page.getByRole('button', { name: title }).click();
  await page.getByRole('button', { name: 'Register' }).click();
  await page.getByRole('status').getByText('Converged').waitFor();
  await settled(page);
}

async function drag(within: Locator, from: Share, to: Share): Promise<void> {
  const box = await within.locator('.slice').boundingBox();
  if (!box) throw new Error('The pane shows no picture.');
  const { mouse } = within.page();
  await mouse.move(box.x + from[0] * box.width, box.y + from[1] * box.height);
  await mouse.down();
  await mouse.move(box.x + to[0] * box.width, box.y + to[1] * box.height);
  await mouse.up();
}

const SCENES: Record<string, (page: Page) => Promise<void>> = {
  async workspace(page) {
    await registerSample(page, 'Growing lesion');
  },
  async measuring(page) {
    await page.getByRole('button', { name: 'Use the light theme' }).click();
    await registerSample(page, 'Growing lesion');
    await pane(page, 4).getByLabel('View', { exact: true }).selectOption('magnitude');
    await page.getByRole('radio', { name: 'Ellipse' }).check();
    await drag(pane(page, 2), [0.575, 0.565], [0.7, 0.69]);
    await page.getByRole('radio', { name: 'Profile line' }).check();
    await drag(pane(page, 2), [0.3, 0.63], [0.86, 0.63]);
    await page.getByRole('figure', { name: 'Values along the line' }).waitFor();
  },
  async volume(page) {
    await registerSample(page, 'Head in 3D');
    await drag(pane(page, 1), [0.66, 0.62], [0.66, 0.62]);
    await page.getByRole('tab', { name: 'Measure' }).click();
  },
  async boundaries(page) {
    await registerSample(page, 'Dilation');
    await page.getByRole('button', { name: 'Compare with fixed walls' }).click();
    await pane(page, 4).getByText('Neumann').waitFor();
  },
};

async function shoot(page: Page, name: string): Promise<void> {
  page.setDefaultTimeout(PATIENCE_MS);
  await SCENES[name](page);
  await page.mouse.move(0, 0);
  await settled(page);
  const picture = await page.screenshot({ animations: 'disabled' });
  await sharp(picture).png({ compressionLevel: 9 }).toFile(`${FOLDER}/${name}.png`);
  await page.close();
}

const wanted = process.argv.slice(2);
await mkdir(FOLDER, { recursive: true });
const app = await startApp();
try {
  for (const name of Object.keys(SCENES)) {
    if (wanted.length === 0 || wanted.includes(name)) await shoot(await app.openPage(WINDOW), name);
  }
} finally {
  await app.stop();
}
