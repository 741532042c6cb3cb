// Starting from a placement by hand, a dropped transform or an earlier run.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeField } from '../../src-main/io/field.js';
import { registerFiles } from '../../src-main/jobs/register-files.js';
import { createGrid } from '../../src-solver/image/grid.js';
import { imageFromFunction } from '../../src-solver/image/image.js';
import { downloadOf, dropFiles } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import { fieldFromMap } from '../support/geometry.js';
import {
  button,
  chooseFromMenu,
  eventually,
  expectNear,
  figures,
  numbersIn,
  openFiles,
  pane,
  register,
  servedApp,
  settled,
  statusOf,
  writePair,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();
const grid = createGrid([64, 64]);
const blob = (x: number, y: number, cx: number, cy: number, radius: number) =>
  Math.exp(-((((x - cx) ** 2 + (y - cy) ** 2) / radius ** 2) ** 2));
const half = (x: number, y: number) =>
  30 * blob(x, y, 0, 0, 20) + 70 * blob(x, y, 11, 3, 5) - 30 * blob(x, y, 2, 11, 4);
/** The same after a half turn, so that only a start can choose that pose. */
const shifted = (by: number) =>
  imageFromFunction(grid, ([x, y]) => half(x - 31.5 - by, y - 31.5) + half(31.5 + by - x, 31.5 - y));
const pair = () => writePair(folder, 'symmetric', { template: shifted(4), reference: shifted(0) });
const runs = (page) => page.getByRole('list', { name: 'Runs' });
const section = (page) => page.locator('summary', { hasText: 'Starting position' });

async function saveAndReopen(page) {
  const { path } = await downloadOf(page, () => chooseFromMenu(page, 'File', 'Save Project'));
  const other = await app.open();
  await other
    .getByLabel('Template image')
    .setInputFiles({ name: 'p.mongereg', mimeType: '', buffer: readFileSync(path) });
  await settled(other);
  return other;
}

test('a placement by hand picks the pose, and is still there in the saved project', async () => {
  const page = await app.open();
  await openFiles(page, await pair());
  await section(page).click();
  await button(page, 'Place by hand…').click();
  const box = await page.getByRole('application', { name: 'Placement of the template' }).boundingBox();
  const drag = async (...shares: number[][]) => {
    const [first, ...rest] = shares.map(([x, y]) => [box.x + x * box.width, box.y + y * box.height]);
    await page.mouse.move(...first);
    await page.mouse.down();
    for (const point of rest) await page.mouse.move(...point);
    await page.mouse.up();
  };
  await drag([0.5, 0.5], [0.5 - 4 / 64, 0.5]);
  await drag([0.96, 0.5], [0.5, 0.9], [0.1, 0.55]);
  expectNear(numbersIn(await page.getByLabel('Placement', { exact: true }).textContent()), [4, 173, 100], 1);
  await button(page, 'Start from here').click();
  await page.getByRole('radio', { name: /How was it moved\?/ }).check();
  await register(page);
  expectNear(await figures(page, 'Rotation'), [180], 0.3);
  expectNear(await figures(page, 'Translation'), [4, 0], 0.1);

  const reopened = await saveAndReopen(page);
  expect(await section(reopened).textContent()).toBe('Starting position · by hand');
  await register(reopened);
  expectNear(await figures(reopened, 'Rotation'), [180], 0.3);
});

test('dropped transforms open as a run, which a later run starts from, also in the saved project', async () => {
  const [warp, matrix] = ['a1Warp.nii.gz', 'a0GenericAffine.tfm'].map((name) => join(folder, name));
  await writeField(
    warp,
    fieldFromMap(grid, ([x, y]) => [x + 0.3 * Math.sin(y / 8), y]),
  );
  writeFileSync(
    matrix,
    '#Insight Transform File V1.0\nTransform: AffineTransform_double_2_2\nParameters: -1 0 0 -1 3 0\nFixedParameters: 31.5 31.5\n',
  );
  const page = await app.open();
  await openFiles(page, await pair());
  await dropFiles(pane(page, 1), matrix, warp);
  await button(page.getByRole('dialog'), 'Open').click();
  await eventually(() => statusOf(page)).toBe('Composed');
  expect(await runs(page).textContent()).toContain('From a1Warp.nii.gz, then a0GenericAffine.tfm');
  expectNear(await figures(page, 'Translation'), [3, 0], 0.01);
  await section(page).click();
  await page.getByLabel('Start from').selectOption({ label: 'Run 1 · Composed' });

  const reopened = await saveAndReopen(page);
  expect(await section(reopened).textContent()).toBe('Starting position · run 1');
  await reopened.getByRole('radio', { name: /How was it moved\?/ }).check();
  await register(reopened);
  expectNear(await figures(reopened, 'Rotation'), [180], 2);
  expectNear(await figures(reopened, 'Translation'), [4, 0], 0.3);
  await button(reopened, 'Remove run 1').click();
  expect(await section(reopened).textContent()).toBe('Starting position');
});

test('a bare matrix is asked about, and stays a matrix in the saved project', async () => {
  const matrix = join(folder, 'aladin.txt');
  writeFileSync(matrix, '1 0 0 -4\n0 1 0 0\n0 0 1 0\n0 0 0 1\n');
  const page = await app.open();
  await openFiles(page, await pair());
  await section(page).click();
  await page.getByLabel('Transform', { exact: true }).setInputFiles(matrix);
  await page.getByText(/each program has coordinates of its own/).waitFor();
  await page.getByLabel('How to use aladin.txt').selectOption({ label: 'NiftyReg' });
  await button(page.getByRole('dialog'), 'Open').click();
  await eventually(() => statusOf(page)).toBe('Composed');
  expectNear(await figures(await saveAndReopen(page), 'Translation'), [4, 0], 0.01);
});

test("elastix's files need one another, and a result folder opens with its images", async () => {
  const files = [0, 1].map((stage) => join(folder, `TransformParameters.${stage}.txt`));
  for (const [stage, file] of files.entries()) {
    const initial = stage ? files[0] : 'NoInitialTransform';
    writeFileSync(
      file,
      `(Transform "TranslationTransform")\n(TransformParameters 2 0)\n(FixedImageDimension 2)\n(InitialTransformParametersFileName "${initial}")\n`,
    );
  }
  const [page, [template, reference]] = [await app.open(), await pair()];
  await openFiles(page, [template, reference]);
  await section(page).click();
  await page.getByLabel('Transform', { exact: true }).setInputFiles(files[1]);
  await page.getByText(/TransformParameters.0.txt as its initial transform, and that file is missing/).waitFor();
  await page.getByLabel('Transform', { exact: true }).setInputFiles(files);
  await eventually(() => section(page).textContent()).toBe('Starting position · run 1');
  expectNear(await figures(page, 'Translation'), [4, 0], 0.01);

  const out = join(folder, 'composed');
  await registerFiles({
    template: { path: template },
    reference: { path: reference },
    initial: [{ path: files[1] }],
    options: { method: 'composed' },
    out,
  });
  const fresh = await app.open();
  await dropFiles(fresh.locator('main'), out);
  await eventually(() => statusOf(fresh)).toBe('Composed');
  expectNear(await figures(fresh, 'Translation'), [4, 0], 0.01);
});
