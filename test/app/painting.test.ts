// What the page does by itself with the slices that it holds.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writeImage } from '../../src-main/io/write-image.js';
import { createGrid } from '../../src-solver/image/grid.js';
import { imageFromFunction } from '../../src-solver/image/image.js';
import { downloadOf } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import {
  button,
  chooseFromMenu,
  coloursAt,
  dragAcross,
  eventually,
  openFiles,
  pane,
  servedApp,
  settled,
  showView,
  withOptions,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();

/** Returns a function that counts the slices asked for since it was last called. */
async function watchCalls(page) {
  await page.evaluate(() => {
    const { send } = WebSocket.prototype;
    window.slicesAsked = [];
    WebSocket.prototype.send = function (bytes) {
      if (/(sample|render)View/.test(new TextDecoder().decode(bytes))) window.slicesAsked.push(1);
      return send.call(this, bytes);
    };
  });
  return () => page.evaluate(() => window.slicesAsked.splice(0).length);
}

const pixelsOn = (within) =>
  within
    .locator('canvas')
    .evaluate((canvas) => [...canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data]);

test('window, colours and opacity change with no call, and the saved figure has the pixels of the screen', async () => {
  const grid = createGrid([40, 30]);
  const [template, reference] = [3, 4].map((period) =>
    imageFromFunction(grid, ([x, y]) => 100 + 90 * Math.sin(x / period) * Math.cos(y / 5)),
  );
  const labels = join(folder, 'labels.nii');
  await writeImage(
    labels,
    imageFromFunction(grid, ([x]) => Number(x < 9)),
  );
  const page = await app.open();
  await openFiles(page, await writePair(folder, 'waves', { template, reference }));
  await page.getByText('Masks and labels').click();
  await page.getByLabel('Reference labels').setInputFiles(labels);
  const [shown, difference] = [pane(page, 2), pane(page, 4)];
  await shown.locator('[data-role="reference-labels"]').waitFor();
  await showView(shown, 'Checkerboard');
  await withOptions(shown, (options) => options.getByRole('radio', { name: 'Fills' }).check());
  const before = await Promise.all([shown, difference].map(pixelsOn));

  const calls = await watchCalls(page);
  await dragAcross(shown, [0.5, 0.5], [0.4, 0.55], { button: 'right' });
  expect(await pixelsOn(shown)).not.toEqual(before[0]);
  await withOptions(shown, async (options) => {
    await options.getByLabel('Colour map').selectOption('magma');
    await options.getByLabel('Tiles').fill('3');
    await options.getByLabel('Opacity').fill('0.8');
  });
  await withOptions(difference, (options) => options.getByLabel('End of the colour scale').fill('7'));
  expect(await pixelsOn(difference)).not.toEqual(before[1]);
  expect(await shown.locator('[data-role="reference-labels"]').getAttribute('fill-opacity')).toBe('0.8');
  expect(await calls()).toBe(0);

  const figures = [];
  for (const within of [shown, difference]) {
    const { path } = await downloadOf(page, () => chooseFromMenu(page, button(within, 'Save this view'), 'SVG'));
    figures.push(readFileSync(path, 'utf8'));
    const picture = Buffer.from(figures.at(-1).match(/base64,([^"]+)/)[1], 'base64');
    expect([...(await sharp(picture).ensureAlpha().raw().toBuffer())]).toEqual(await pixelsOn(within));
  }
  expect(figures[0]).toMatch(/class="reference-labels"[^>]*fill-opacity="0.8"/);
});

test('scrolling never shows a slice that was only read ahead, and comes to rest on the whole slice', async () => {
  const image = imageFromFunction(createGrid([240, 8, 52]), ([, , height]) => height);
  const page = await app.open();
  await openFiles(page, await writePair(folder, 'heights', { template: image, reference: image }));
  const axial = pane(page, 4);
  await axial.getByRole('slider').fill('0');
  await settled(page);
  const seen = await axial.evaluate(async (element) => {
    const [canvas, frames] = [element.querySelector('canvas'), []];
    for (let turn = 1; turn <= 40; turn++) {
      element.querySelector('.viewport').dispatchEvent(new WheelEvent('wheel', { deltaY: -100 }));
      await new Promise(requestAnimationFrame);
      // The window runs from 0 to 51, so a slice is five levels of grey.
      frames.push({ turn, slice: Math.round(canvas.getContext('2d').getImageData(9, 2, 1, 1).data[0] / 5) });
    }
    return frames;
  });
  expect(seen.filter(({ turn, slice }) => slice > turn)).toEqual([]);
  await eventually(() => axial.locator('canvas').getAttribute('width')).toBe('240');
  await settled(page);
  expect(await coloursAt(axial, [[0.5, 0.5]])).toEqual([[200, 200, 200]]);
});
