import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { button } from '../app/workspace.js';
import { countOf, head, writeSubjects } from '../main/atlas/support.js';
import { dropFiles } from '../support/browser.js';
import { hasElectron } from '../support/electron.js';
import { desktopSuite } from './support.js';

const LONG = { timeout: 300_000 };

describe.runIf(hasElectron())('an atlas, on the desktop', () => {
  const { open, newFolder } = desktopSuite();

  test('is built from a folder, resumes after Cancel, lists volumes and labels a new image', async () => {
    const home = newFolder();
    const subjects = [0.9, 1, 1.1].map((size) => head({ size }));
    rmSync(await writeSubjects(join(home, 'study'), subjects));
    await writeSubjects(join(home, 'new'), [head({ size: 1.05, spot: 1.1 })]);
    const app = await open({ userData: newFolder() });
    const { page } = app;
    await dropFiles(page.getByRole('main'), join(home, 'study'));
    await page.getByText('Build the subjects’ atlas').waitFor();
    await page.getByRole('radio', { name: /Which point is which/ }).check();
    await app.willSave(join(home, 'results'));
    await button(page, 'Build atlas').click();
    await page.getByText('Atlas, round 2').waitFor(LONG);
    await button(page, 'Cancel').click();
    await page.getByText('Build the atlas again to resume').waitFor(LONG);
    await button(page, 'Build atlas').click();
    await page.getByText('3 of 3 pairs done').waitFor(LONG);
    expect(await page.getByText('have changed since').count()).toBe(0);

    await page.getByRole('radio', { name: 'Atlas' }).check();
    await page.getByText('The atlas is the mean shape of 3 subjects').waitFor();
    await page.getByRole('radio', { name: 'Volumes' }).check();
    const volumes = await page.getByRole('table', { name: 'Volumes' }).getByRole('row').nth(1).innerText();
    expect(volumes.split(/\s+/)).toEqual(['s0', ...[1, 2].map((label) => String(countOf(subjects[0].labels, label)))]);

    await page.getByRole('radio', { name: 'Label an image' }).check();
    await dropFiles(page.getByText('Drop a new image here'), join(home, 'new', 's0.nii.gz'));
    await page.getByText('Fused 2 labels from 3 atlases').waitFor(LONG);
    await app.willSave(join(home, 'labels'));
    await button(page, 'Save labels').click();
    await page.getByText('Saved labels').waitFor();
    expect(readdirSync(join(home, 'labels')).sort()).toEqual([
      'confidence.nii.gz',
      'labels.nii.gz',
      'result.json',
      'volumes.csv',
    ]);
    expect(page.errors).toEqual([]);
  }, 900_000);
});
