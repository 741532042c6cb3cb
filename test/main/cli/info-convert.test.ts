import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openImage, readImage } from '../../../src-main/io/read-image.js';
import { sameGrid } from '../../../src-solver/image/grid.js';
import { expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';

const folder = scratchFolder();
const dicom = (name: string): string => `/usr/lib/python3/dist-packages/pydicom/data/test_files/${name}.dcm`;

test('info prints JSON with the rescaled values', () => {
  expect(JSON.parse(mongeregOk('info', dicom('CT_small')).stdout)).toMatchObject({
    size: [128, 128],
    spacing: [0.661468, 0.661468],
    origin: [-158.135803, -179.035797],
    direction: [
      [1, 0],
      [0, 1],
    ],
    type: 'int16',
    min: -896,
    max: 1167,
    mean: expect.closeTo(-119.074, 3),
  });
});

test('a folder of several series gets a list, and --series chooses', () => {
  const study = join(folder, 'study');
  mkdirSync(study);
  for (const name of ['CT_small', 'JPEG-lossy']) copyFileSync(dicom(name), join(study, name));
  expectRefusal(mongereg('info', study), /--series:\n {2}1.1: CT, .*\n {2}1.2: NM, /);
  expect(JSON.parse(mongeregOk('info', study, '--series', '1.2').stdout).size).toEqual([256, 1024]);
});

test('convert keeps fractions and geometry, and replaces a file only by force', async () => {
  const target = join(folder, 'dose.nii.gz');
  mongeregOk('convert', dicom('rtdose'), target);
  const [source, copy] = [await readImage(dicom('rtdose')), await readImage(target)];
  expect(copy.data).toEqual(source.data);
  expect(sameGrid(copy.grid, source.grid)).toBe(true);
  expectRefusal(mongereg('convert', dicom('CT_small'), target), /--force/);
  expectRefusal(mongereg('convert', target, target, '--force'), /is an input/);
});

test('convert keeps colour on request, and says what a picture loses', async () => {
  const target = join(folder, 'colour.png');
  expect(mongeregOk('convert', dicom('SC_rgb_small_odd'), target, '--all-channels').stderr).toMatch(/spacing/);
  expect((await openImage(target)).layout).toBe('rgb');
});
