import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readImage } from '../../src-main/io/read-image.js';
import { mongeregOk } from '../support/cli.js';
import { scratchFolder } from '../support/data.js';
import { runPeer } from '../support/peers.js';
import {
  button,
  chooseFromMenu,
  eventually,
  figures,
  openFiles,
  writePair,
  register,
  servedApp,
  settled,
  shownViews,
} from './workspace.js';

const app = servedApp();
const folder = scratchFolder();

test('corrects a diffusion series as the command line does, and flickers the corrected scans', async () => {
  runPeer('/usr/bin/python3', join(import.meta.dirname, '../main/cli/echo_planar.py'), 'make', folder, 'plain');
  const [series, opposite] = ['dwi/sub-1_dwi', 'fmap/sub-1_dir-RL_epi'].map((stem) =>
    ['nii.gz', 'json'].map((ending) => join(folder, `sub-1/${stem}.${ending}`)),
  );
  const page = await app.open();
  await page.getByLabel('Template image').setInputFiles(opposite);
  await page.getByLabel('Reference image').setInputFiles(series);
  await settled(page);
  await page.getByRole('radio', { name: 'How did the scanner distort it?' }).check();
  await eventually(() => page.getByText('frames 0, 2 to 4, 7').count()).toBeGreaterThan(0);
  await register(page);
  expect((await shownViews(page))[0]).toBe('flicker');
  expect(await page.getByText('i, from the sidecar').count()).toBe(1);
  expect((await figures(page, 'Disagreement left'))[0]).toBeLessThan(2);

  await chooseFromMenu(page, 'Export', 'Apply to another image…');
  await page.getByLabel('Image to move').setInputFiles(series);
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Save…').click()]);
  const [fromApp, fromCommand, result] = ['app.nii.gz', 'command.nii.gz', 'result'].map((name) => join(folder, name));
  await download.saveAs(fromApp);
  mongeregOk('register', opposite[0], series[0], '--method', 'distortion', '--save', 'shift', '--out', result);
  mongeregOk('apply', result, series[0], '--undistort', 'reference', '--out', fromCommand);
  expect((await readImage(fromApp, { frame: 7 })).data).toEqual((await readImage(fromCommand, { frame: 7 })).data);
});

test('exports the field map of scans without sidecars, as the command line does when told their readout time', async () => {
  runPeer('/usr/bin/python3', join(import.meta.dirname, '../main/cli/echo_planar.py'), 'make', folder, 'plain');
  const scans = ['fmap/sub-1_dir-RL_epi', 'dwi/sub-1_dwi'].map((stem) => join(folder, `sub-1/${stem}.nii.gz`));
  const [template, reference] = await Promise.all(scans.map((path) => readImage(path, { frame: 0 })));
  const bare = await writePair(folder, 'bare', { template, reference });
  const page = await app.open();
  await openFiles(page, bare);
  await page.getByRole('radio', { name: 'How did the scanner distort it?' }).check();
  await register(page);

  await chooseFromMenu(page, 'Export', 'Field map…');
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Total readout time').fill('50');
  expect(await button(dialog, 'Save…').isDisabled()).toBe(true);
  await dialog.getByLabel('Unit of the time').selectOption({ label: 'milliseconds' });
  await dialog.getByLabel('Unit of the field').selectOption('rad/s');
  await dialog.getByLabel('Which scan').selectOption({ label: 'The template' });
  const [download] = await Promise.all([page.waitForEvent('download'), button(dialog, 'Save…').click()]);
  const [fromApp, result] = ['radians.nii.gz', 'told'].map((name) => join(folder, name));
  await download.saveAs(fromApp);
  mongeregOk(
    'register',
    ...bare,
    '--method',
    'distortion',
    '--readout',
    '0.05',
    '--positive',
    'template',
    '--out',
    result,
  );
  const [radians, hertz] = await Promise.all([fromApp, join(result, 'fieldmap.nii.gz')].map((path) => readImage(path)));
  expect(hertz.data.some((value) => Math.abs(value) > 10)).toBe(true);
  expect(radians.data).toEqual(hertz.data.map((value) => 2 * Math.PI * value));
});
