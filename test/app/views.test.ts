import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DILATION_FACTOR, shiftPair } from '../../src-shared/samples/thesis.js';
import { resizeImage } from '../../src-solver/image/filter.js';
import { downloadOf } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import {
  arrowsOf,
  button,
  chooseFromMenu,
  chooseTool,
  clickAt,
  coloursAt,
  dragAcross,
  eventually,
  expectNear,
  figures,
  numbersIn,
  openFiles,
  openSample,
  pane,
  register,
  servedApp,
  settled,
  showView,
  spotIn,
  withOptions,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();
const SHIFT_PX = 0.05 * 256;
const LATTICE = Array.from({ length: 400 }, (_, at) => [((at % 20) + 0.5) / 20, (Math.floor(at / 20) + 0.5) / 20]);

test('on the shift sample the mesh is white and all arrows are equal', async () => {
  const page = await app.open();
  await openSample(page, 'Shift');
  await register(page);

  expectNear(await figures(page, 'Translation'), [-SHIFT_PX, -SHIFT_PX], 0.1);
  expectNear(await figures(page, 'Wasserstein distance'), [Math.SQRT2 * SHIFT_PX], 0.1);
  expect(Math.min(...(await coloursAt(pane(page, 3), LATTICE)).flat())).toBeGreaterThan(240);
  expect(await pane(page, 3).locator('path[data-role="boundary"]').count()).toBe(1);
  const arrows = await arrowsOf(pane(page, 4));
  expect(arrows).toHaveLength(400);
  for (const { vector } of arrows) expectNear(vector, [SHIFT_PX, SHIFT_PX], 0.15);
  await page.getByText('not by likeness').waitFor();
});

test('on the dilation sample the disc is blue, for outflow, and its arrows point outwards', async () => {
  const page = await app.open();
  await openSample(page, 'Dilation');
  await register(page);

  const [mesh, arrows] = [pane(page, 3), pane(page, 4)];
  // The background that the disc pushes aside is compressed into a ring just beyond its edge.
  const acrossEdge = Array.from({ length: 16 }, (_, step) => [0.5, 0.82 + step / 256]);
  const [inside, ...around] = await coloursAt(mesh, [[0.5, 0.5], ...acrossEdge]);
  expect(inside[2] - inside[0]).toBeGreaterThan(15);
  expect(Math.max(...around.map(([red, , blue]) => red - blue))).toBeGreaterThan(50);
  expect(await mesh.locator('.colour-scale-title').innerText()).toMatch(/^outflow[^]*μ[^]*inflow$/);

  await withOptions(arrows, async (options) => {
    await options.getByLabel('Arrows show').selectOption('split');
    await options.getByLabel('Arrow length').selectOption({ label: 'True length' });
  });
  for (const { vector } of await arrowsOf(arrows, 'global-arrows')) expectNear(vector, [SHIFT_PX, SHIFT_PX], 0.2);
  const inDisc = (await arrowsOf(arrows, 'non-rigid-arrows')).filter(
    ({ head }) => Math.hypot(head[0] - 128, head[1] - 128) < 70,
  );
  expect(inDisc.length).toBeGreaterThan(50);
  for (const { head, vector } of inDisc)
    expectNear(
      vector,
      head.map((value) => (value - 128) * (1 - 1 / DILATION_FACTOR)),
      1,
    );

  const strokeOf = () => arrows.locator('path[data-role="global-arrows"]').getAttribute('stroke');
  const green = await strokeOf();
  await withOptions(arrows, (options) => options.getByLabel('Colour-blind-safe').check());
  expect(await strokeOf()).not.toBe(green);
});

test('every view has a scale bar and a legend, and the comparisons show what they say', async () => {
  const page = await app.open();
  await openFiles(page, await writePair(folder, 'small', shiftPair(96)));
  await register(page);
  await page.getByRole('radio', { name: 'One pane' }).check();
  const view = pane(page, 1);
  const legends = {};
  const offered = await view.getByLabel('View', { exact: true }).locator('option:enabled').allTextContents();
  expect(offered).toEqual(expect.arrayContaining(['Transported', 'Doubt']));
  expect(await view.getByLabel('View', { exact: true }).locator('option').allTextContents()).toEqual(offered);
  for (const label of offered) {
    await showView(view, label);
    expect(await view.locator('.pane-message').allTextContents(), label).toEqual([]);
    const [length] = numbersIn(await view.locator('.scale-bar').innerText());
    const [bar, picture] = await Promise.all(
      ['.scale-bar > span', '.slice'].map((part) => view.locator(part).boundingBox()),
    );
    expectNear([(96 * bar.width) / picture.width], [length], 0.1);
    legends[label] = await view.locator('.pane-legend > :is(.colour-scale, .legend-keys)').innerText();
    expect(legends[label], label).not.toBe('');
  }
  expect(numbersIn(legends['Difference after'])).toEqual(numbersIn(legends['Difference before']));

  // This spot lies in the template's disc only.
  const greenAtEdge = async () => (await coloursAt(view, [[0.26, 0.26]]))[0][1];
  await showView(view, 'Morph');
  for (const [time, grey] of [
    ['0', 255],
    ['1', 0],
  ]) {
    await view.getByLabel('Morph from template').fill(time);
    await settled(page);
    expectNear([await greenAtEdge()], [grey], 12);
  }
  await button(view, 'Play').click();
  await eventually(greenAtEdge).toBeGreaterThan(200);

  await showView(view, 'Swipe');
  await dragAcross(view, [0.5, 0.3], [0.25, 0.3]);
  expectNear([Number(await view.getByLabel('Swipe position').inputValue())], [0.25], 0.01);

  await showView(view, 'Flicker');
  for (const shown of [true, false]) await eventually(() => view.locator('canvas').nth(1).isVisible()).toBe(shown);

  await showView(view, 'Template');
  await withOptions(view, async (options) => {
    await options.getByLabel('Window', { exact: true }).fill('400');
    await options.getByLabel('Level').fill('200');
  });
  expectNear([await greenAtEdge()], [127.5], 1);
  await dragAcross(view, [0.5, 0.5], [0.5, 0.3], { button: 'right' });
  await eventually(greenAtEdge).toBeGreaterThan(200);
});

test('an adaptive mesh gathers its nodes where the mass is, needs no run, and is exported', async () => {
  const page = await app.open();
  await openFiles(page, await writePair(folder, 'meshed', shiftPair(96)));
  const view = pane(page, 4);
  await showView(view, 'Adaptive mesh of template');
  const coordinates = numbersIn(await view.locator('path[data-role="mesh"]').first().getAttribute('d'));
  const radii = coordinates.flatMap((x, at) =>
    at % 2 ? [] : Math.hypot(x / 96 - 0.45, coordinates[at + 1] / 96 - 0.45),
  );
  // The disc covers 28% of the image.
  expect(radii.filter((radius) => radius < 0.31).length / radii.length).toBeGreaterThan(0.7);

  await chooseTool(page, 'Landmark');
  await clickAt(view, [0.5, 0.5]);
  await page.getByText('still lacks its point in the reference').waitFor();
  const { path } = await downloadOf(page, () => chooseFromMenu(page, button(view, 'Save this view'), 'VTK'));
  expect(readFileSync(path, 'latin1')).toContain('DIMENSIONS 41 41');
});

test('pan and zoom on a 2048² pair are linked, and neither touch a pixel nor ask for one', async () => {
  const page = await app.open();
  const { template, reference } = shiftPair(128);
  const large = { template: resizeImage(template, [2048, 2048]), reference: resizeImage(reference, [2048, 2048]) };
  await openFiles(page, await writePair(folder, 'large', large));
  expect(await pane(page, 1).locator('canvas').getAttribute('width')).toBe('2048');
  await page.evaluate(() => {
    window.pixelWork = [];
    const watch = (owner, method, matters = (_argument) => true) => {
      const original = owner[method];
      owner[method] = function (...args) {
        if (matters(args[0])) window.pixelWork.push(method);
        return original.apply(this, args);
      };
    };
    for (const method of ['putImageData', 'getImageData', 'drawImage'])
      watch(CanvasRenderingContext2D.prototype, method);
    watch(WebSocket.prototype, 'send', (bytes) => new TextDecoder().decode(bytes).includes('sampleView'));
  });

  const boxes = () => Promise.all([1, 3].map((number) => pane(page, number).locator('.slice').boundingBox()));
  const [fitted] = await boxes();
  await page.mouse.move(...(await spotIn(pane(page, 1), [0.5, 0.5])));
  await page.mouse.wheel(0, -300);
  await eventually(async () => (await boxes())[0].width / fitted.width).toBeCloseTo(2, 1);
  const [zoomed] = await boxes();
  await dragAcross(pane(page, 1), [0.5, 0.5], [0.6, 0.5]);
  const [first, below] = await boxes();
  expectNear([first.x - zoomed.x, below.x, below.width], [0.1 * zoomed.width, first.x, first.width], 1.5);
  expect(await page.evaluate(() => window.pixelWork)).toEqual([]);

  await showView(pane(page, 1), 'Reference');
  expect(await page.evaluate(() => window.pixelWork)).toEqual(['send', 'putImageData']);
});
