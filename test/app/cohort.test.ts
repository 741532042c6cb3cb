import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { cohortReference, writeCohort } from '../../bench/cohort-files.js';
import { writeImage } from '../../src-main/io/write-image.js';
import { downloadOf, dropFiles, startApp } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import { keptWork } from '../support/recovery.js';

const PATIENT = { timeout: 120_000 };
const scratch = scratchFolder();
let app;

beforeAll(async () => {
  app = await startApp();
});
afterAll(() => app?.stop());

const button = (page, name) => page.getByRole('button', { name, exact: true });
const rowsOf = (page) => page.getByRole('table', { name: 'Subjects' }).locator('tbody tr');
const pixelsOf = (canvas) => canvas.evaluate((element) => element.toDataURL());

function untilStatus(page, text) {
  return page.getByRole('status').filter({ hasText: text }).waitFor(PATIENT);
}

it('takes a study folder to its table, group maps, modes, a pair and a download', async () => {
  const folder = join(scratch, 'study');
  const { manifest } = await writeCohort(folder, { subjects: 14, size: 64, shrinkage: 0.5, groups: true });
  const reference = cohortReference(64);
  await writeImage(join(folder, 'odd.nii.gz'), { ...reference, data: reference.data.map((value) => value / 2) });
  const extra = '<b>lost<b>,lost.png,reference.nii.gz,\nodd,odd.nii.gz,reference.nii.gz,\n';
  writeFileSync(manifest, readFileSync(manifest, 'utf8') + extra);
  const page = await app.openPage();
  await page.getByRole('radio', { name: 'Cohort' }).check();
  await dropFiles(page.getByText('Compare many subjects'), folder);
  await untilStatus(page, '16 pairs in the queue');

  await button(page, 'Register all').click();
  await rowsOf(page).getByText('Done').first().waitFor(PATIENT);
  await button(page, 'Cancel').click();
  await untilStatus(page, 'Register again to resume');
  await button(page, 'Register all').click();
  await untilStatus(page, '15 of 16 pairs done, 1 failed');
  expect(await rowsOf(page).filter({ hasText: '<b>lost<b>' }).innerText()).toMatch(/Failed.*Cannot read lost\.png/s);
  await page.getByRole('button', { name: /^Mass ratio/ }).click();
  expect(await rowsOf(page).first().innerText()).toMatch(/^odd.*Outlier in .*mass ratio/s);
  await expect.poll(() => rowsOf(page).first().locator('canvas').count(), PATIENT).toBe(2);

  await page.getByRole('radio', { name: 'Group maps' }).check();
  await expect.poll(() => page.locator('figure canvas').count(), PATIENT).toBe(5);
  expect(await page.getByLabel('Comparison of the groups').innerText()).toMatch(
    /patient \(7\) and control \(7\), μ differs/,
  );

  await page.getByRole('radio', { name: 'Modes of variation' }).check();
  await expect.poll(() => page.locator('.recharts-scatter-symbol').count(), PATIENT).toBe(15);
  const atRest = await pixelsOf(page.locator('figure canvas'));
  await page.getByLabel('Position along the mode').fill('3');
  await expect.poll(() => pixelsOf(page.locator('figure canvas')), PATIENT).not.toBe(atRest);

  const { path } = await downloadOf(page, () => button(page, 'Save results').click());
  const saved = execFileSync('/usr/bin/python3', ['-m', 'zipfile', '--list', path], { encoding: 'utf8' });
  for (const name of ['summary.csv', 'group-results/p-corrected.nii.gz', 'subject-014/result.json'])
    expect(saved).toContain(name);

  await page.getByRole('radio', { name: 'Subjects' }).check();
  await button(page, 'Open subject-003').click();
  await untilStatus(page, 'Converged');
  await page.getByText('subject-003.nii.gz').first().waitFor();
  expect(page.errors).toEqual([]);
});

it('queues loose templates, takes typed groups, and keeps them through a refusal, a reload and a project', async () => {
  const folder = join(scratch, 'loose');
  const { templates, reference, manifest } = await writeCohort(folder, { subjects: 4, size: 32 });
  const page = await app.openPage();
  await dropFiles(page.getByRole('heading', { name: 'MongeReg' }).first(), ...templates, reference);
  await untilStatus(page, '4 pairs in the queue');
  for (const subject of [1, 2, 3, 4])
    await page.getByLabel(`Group of subject-00${subject}`).fill(subject > 2 ? 'old' : 'young');
  await button(page, 'Register all').click();
  await page.getByText('The groups are too small').waitFor(PATIENT);
  await page.getByLabel('Align first').selectOption('rigid');
  await page.getByText('The settings or groups have changed').waitFor();

  writeFileSync(manifest, 'id,template,reference\na,t,r\na,t,r\n');
  await page.getByLabel('Cohort templates or manifest').setInputFiles(manifest);
  expect(await page.getByRole('alert').filter({ hasText: 'duplicate' }).innerText()).toMatch(/^manifest\.csv, row 3/);
  expect(await rowsOf(page).count()).toBe(4);

  await button(page, 'Remove subject-004').click();
  await expect.poll(() => page.getByRole('alert').count()).toBe(0);
  await button(page, 'Open subject-001').click();
  await untilStatus(page, 'Converged');
  await page.getByRole('radio', { name: 'Cohort' }).check();
  expect(await page.getByLabel('Align first').inputValue()).toBe('rigid');

  const saved = await downloadOf(page, () => page.keyboard.press('Control+s'));
  const project = join(scratch, saved.name);
  copyFileSync(saved.path, project);
  await page.getByLabel('Group of subject-003').fill('older');
  await expect.poll(() => JSON.stringify(keptWork(app.server.userData)), PATIENT).toContain('"older"');
  page.on('dialog', (dialog) => dialog.accept());
  await page.reload();
  await button(page, 'Restore').click();
  await rowsOf(page).getByText('Done').nth(2).waitFor(PATIENT);
  expect(await page.getByLabel('Group of subject-003').inputValue()).toBe('older');

  // Another server has none of the first one's copies, so the project must hold them.
  const other = await startApp();
  onTestFinished(() => other.stop());
  const later = await other.openPage();
  await later.getByLabel('Open files').setInputFiles(project);
  await rowsOf(later).getByText('Done').nth(2).waitFor(PATIENT);
  expect(await later.getByLabel('Group of subject-003').inputValue()).toBe('old');
  await button(later, 'Register all').click();
  await untilStatus(later, '3 of 3 pairs done');
  expect(page.errors).toEqual([]);
});
