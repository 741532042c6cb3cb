import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { writeImage } from '../../src-main/io/write-image.js';
import { shiftPair } from '../../src-shared/samples/thesis.js';
import { dropFiles } from '../support/browser.js';
import { scratchFolder } from '../support/data.js';
import { runPeer } from '../support/peers.js';
import {
  button,
  chooseFromMenu,
  coloursAt,
  eventually,
  expectNear,
  figures,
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
const zone = (page, side) => page.locator('.zone').filter({ has: page.getByLabel(`${side} image`) });
const zoneText = (page, side) => zone(page, side).innerText();

const TWO_SERIES = `
import sys, pydicom
from pydicom.data import get_testdata_file
for number, (name, side) in enumerate([('Scout', 64), ('Abdomen', 128)], 1):
    data = pydicom.dcmread(get_testdata_file('CT_small.dcm'))
    data.PixelData = data.pixel_array[:side, :side].tobytes()
    data.Rows = data.Columns = side
    data.SeriesInstanceUID, data.SOPInstanceUID = f'1.2.3.{number}', f'1.2.4.{number}'
    data.SeriesNumber, data.SeriesDescription = number, name
    data.save_as(f'{sys.argv[1]}/IM{number}')
`;
const TIME_SERIES = `
import sys, numpy, nibabel
frames = numpy.zeros((32, 32, 1, 2), 'int16')
frames[8:24, 8:24, 0, 1] = 100
frames[0, 0, 0, 0] = 100
nibabel.save(nibabel.Nifti1Image(frames, numpy.eye(4)), sys.argv[1])
`;

test('a file dropped on each zone registers; swapping puts the result away, and Undo brings it back', async () => {
  const page = await app.open();
  const [template, reference] = await writePair(folder, 'disc', shiftPair(80), 'png');
  expect(await button(page, 'Register').isDisabled()).toBe(true);
  await dropFiles(zone(page, 'Reference'), reference);
  await eventually(() => zoneText(page, 'Reference')).toMatch(/disc-reference\.png\s+80 × 80 · uint\d+\s+Spacing 1 px/);
  await dropFiles(zone(page, 'Template'), template);
  await register(page);
  expectNear(await figures(page, 'Translation'), [-4, -4], 0.1);
  expect(await pane(page, 3).locator('path[data-role="mesh"]').count()).toBe(1);

  await button(page, 'Swap the images').click();
  expect(await zoneText(page, 'Template')).toContain('disc-reference.png');
  expect(await statusOf(page)).toBe('Ready');
  expect(await page.getByText('Wasserstein').count()).toBe(0);
  await button(page, 'Undo').click();
  await settled(page);
  expect(await zoneText(page, 'Template')).toContain('disc-template.png');
  expect(await pane(page, 3).locator('path[data-role="mesh"]').count()).toBe(1);

  await button(page, 'Swap the images').click();
  await register(page);
  expectNear(await figures(page, 'Translation'), [4, 4], 0.1);
});

test('two files dropped anywhere take their places by name, and come back as recent files', async () => {
  const page = await app.open();
  const paths = await writePair(folder, 'anywhere', shiftPair(32));
  await dropFiles(page.getByRole('heading', { name: 'Compare two images' }), ...paths.toReversed());
  await settled(page);
  expect(await zoneText(page, 'Template')).toContain('anywhere-template.nii');
  expect(await zoneText(page, 'Reference')).toContain('anywhere-reference.nii');

  await chooseFromMenu(page, 'File', 'New');
  await button(page, 'anywhere-reference.nii').click();
  await eventually(() => zoneText(page, 'Reference')).toContain('anywhere-reference.nii');
});

test('a pair comes with its points and labels in one step, or not at all, and the sheet asks about a stray', async () => {
  const page = await app.open();
  const open = (...paths) => page.getByLabel('Open files').setInputFiles(paths);
  const { template } = shiftPair(32);
  const pair = await writePair(folder, 'whole', shiftPair(32));
  const [points, broken, flat] = ['template-points.csv', 'broken.nii', 'regions.nii'].map((name) => join(folder, name));
  writeFileSync(points, 'x,y\n10,12\n');
  writeFileSync(broken, 'Not an image.');
  await writeImage(flat, { ...template, data: template.data.map((_, at) => Math.floor(at / 256)) });
  await open(...pair, points);
  await settled(page);

  await open(pair[1], broken);
  await page.getByRole('alert').filter({ hasText: 'broken.nii' }).waitFor();
  expect(await zoneText(page, 'Template')).toContain('whole-template.nii');

  await open(flat);
  await page.getByLabel('Use of regions.nii').selectOption('Reference labels');
  await button(page, 'Open').click();
  await page.getByText('Masks and labels · 1').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
  for (let step = 0; step < 2; step++) await button(page, 'Undo').click();
  await page.getByRole('heading', { name: 'Compare two images' }).waitFor();
});

test('a file that is no image is refused by name, and the slot keeps its image', async () => {
  const page = await app.open();
  await openFiles(page, await writePair(folder, 'kept', shiftPair(32)));
  writeFileSync(join(folder, 'notes.png'), 'Not a picture.');
  await dropFiles(zone(page, 'Template'), join(folder, 'notes.png'));
  expect(await page.getByRole('alert').textContent()).toContain('notes.png');
  await eventually(() => zoneText(page, 'Template')).toContain('kept-template.nii');
});

test('a folder of two DICOM series brings a chooser', async () => {
  const page = await app.open();
  const study = join(folder, 'study');
  mkdirSync(study);
  runPeer('/usr/bin/python3', '-c', TWO_SERIES, study);
  await dropFiles(zone(page, 'Template'), study);
  await button(page.getByRole('dialog'), /Abdomen/).click();
  await eventually(() => zoneText(page, 'Template')).toMatch(/128 × 128 · int16 · HU\s+0\.661 × 0\.661 mm/);
});

test('a zipped study is dropped like a folder', async () => {
  const page = await app.open();
  const study = join(folder, 'zipped');
  mkdirSync(study);
  runPeer(
    '/usr/bin/python3',
    '-c',
    `${TWO_SERIES}import shutil; shutil.make_archive(sys.argv[1], 'zip', sys.argv[1])`,
    study,
  );
  await dropFiles(zone(page, 'Template'), `${study}.zip`);
  await button(page.getByRole('dialog'), /Scout/).click();
  await eventually(() => zoneText(page, 'Template')).toMatch(/zipped\.zip\s+64 × 64 · int16 · HU/);
});

test('a channel of a colour image and a frame of a time series can be chosen', async () => {
  const page = await app.open();
  const [colour, series] = [join(folder, 'colour.png'), join(folder, 'series.nii')];
  const redLeftBlueRight = Buffer.from(
    Array.from({ length: 32 * 32 }, (_, at) => (at % 32 < 16 ? [255, 0, 0] : [0, 0, 255])).flat(),
  );
  await sharp(redLeftBlueRight, { raw: { width: 32, height: 32, channels: 3 } }).toFile(colour);
  runPeer('/usr/bin/python3', '-c', TIME_SERIES, series);
  await openFiles(page, [colour, series]);
  const greys = async (number, ...points) => (await coloursAt(pane(page, number), points)).map(([red]) => red);

  await page.getByLabel('Template channel').selectOption({ label: 'Channel: blue' });
  await eventually(() => greys(1, [0.25, 0.5], [0.75, 0.5])).toEqual([0, 255]);
  await settled(page);
  expect(await greys(2, [0.5, 0.5])).toEqual([0]);
  await page.getByLabel('Reference frame').selectOption({ label: 'Frame 2 of 2' });
  await eventually(() => greys(2, [0.5, 0.5])).toEqual([255]);
});
