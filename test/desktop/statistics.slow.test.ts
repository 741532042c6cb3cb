import { readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PLANTED, writeCohort } from '../../bench/cohort-files.js';
import { button, eventually } from '../app/workspace.js';
import { dropFiles } from '../support/browser.js';
import { mongeregOk } from '../support/cli.js';
import { hasElectron } from '../support/electron.js';
import { keptWork } from '../support/recovery.js';
import { desktopSuite, titleOf } from './support.js';

const SIZE = 48;
const heading = (page, name) => page.getByRole('heading', { name }).waitFor();
const plotOf = (page) => page.getByLabel('Plot of a voxel');
const pixelsOf = (canvas) => canvas.evaluate((element) => element.toDataURL());

describe.runIf(hasElectron())('statistics, on the desktop', () => {
  const { open, newFolder } = desktopSuite();

  test('go from a folder and a table to a report, and come back after Undo, a kill and in a project', async () => {
    const [home, userData] = [newFolder(), newFolder()];
    const [study, results, table] = [join(home, 'study'), join(home, 'results'), join(home, 'people.csv')];
    await writeCohort(study, { subjects: 16, size: SIZE, shrinkage: 0.5 });
    const rows = Array.from({ length: 16 }, (_, at) => {
      const age = at === 4 ? 'NA' : `${60 + ((7 * at) % 16)},5`;
      return `subject-${String(at + 1).padStart(3, '0')};${at % 2 ? '<b>ill' : 'well'};${age}`;
    });
    writeFileSync(table, ['ID;state;age', ...rows].join('\r\n'));
    const first = await open({ userData });
    const { page } = first;
    await dropFiles(page.getByRole('main'), study, table);
    await page.getByText('16 rows, 2 variables').waitFor();
    await first.willSave(results);
    await button(page, 'Register all').click();
    await page.getByText('16 of 16 pairs done').waitFor({ timeout: 300_000 });

    await page.getByRole('radio', { name: 'Statistics' }).check();
    await page.getByRole('switch', { name: 'age' }).check();
    await page.getByRole('switch', { name: /predict/ }).check();
    await button(page, 'Run statistics').click();
    await heading(page, 'Local size: <b>ill against well, adjusted for age');
    await page.getByText('Left out, with no value for age: subject-005.').waitFor();
    await eventually(() => plotOf(page).locator('.recharts-scatter-symbol').count()).toBe(15);
    expect(await page.getByLabel('Cross-validated scores').innerText()).toMatch(
      /Maps\s+[01]\.\d\d.*Plain pixels\s+[01]\.\d\d/s,
    );

    const map = page.getByLabel('Voxel to plot').first();
    const { width, height } = await map.boundingBox();
    await map.click({ position: { x: (29.5 / SIZE) * width, y: (19.5 / SIZE) * height } });
    expect([29, 19]).toEqual([PLANTED.x, PLANTED.y].map((share) => Math.floor(share * SIZE)));
    await eventually(() => plotOf(page).innerText()).toMatch(/^At 29, 19.*−[2-5]\d% in <b>ill against well/s);
    await map.press('ArrowLeft');
    await heading(page, 'At 28, 19');
    const along = page.locator('figure canvas').nth(2);
    const atRest = await pixelsOf(along);
    await page.getByLabel('Along state').fill('2');
    await eventually(() => pixelsOf(along)).not.toBe(atRest);

    await first.willSave(join(home, 'report.html'));
    await button(page, 'Save report').click();
    await page.getByText('Saved report.html').waitFor();
    expect(readFileSync(join(home, 'report.html'), 'utf8')).toSatisfy(
      (text) => /Freedman and Lane/.test(text) && !text.includes('<b>ill'),
    );
    await first.willSave(join(home, 'app'));
    await button(page, 'Save maps').click();
    await page.getByText('Saved app').waitFor();
    mongeregOk(
      'stats',
      results,
      '--table',
      table,
      '--test',
      'state',
      '--adjust',
      'age',
      '--predict',
      '--out',
      join(home, 'cli'),
    );
    expect(readdirSync(join(home, 'app'))).toEqual(readdirSync(join(home, 'cli')));
    for (const name of ['regions.csv', 'predictions.csv', 'stats.json'])
      expect(readFileSync(join(home, 'app', name), 'utf8')).toBe(readFileSync(join(home, 'cli', name), 'utf8'));

    await page.getByLabel('Variable to test').selectOption('age');
    await page.getByText('The model has changed since').waitFor();
    await button(page, 'Run statistics').click();
    await heading(page, 'Local size and age');
    await first.menu('undo');
    await heading(page, /ill against well/);
    await eventually(() => keptWork(userData)[0]?.workspace.cohort.statistics).toMatchObject({
      draft: { test: 'age' },
      asked: { test: 'state' },
    });
    expect(page.errors).toEqual([]);
    await first.kill();

    rmSync(table);
    const second = await open({ userData });
    await button(second.page, 'Restore').click();
    await second.page.getByRole('radio', { name: 'Statistics' }).check();
    await heading(second.page, /ill against well/);
    await second.willSave(join(home, 'study.mongereg'));
    await second.menu('save-project');
    await eventually(() => titleOf(second)).toMatch(/^study/);
    await second.menu('new-project');
    await dropFiles(second.page.getByRole('main'), join(home, 'study.mongereg'));
    await second.page.getByRole('radio', { name: 'Statistics' }).check();
    await heading(second.page, /ill against well/);
    expect(second.page.errors).toEqual([]);
  }, 600_000);
});
