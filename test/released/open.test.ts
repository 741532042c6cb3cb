// Each numbered folder holds files as that version of the formats stored them. They are never made again: a change
// of format adds a folder, and a migration that keeps these tests passing. All show a disc shifted by 1.2 px.
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readProject } from '../../src-main/project/project-file.js';
import { PROJECT_VERSION } from '../../src-main/project/records.js';
import { readResult } from '../../src-main/results/read-result.js';
import { FORMAT_VERSION } from '../../src-main/results/summary.js';
import { readWhole } from '../../src-solver/image/slabs.js';
import { mapSource } from '../../src-solver/large/enlarge.js';
import { mapPoint } from '../../src-solver/transform/map-point.js';
import { wholeField } from '../../src-solver/transform/sample.js';
import { eventually, expectNear, figures, pane, servedApp, settled, statusOf } from '../app/workspace.js';
import { dropFiles } from '../support/browser.js';
import { mongeregOk } from '../support/cli.js';
import { scratchFolder } from '../support/data.js';

const app = servedApp();
const scratch = scratchFolder();
const versions = readdirSync(import.meta.dirname).filter((name) => /^\d+$/.test(name));

test('the present versions have their files', () => {
  expect(versions).toEqual(expect.arrayContaining([String(FORMAT_VERSION), String(PROJECT_VERSION)]));
});

test("version 2 of a project gives its run on reduced images at the images' size", async () => {
  const [{ registration }] = (await readProject(join(import.meta.dirname, '2', 'disc.mongereg'))).runs;
  expectNear([wholeField(registration.transform).components[0][12 * 24 + 12]], [-1.2], 0.05);
  expectNear([readWhole(mapSource(registration, 'warped')).data[12 * 24 + 12]], [200], 1);
});

test('version 3 of a project gives its cohort, with the files to register it', async () => {
  const page = await app.open();
  await dropFiles(page.getByRole('main'), join(import.meta.dirname, '3', 'disc.mongereg'));
  await settled(page);
  await page.getByRole('radio', { name: 'Cohort' }).check();
  expect(await page.getByLabel('Group of disc-template').inputValue()).toBe('shifted');
  await page.getByRole('button', { name: 'Register all' }).click();
  await eventually(() => statusOf(page)).toMatch(/^1 of 1 pair done/);
});

describe.each(versions)('version %s', (version) => {
  const stored = (name) => join(import.meta.dirname, version, name);

  test.runIf(Number(version) <= FORMAT_VERSION)('of a result folder opens whole', async () => {
    const { transform, report, transported } = await (await readResult(stored('result'))).registration();
    expectNear(report.translation, [-1.2, -1.2], 0.01);
    expectNear(mapPoint(transform.field(), [12, 12]), [10.8, 10.8], 0.02);
    expectNear(mapPoint(transform.inverse(), [10, 10]), [11.2, 11.2], 0.02);
    expectNear([transported().data[12 * 24 + 12]], [200], 1);
    mongeregOk('export', stored('result'), '--format', 'report', '--out', join(scratch, `${version}.html`));
    expect(readFileSync(join(scratch, `${version}.html`), 'utf8')).toContain('disc-template.nii');
  });

  test('of a project opens with its result, views and measurements', async () => {
    const page = await app.open();
    await dropFiles(page.getByRole('main'), stored('disc.mongereg'));
    await settled(page);
    expect(await statusOf(page)).toBe('Converged');
    expectNear(await figures(page, 'Translation'), [-1.2, -1.2], 0.01);
    expect(await pane(page, 4).getByLabel('View', { exact: true }).inputValue()).toBe('checkerboard');
    await page.getByRole('tab', { name: 'Measure' }).click();
    await eventually(() => figures(page, 'Area before')).toEqual([54.32]);
  });
});
