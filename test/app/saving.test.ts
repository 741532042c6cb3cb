import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { readField } from '../../src-main/io/field.js';
import { readImage } from '../../src-main/io/read-image.js';
import { shiftPair } from '../../src-shared/samples/thesis.js';
import { mapPoint } from '../../src-solver/transform/map-point.js';
import { downloadOf, dropFiles } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import { runPeer } from '../support/peers.js';
import {
  button,
  chooseFromMenu,
  chooseTool,
  dragAcross,
  eventually,
  expectNear,
  figures,
  numbersIn,
  openFiles,
  pane,
  register,
  servedApp,
  settled,
  showView,
  statusOf,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();
const pair = shiftPair(80);

async function registered(paths?) {
  const page = await app.open();
  await openFiles(page, paths ?? (await writePair(folder, 'disc', pair)));
  await register(page);
  return page;
}

/** The download that an action starts, under its own name. */
async function saved(page, action) {
  const { name, path } = await downloadOf(page, action);
  copyFileSync(path, join(folder, name));
  return join(folder, name);
}

const exported = (page, trigger, item) => saved(page, () => chooseFromMenu(page, trigger, item));

async function exportedThrough(page, item, fill) {
  await chooseFromMenu(page, 'Export', item);
  const dialog = page.getByRole('dialog');
  await fill(dialog);
  return saved(page, () => button(dialog, 'Save…').click());
}

test('the result folder, pictures and the morph are exported', async () => {
  const page = await registered();
  const listing = runPeer('/usr/bin/python3', '-m', 'zipfile', '-l', await exported(page, 'Export', 'Result folder'));
  for (const file of ['result.json', 'displacement.nii.gz', 'overview.png']) expect(listing).toContain(file);

  const picture = await sharp(await exported(page, button(pane(page, 2), 'Save this view'), 'PNG')).stats();
  expect(picture.channels[0].stdev).toBeGreaterThan(50);
  const svg = readFileSync(await exported(page, button(pane(page, 4), 'Save this view'), 'SVG'), 'utf8');
  expect(svg).toContain(await pane(page, 4).locator('path[data-role="arrows"]').getAttribute('d'));
  expect((await sharp(await exported(page, 'Export', 'GIF')).metadata()).pages).toBeGreaterThan(10);
});

test('the transform is exported, and carries another image and a table of points', async () => {
  const page = await registered();
  const inverse = await exportedThrough(page, 'Transform for other tools', (dialog) =>
    dialog.getByLabel('Map').selectOption('inverse'),
  );
  expectNear(mapPoint(await readField(inverse), [36, 36]), [40, 40], 0.05);

  const moved = await exportedThrough(page, 'Apply to another image', (dialog) =>
    dialog.getByLabel('Image to move').setInputFiles(join(folder, 'disc-template.nii')),
  );
  expectNear([...(await readImage(moved)).data], [...pair.reference.data], 4);

  writeFileSync(join(folder, 'spots.csv'), 'x,y\n30,40\n');
  const mapped = await exportedThrough(page, 'Map a table of points', (dialog) =>
    dialog.getByLabel('Point table').setInputFiles(join(folder, 'spots.csv')),
  );
  expectNear(numbersIn(readFileSync(mapped, 'utf8')), [34, 44], 0.05);
});

test('unsaved work is asked about, and a project brings all of it back', async () => {
  const page = await registered();
  await chooseTool(page, 'Ellipse');
  await dragAcross(pane(page, 2), [0.3, 0.3], [0.6, 0.7]);
  await showView(pane(page, 4), 'Checkerboard');
  await page.getByLabel('What counts as mass').selectOption('bright');
  const area = await figures(page, 'Area before');

  await chooseFromMenu(page, 'File', 'New');
  await button(page, 'Keep working').click();
  expect(await statusOf(page)).toBe('Converged');
  await chooseFromMenu(page, 'File', 'New');
  const project = await saved(page, () => button(page, 'Save project').click());
  await page.getByRole('heading', { name: 'Compare two images' }).waitFor();

  const later = await app.open();
  const damaged = join(folder, 'damaged.mongereg');
  writeFileSync(damaged, readFileSync(project).subarray(0, 2000));
  await dropFiles(later.getByRole('main'), damaged);
  expect(await later.getByRole('alert').textContent()).toMatch(/damaged\.mongereg.*damaged/);

  await dropFiles(later.getByRole('main'), project);
  await settled(later);
  expect(await statusOf(later)).toBe('Converged');
  expectNear(await figures(later, 'Translation'), [-4, -4], 0.1);
  expect(await later.getByLabel('What counts as mass').inputValue()).toBe('bright');
  expect(await pane(later, 4).getByLabel('View', { exact: true }).inputValue()).toBe('checkerboard');
  await later.getByRole('tab', { name: 'Measure' }).click();
  await eventually(() => figures(later, 'Area before')).toEqual(area);
  await chooseFromMenu(later, 'File', 'New');
  await later.getByRole('heading', { name: 'Compare two images' }).waitFor();
});

test('a file name made of markup stays text in the app, the SVG and the report', async () => {
  const name = '<img src=x onerror=console.error(1)>.png';
  const [template, reference] = await writePair(folder, 'markup', pair, 'png');
  copyFileSync(template, join(folder, name));
  const page = await registered([join(folder, name), reference]);
  const files = [
    await exported(page, button(pane(page, 3), 'Save this view'), 'SVG'),
    await exported(page, 'Export', 'Report'),
  ];

  const viewer = await app.open();
  const expectText = async (shown) => {
    expect(await shown.locator(':root').textContent()).toContain(name);
    expect(await shown.locator('[onerror]').count()).toBe(0);
  };
  await expectText(page);
  for (const file of files) {
    await viewer.goto(pathToFileURL(file).href);
    await expectText(viewer);
  }
});
