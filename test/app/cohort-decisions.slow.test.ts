import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { twoVisits } from '../../bench/change-cases.js';
import { headPair } from '../../src-shared/samples/head.js';
import { downloadOf } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import { button, eventually, servedApp, statusOf, writePair } from './workspace.js';

const app = servedApp();
const folder = scratchFolder();

function withSpots({ data, ...image }, ...centres) {
  const isInSpot = (at) => centres.some(([x, y]) => Math.hypot((at % 96) - x, Math.floor(at / 96) - y) < 3.5);
  const height = 0.5 * Math.max(...data);
  return { ...image, data: data.map((value, at) => value + (isInSpot(at) ? height : 0)) };
}

test('decisions in a subject stay with it, and reach the cohort’s results, which open again', async () => {
  const { template, reference } = twoVisits(headPair(96).template, 1, 0);
  const pair = await writePair(folder, 'visit', { template, reference: withSpots(reference, [62, 59], [35, 35]) });
  const page = await app.open();
  const toCohort = () => page.getByRole('radio', { name: 'Cohort' }).check();
  await toCohort();
  await page.getByLabel('Open files').setInputFiles(pair);
  await eventually(() => statusOf(page)).toBe('1 pair in the queue.');
  await page.getByRole('radio', { name: 'What changed?' }).check();
  await button(page, 'Register all').click();
  await page.getByRole('columnheader', { name: /^Gained/ }).waitFor();
  await eventually(() => statusOf(page)).toMatch(/^1 of 1 pair done/);

  await button(page, 'Open visit-template').click();
  await button(page, 'Dismiss change 1').click();
  await page.keyboard.press('ArrowDown');
  expect(await page.locator('.change-entry[aria-current=true]').innerText()).toMatch(/^2/);
  await toCohort();
  const { path } = await downloadOf(page, () => button(page, 'Save results').click());
  const [, changes] = Object.entries(unzipSync(readFileSync(path))).find(([name]) => name.endsWith('changes.csv'));
  expect(strFromU8(changes).split('\n')[1]).toMatch(/^([^,]*,){6}dismissed,/);

  const later = await app.open();
  await later.getByLabel('Open files').setInputFiles({ name: 'results.zip', mimeType: '', buffer: readFileSync(path) });
  await button(later, 'Open visit-template').click();
  expect(await button(later, 'Dismiss change 1').getAttribute('aria-pressed')).toBe('true');
});
