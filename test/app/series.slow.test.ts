import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { writeFrames } from '../../src-main/io/write-frames.js';
import { movingHead } from '../../src-shared/samples/series.js';
import { downloadOf, startApp } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import { keptWork } from '../support/recovery.js';
import { button, chooseFromMenu, eventually, numbersIn, servedApp, settled, statusOf } from './workspace.js';

const scratch = scratchFolder();
const app = servedApp();
const BLANK = 5;

async function writeSeries(name) {
  const { frames } = movingHead(8, 64);
  frames[BLANK].data.fill(0);
  async function* each() {
    for (const image of frames) yield { channels: [image], layout: 'grey' };
  }
  await writeFrames(join(scratch, name), { count: frames.length, each });
  return join(scratch, name);
}

const shownFrame = (page) => page.getByRole('slider', { name: /^(Frame|Section)$/ }).inputValue();
const markOf = (page, name) => button(page.getByRole('figure', { name: 'Motion' }), name);
const pixelsOf = (page, name) =>
  page
    .getByRole('region', { name, exact: true })
    .locator('.series-slice canvas')
    .evaluate((canvas) => canvas.toDataURL());

it('takes a dropped series through playing, correcting, Undo, recovery and a project', async () => {
  const page = await app.open();
  await page.getByLabel('Open files').setInputFiles(await writeSeries('bold.nii.gz'));
  await button(page, 'Align its 8 frames').click();
  await page.getByLabel('Align to').selectOption({ label: 'The first frame' });
  await button(page, 'Align').click();
  await eventually(() => statusOf(page)).toBe('Converged, with warnings');

  await markOf(page, `Frame ${BLANK}: Blank`).click();
  expect(await shownFrame(page)).toBe(String(BLANK));
  await button(page, 'Play').click();
  await eventually(() => shownFrame(page)).not.toBe(String(BLANK));
  await page.getByRole('slider', { name: 'Frame', exact: true }).fill('7');
  await page.getByLabel('Leave out').check();
  await markOf(page, 'Frame 7: Left out').waitFor();

  await button(page, 'Correct it as a pair').click();
  await button(page, 'Place it…').click();
  await button(page, 'Reset').click();
  await button(page, 'Start from here').click();
  await button(page, 'Use the map of run 1').click();
  await markOf(page, 'Frame 7: Corrected by hand').waitFor();
  const unmoved = await alignedPixels(page);
  await button(page, 'Undo').click();
  await markOf(page, 'Frame 7: Left out').waitFor();
  expect(await alignedPixels(page)).not.toBe(unmoved);
  await button(page, 'Redo').click();

  const saved = await downloadOf(page, () => page.keyboard.press('Control+s'));
  expect(saved.name).toBe('bold.mongereg');
  copyFileSync(saved.path, join(scratch, saved.name));
  await markOf(page, `Frame ${BLANK}: Blank`).click();
  await page.getByLabel('Leave out').check();
  await eventually(() => JSON.stringify(keptWork(app.server().userData))).toContain(`"leftOut":[${BLANK}]`);
  page.on('dialog', (dialog) => dialog.accept());
  await page.reload();
  await button(page, 'Restore').click();
  await markOf(page, `Frame ${BLANK}: Left out`).waitFor();

  // Another server has none of the first one's copies, so the project must hold them.
  const other = await startApp();
  onTestFinished(() => other.stop());
  const later = await other.openPage();
  await later.getByLabel('Open files').setInputFiles(join(scratch, saved.name));
  await markOf(later, 'Frame 7: Corrected by hand').click();
  expect(await alignedPixels(later)).toBe(unmoved);
  expect((await downloadOf(later, () => button(later, 'Save result').click())).name).toBe('bold_aligned.zip');
});

/** The aligned frame, once it has arrived. */
async function alignedPixels(page) {
  await page.locator('section[aria-label="After"][aria-busy="false"]').waitFor();
  return pixelsOf(page, 'After');
}

it('opens the section that lies face down as a pair, and takes a refined map back', async () => {
  const page = await app.open();
  await chooseFromMenu(page, 'Samples', 'Serial sections');
  await button(page, 'Align').click();
  await markOf(page, 'Section 4: Turned over').click();
  await button(page, 'Correct it as a pair').click();
  await button(page, 'Place it…').click();
  expect(await page.getByLabel('Placement', { exact: true }).textContent()).toMatch(/turned [\d.]+° · size 100%/);
  await button(page, 'Start from here').click();
  await button(page, 'Use the map of run 1').waitFor();
  await button(page, 'Register').click();
  await button(page, 'Use the map of run 2').click();
  await markOf(page, 'Section 4: Corrected by hand').waitFor();
  const match = page
    .getByRole('definition')
    .filter({ hasText: /^0\.\d\d$/ })
    .first();
  // As well as the other sections match.
  expect(numbersIn(await match.textContent())[0]).toBeGreaterThan(0.9);
});

it('can cancel the sample stack, and still takes two series for a pair', async () => {
  const page = await app.open();
  await chooseFromMenu(page, 'Samples', 'Serial sections');
  await page.getByRole('radio', { name: 'Anatomical' }).check();
  await button(page, 'Align').click();
  await page.getByRole('progressbar').waitFor();
  await button(page, 'Cancel').click();
  await eventually(() => statusOf(page)).toBe('Cancelled');
  expect(await button(page, 'Save result').isDisabled()).toBe(true);

  await page.getByLabel('Open files').setInputFiles([await writeSeries('ap.nii'), await writeSeries('pa.nii')]);
  await settled(page);
  expect(await button(page, 'Register').isEnabled()).toBe(true);
});
