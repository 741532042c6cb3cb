import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DILATION_FACTOR, dilationPair } from '../../src-shared/samples/thesis.js';
import { downloadOf } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import {
  button,
  chooseFromMenu,
  chooseTool,
  clickAt,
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
  spotIn,
  tableRows,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();
const SIZE = 128;
const pair = dilationPair(SIZE);
const MU = -2 * Math.log10(DILATION_FACTOR);
const shareOf = (pixel) => pixel.map((value) => (value + 0.5) / SIZE);

async function registered() {
  const page = await app.open();
  await openFiles(page, await writePair(folder, 'dilation', pair));
  await register(page);
  await showView(pane(page, 1), 'Template');
  return page;
}

test('the probe reads both images and the map, and marks the matching point', async () => {
  const page = await registered();
  const point = [80, 60];
  const match = pair.trueMap(point);
  await clickAt(pane(page, 2), shareOf(point));
  await page.mouse.move(0, 0);
  const probe = page.getByLabel('Probe', { exact: true });
  await eventually(async () => (await figures(probe, 'Reference')).slice(1)).toEqual(point);
  expectNear(await figures(probe, 'Reference'), [200 / DILATION_FACTOR ** 2, ...point], 0.1);
  expectNear(await figures(probe, 'Template'), [200, ...match], 0.3);
  expectNear(await figures(probe, 'Displacement'), [match[0] - point[0], match[1] - point[1]], 0.3);
  expectNear(await figures(probe, 'μ'), [MU], 0.01);

  const [armEnd, y] = numbersIn(await pane(page, 1).locator('.crosshair').getAttribute('d'));
  const viewport = await pane(page, 1).locator('.viewport').boundingBox();
  expectNear([viewport.x + armEnd + 7, viewport.y + y], await spotIn(pane(page, 1), shareOf(match)), 1);
});

test('regions, a profile and the histogram measure the dilation', async () => {
  const page = await registered();
  const view = pane(page, 2);
  await chooseTool(page, 'Rectangle');
  await dragAcross(view, [0.35, 0.35], [0.65, 0.65]);
  await chooseTool(page, 'Ellipse');
  await dragAcross(view, [0.35, 0.35], [0.65, 0.65]);
  await chooseTool(page, 'Polygon');
  for (const corner of [
    [0.35, 0.35],
    [0.65, 0.35],
    [0.35, 0.65],
    [0.35, 0.35],
  ])
    await clickAt(view, corner);
  await settled(page);
  for (const [index, shareOfSquare] of [1, Math.PI / 4, 0.5].entries()) {
    const card = page.getByRole('listitem', { name: `Region R${index + 1}` });
    const [[before], [after], [mass]] = await Promise.all(
      ['Area before', 'Area after', 'Mass after'].map((name) => figures(card, name)),
    );
    const area = shareOfSquare * (0.3 * SIZE) ** 2;
    expectNear(
      [after / area, after / before / DILATION_FACTOR ** 2, (mass / area / 200) * DILATION_FACTOR ** 2],
      [1, 1, 1],
      0.03,
    );
    expectNear(await figures(card, 'Mean μ'), [MU], 0.01);
  }
  expect(await pane(page, 1).locator('.mark-carried').count()).toBe(3);

  await chooseTool(page, 'Probe and pan');
  await dragAcross(view, [0.35, 0.65], [0.35, 0.5]);
  await settled(page);
  const [halved] = await figures(page.getByRole('listitem', { name: 'Region R3' }), 'Area after');
  expectNear([halved / (0.3 * SIZE) ** 2], [0.25], 0.01);

  await chooseTool(page, 'Profile line');
  await dragAcross(view, [0.05, 0.5], [0.5, 0.5]);
  const chart = page.getByRole('figure', { name: 'Values along the line' });
  await eventually(() => chart.locator('.recharts-line-curve').count()).toBe(3);
  const { path } = await downloadOf(page, () => button(page, 'Save the profile as CSV').click());
  const [distance, template, reference] = numbersIn(readFileSync(path, 'utf8').trim().split('\n').at(-1));
  expectNear([distance, template, reference], [0.45 * SIZE, 200, 200 / DILATION_FACTOR ** 2], 1);

  // The disc's rim, which is compressed, draws the mean a little towards zero.
  expectNear((await figures(page, 'Mean ± SD')).slice(0, 1), [MU], 0.03);
  await page.getByRole('figure', { name: 'Histogram of μ' }).locator('.recharts-area').waitFor();
});

test('landmarks are imported and placed, and their error is shown before and after', async () => {
  const page = await registered();
  const points = [
    [50, 64],
    [70, 80],
  ];
  await page.getByRole('tab', { name: 'Measure' }).click();
  for (const [side, rows] of [
    ['reference', points],
    ['template', points.map(pair.trueMap)],
  ]) {
    const file = join(folder, `${side}.csv`);
    writeFileSync(file, ['x,y', ...rows].join('\n'));
    const chooser = page.waitForEvent('filechooser');
    await chooseFromMenu(page, 'Import or save landmarks', `Import the ${side}`);
    await (await chooser).setFiles(file);
  }
  await page.getByText('Mean error').waitFor();

  const placed = [64, 45];
  await showView(pane(page, 1), 'Checkerboard');
  await chooseTool(page, 'Landmark');
  await pane(page, 1).locator('[data-view="template"]').waitFor();
  await clickAt(pane(page, 1), shareOf(pair.trueMap(placed)));
  await page.getByText('Pair 3 still lacks its point in the reference').waitFor();
  await clickAt(pane(page, 2), shareOf(placed));
  await settled(page);
  const rows = await tableRows(page.getByRole('table', { name: 'Error of each landmark' }));
  for (const [row, point] of [...points, placed].entries()) {
    const apart = Math.hypot(...pair.trueMap(point).map((value, axis) => value - point[axis]));
    expectNear(rows[row], [row + 1, apart, 0], 0.7);
  }
  const { path } = await downloadOf(page, () => button(page, 'Save the landmark errors as CSV').click());
  const [header, first] = readFileSync(path, 'utf8').trim().split(/\r?\n/);
  expect(header).toBe('pair,templateX,templateY,referenceX,referenceY,errorBefore,errorAfter,unit,doubtful');
  expectNear(numbersIn(first).slice(0, 7), [1, ...pair.trueMap(points[0]), ...points[0], ...rows[0].slice(1)], 0.006);
});
