import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { speckled, swirl } from '../support/speckles.js';
import { downloadOf } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import {
  button,
  chooseFromMenu,
  chooseTool,
  dragAcross,
  eventually,
  figures,
  openFiles,
  pane,
  register,
  runEnded,
  servedApp,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();

test('a transport that is not how the tissue moved is shown clean, has its doubt a click away, and offers the alignment', async () => {
  const page = await app.open();
  await openFiles(page, await writePair(folder, 'swirl', { template: speckled(1), reference: speckled(1, swirl) }));
  await register(page);
  const verdict = page.getByRole('group', { name: 'Verdict' });
  const [ticks, hatchings] = [page.locator('.run-status .lucide-circle-check'), page.locator('[data-role="doubt"]')];
  expect(await verdict.textContent()).toContain('A valid transport');
  await page.locator('[data-role="mesh"]').first().waitFor();
  expect([await ticks.count(), await hatchings.count(), await page.getByLabel('Warnings').count()]).toEqual([1, 0, 0]);
  expect(await page.getByText('not a point-to-point match').count()).toBe(1);
  await button(verdict, 'Show doubt').click();
  await eventually(() => hatchings.count()).toBe(2);

  await chooseTool(page, 'Ellipse');
  await dragAcross(pane(page, 2), [0.62, 0.42], [0.78, 0.58]);
  await page.locator('.region').getByText('In doubt', { exact: true }).waitFor();
  const report = readFileSync((await downloadOf(page, () => chooseFromMenu(page, 'Export', 'Report'))).path, 'utf8');
  expect(report).toMatch(/not a point-to-point match[^]*<h2>Regions[^]*In doubt/);

  await button(verdict, 'Go to the worst').click();
  await eventually(async () => (await figures(page.getByLabel('Probe'), 'Doubt'))[0]).toBeGreaterThan(0.5);

  await page.getByRole('tab', { name: /^Result/ }).click();
  await button(page, 'Try the anatomical method').click();
  await runEnded(page);
  expect(await verdict.textContent()).toContain('Passed its check');
  expect(await ticks.count()).toBe(1);
});
