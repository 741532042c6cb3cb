import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { twoVisits } from '../../bench/change-cases.js';
import { headPair } from '../../src-shared/samples/head.js';
import { imageFromFunction } from '../../src-solver/image/image.js';
import { gridCentre } from '../../src-solver/image/grid.js';
import { downloadOf, dropFiles } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import {
  button,
  chooseFromMenu,
  coloursAt,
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
  shownViews,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();
const healthy = twoVisits(headPair(96).template, 1, 0);
const { grid } = healthy.reference;
/** In shares of the image. */
const [APPEARED, VANISHED] = [
  [0.65, 0.62],
  [0.36, 0.36],
];

function withSpot(image, shares, height) {
  const [x0, y0] = gridCentre(grid).map((at, axis) => at + (shares[axis] - 0.5) * grid.size[axis] * grid.spacing[axis]);
  const spot = imageFromFunction(grid, ([x, y]) => Math.exp(-((Math.hypot(x - x0, y - y0) / 7) ** 2)));
  const top = height * Math.max(...image.data);
  return { ...image, data: image.data.map((value, at) => value + top * spot.data[at]) };
}

async function whatChanged(stem, pair) {
  const page = await app.open();
  await openFiles(page, await writePair(folder, stem, pair));
  await page.getByRole('radio', { name: 'What changed?' }).check();
  await register(page);
  return page;
}

const textOf = async (page, action) => readFileSync((await downloadOf(page, action)).path, 'utf8');
const savedCsv = (page) => textOf(page, () => button(page, 'Save the changes as CSV').click());
const savedReport = (page) => textOf(page, () => chooseFromMenu(page, 'Export', 'Report'));

test('changes are coloured, listed, visited and decided, and the decisions are saved', async () => {
  const page = await whatChanged('ill', {
    template: withSpot(healthy.template, VANISHED, 0.25),
    reference: withSpot(healthy.reference, APPEARED, 0.5),
  });
  expect(await shownViews(page)).toEqual(['change', 'flicker', 'warped', 'reference']);
  expect(await page.getByText('research aid').count()).toBe(1);
  const rows = page.getByRole('list', { name: 'Changes' }).getByRole('listitem');
  const [first, second] = await rows.allTextContents();
  expect([first, second]).toEqual([
    expect.stringMatching(/^1 Bright spot appeared/),
    expect.stringMatching(/^2 Bright spot vanished/),
  ]);

  const redOverBlue = async (points) => (await coloursAt(pane(page, 1), points)).map(([r, , b]) => Math.sign(r - b));
  const plain = [0.5, 0.8];
  expect(await redOverBlue([APPEARED, VANISHED, plain])).toEqual([1, -1, 0]);
  const across = Array.from({ length: 96 }, (_, x) => [(x + 0.5) / 96, VANISHED[1]]);
  const blueWidth = async () => (await redOverBlue(across)).filter((sign) => sign < 0).length;
  const wide = await blueWidth();
  await page.getByLabel('Colour threshold').fill('12');
  await eventually(() => blueWidth()).toBeLessThan(wide);

  // A click brings back before and after, with the change in the middle of each.
  await showView(pane(page, 2), 'Deformed mesh');
  await showView(pane(page, 3), 'Template');
  await button(rows.nth(1), /vanished/).click();
  await eventually(() => shownViews(page)).toEqual(['change', 'flicker', 'warped', 'reference']);
  for (const [number, name] of [
    [3, 'Before'],
    [4, 'After'],
  ]) {
    await pane(page, number).getByText(name, { exact: true }).waitFor();
    const [picture, viewport] = await Promise.all(
      ['.slice', '.viewport'].map((part) => pane(page, number).locator(part).boundingBox()),
    );
    const [spot, middle] = [
      [picture.x + VANISHED[0] * picture.width, picture.y + VANISHED[1] * picture.height],
      [viewport.x + viewport.width / 2, viewport.y + viewport.height / 2],
    ];
    expectNear(spot, middle, picture.width / 48);
  }

  const [[gained], [lost]] = [await figures(page, 'Grown or new'), await figures(page, 'Shrunk or gone')];
  expect(lost).toBeGreaterThan(0);
  await button(page, 'Keep change 1').click();
  await button(page, 'Dismiss change 2').click();
  expect([await figures(page, 'Grown or new'), await figures(page, 'Shrunk or gone')]).toEqual([
    [gained, expect.closeTo(numbersIn(first)[1], -1)],
    [0, 0],
  ]);
  const decided = /,kept,.*\r?\n.*,dismissed,/;
  expect(await savedCsv(page)).toMatch(decided);
  const report = await savedReport(page);
  expect(report).toMatch(/>kept<[^]*>dismissed</);
  expect(report).toContain('Close-ups of the changes');

  // A later decision is unsaved work, and opening the project again takes it back.
  const project = join(folder, 'decided.mongereg');
  copyFileSync((await downloadOf(page, () => chooseFromMenu(page, 'File', 'Save'))).path, project);
  await button(page, 'Keep change 2').click();
  await dropFiles(page.getByRole('main'), project);
  await button(page, 'Discard').click();
  await eventually(() => button(page, 'Dismiss change 2').getAttribute('aria-pressed')).toBe('true');
  await settled(page);
  expect(await savedCsv(page)).toMatch(decided);
  expect(await savedReport(page)).toMatch(/>kept<[^]*>dismissed</);
});

test('it says so where nothing stands out', async () => {
  const page = await whatChanged('healthy', healthy);
  await page.getByText('Nothing stands out from the noise').waitFor();
  expect(await page.getByRole('list', { name: 'Changes' }).count()).toBe(0);
});
