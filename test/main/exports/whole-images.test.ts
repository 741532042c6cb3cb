import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { applyToImage } from '../../../src-main/exports/apply-image.js';
import { applyToPoints } from '../../../src-main/exports/apply-points.js';
import { writeLogJacobian } from '../../../src-main/exports/log-jacobian.js';
import { openImage, readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { register } from '../../../src-main/library/register.js';
import { diceOverlap } from '../../../src-shared/measure/overlap.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { translationAffine } from '../../../src-solver/image/matrix.js';
import { transformFromMatrix } from '../../../src-solver/transform/chain-transform.js';
import { scratchFolder } from '../../support/data.js';

const folder = scratchFolder();
const file = (name) => join(folder, name);
const python = (code) =>
  execFileSync(
    '/usr/bin/python3',
    ['-c', `import numpy as np, nibabel as nib, tifffile\nfrom PIL import Image\n${code}`],
    { cwd: folder, encoding: 'utf8' },
  );

/** One voxel along x. */
function shift(grid) {
  const global = translationAffine(grid.spacing.map((step, axis) => (axis === 0 ? step : 0)));
  return transformFromMatrix(global, grid, grid);
}
const [volume, picture] = [createGrid([6, 5, 4]), createGrid([6, 5])];

test('every frame and channel is carried, with the time step', async () => {
  python(`
a = nib.Nifti1Image(np.arange(720, dtype='i2').reshape(6, 5, 4, 3, 2), np.diag([-1, -1, 1, 1]))
a.header.set_zooms((1, 1, 1, 2.5, 1)); a.to_filename('series.nii.gz')
nib.Nifti1Image(np.asarray(a.dataobj)[..., 0], a.affine).to_filename('one.nii.gz')`);
  await applyToImage(shift(volume), { image: file('one.nii.gz'), out: file('one-moved.nii') });
  const last = await readImage(file('series.nii.gz'), { frame: 2, channel: 1 });
  for (const ending of ['nii.gz', 'nrrd', 'mha', 'tif']) {
    expect(await applyToImage(shift(volume), { image: file('series.nii.gz'), out: file(`moved.${ending}`) })).toEqual(
      [],
    );
    const { image, info } = await openImage(file(`moved.${ending}`), { frame: 2, channel: 1 });
    expect([info.frames, image.data[60]], ending).toEqual([3, last.data[61]]);
  }
  python(`
wanted, moved = nib.load('series.nii.gz').get_fdata()[1:], nib.load('moved.nii.gz')
assert np.array_equal(moved.get_fdata()[:5], wanted) and moved.header.get_zooms()[3] == 2.5
assert np.array_equal(nib.load('one-moved.nii').get_fdata()[:5], wanted[..., 0])
assert np.array_equal(tifffile.imread('moved.tif').transpose(4, 3, 1, 0, 2)[:5], wanted)`);
});

test('a magnified picture keeps its resolution, and a calibrated one does when asked', async () => {
  const fine = imageFromFunction(createGrid([24, 20]), ([x, y]) => (7 * x + y) % 200);
  await writeImage(file('fine.png'), fine);
  const warnings = await applyToImage(shift(picture), { image: file('fine.png'), out: file('fine-moved.png') });
  expect(warnings).toEqual([expect.stringContaining('magnified 4 times')]);
  expect((await readImage(file('fine-moved.png'))).data.slice(24, 44)).toEqual(fine.data.slice(28, 48));
  await writeImage(file('fine.nii'), {
    ...fine,
    grid: createGrid([24, 20], { spacing: [0.25, 0.25], origin: [-0.375, -0.375] }),
  });
  for (const [resolution, size] of [
    [undefined, [6, 5]],
    ['own', [24, 20]],
  ]) {
    await applyToImage(shift(picture), { image: file('fine.nii'), out: file('fine-moved.nii'), resolution });
    expect((await readImage(file('fine-moved.nii'))).grid.size).toEqual(size);
  }
});

test('labels keep ids up to 2³², and a palette its indices', async () => {
  python(`
ids = np.array([0, 614454277, 614454278, 2**32 - 1, 2**32 - 2, 7], 'u4')
nib.Nifti1Image(np.tile(ids[:, None, None], (1, 5, 4)), np.diag([-1, -1, 1, 1])).to_filename('ids.nii')
indexed = Image.fromarray(np.tile(np.uint8([0, 1, 2, 3, 0, 0]), (5, 1)), 'P')
indexed.putpalette([0, 0, 0, 200, 0, 0, 0, 90, 0, 0, 90, 0]); indexed.save('indexed.png')`);
  await applyToImage(shift(volume), { image: file('ids.nii'), out: file('ids-moved.nii'), labels: true });
  await applyToImage(shift(picture), { image: file('indexed.png'), out: file('indexed-moved.png'), labels: true });
  const read = python(`
moved = Image.open('indexed-moved.png')
print([nib.load('ids-moved.nii').dataobj[:, 0, 0].tolist(), np.array(moved)[0].tolist(), moved.getpalette()[3:6]])`);
  expect(JSON.parse(read)).toEqual([
    [614454277, 614454278, 2 ** 32 - 1, 2 ** 32 - 2, 7, 0],
    [1, 2, 3, 0, 0, 0],
    [200, 0, 0],
  ]);
});

test("Slicer's layers keep their names, by which Dice pairs them beyond a cropped grid", async () => {
  const header = 'NRRD0004\ntype: uchar\ndimension: 3\nsizes: 2 3 2\nkinds: list domain domain\nencoding: ascii\n';
  const segments = ['Body', 'Liver'].map(
    (name, at) => `Segment${at}_Name:=${name}\nSegment${at}_Layer:=${at}\nSegment${at}_LabelValue:=1\n`,
  );
  writeFileSync(file('a.seg.nrrd'), `${header}${segments.join('')}\n${'1 0 1 0 1 1 '.repeat(2)}`);
  await applyToImage(shift(picture), { image: file('a.seg.nrrd'), out: file('b.seg.nrrd'), labels: true });
  const moved = await openImage(file('b.seg.nrrd'), { as: 'labels' });
  expect(moved.channels.map(({ data }) => [...data.subarray(0, 3)])).toEqual([
    [1, 1, 0],
    [0, 2, 0],
  ]);
  expect(moved.warnings[0].message).toMatch(/Liver over Body/);

  const template = {
    ...imageFromFunction(picture, ([x]) => Number(x === 2)),
    labels: [{ id: 1, value: 1, name: 'liver' }],
  };
  const { rows } = diceOverlap(
    { template, reference: template, registration: { transform: shift(picture) } },
    template,
    await readImage(file('a.seg.nrrd'), { as: 'labels' }),
  );
  expect(rows).toMatchObject([
    { label: 1, name: 'Body', before: 0 },
    { label: 2, name: 'Liver', before: 4 / 7 },
  ]);
});

test("NRRD's units are converted", async () => {
  const read = async (fields) => {
    writeFileSync(
      file('units.nrrd'),
      `NRRD0005\ntype: uchar\ndimension: 2\nsizes: 2 2\nencoding: ascii\n${fields}\n\n1 2 3 4`,
    );
    const { spacing, origin } = (await readImage(file('units.nrrd'))).grid;
    return [...spacing, ...origin];
  };
  expect(await read('spacings: 250 2\nunits: "um" "cm"\naxis mins: 1000 1\ncenters: node cell')).toEqual([
    0.25, 20, 1, 20,
  ]);
  expect(await read('space directions: (250,0) (0,2)\nspace units: "um" "cm"\nspace origin: (1000,1)')).toEqual([
    0.25, 20, 1, 10,
  ]);
});

test("ImageJ's points are in the image's unit, and a point that is not placed is left out", async () => {
  const mapping = shift({ ...createGrid([6, 5], { spacing: [0.002, 0.002] }), unit: 'µm' });
  const mapped = async (text) => {
    writeFileSync(file('in.txt'), text);
    const warnings = await applyToPoints(mapping, { table: file('in.txt'), from: 'reference', out: file('out.csv') });
    return readFileSync(file('out.csv'), 'utf8') + warnings.join();
  };
  expect(await mapped(' ,X,Y\n1,4.000,6.000\n')).toMatch(/^,X,Y\n1,6,6\n.*in µm/);
  expect(await mapped('x,y\n0.004,0.006\n')).toBe('x,y\n0.006,0.006\n');
  const rows = ['a,,,2,0', 'b,,,0,0'].map((end) => `1,0,0,0,0,0,0,1,1,1,0,${end}\n`);
  expect(await mapped(`# Markups fiducial file version = 5.6\n${rows.join('')}`)).toMatch(
    /,a,.*\n1 of .* not been placed/,
  );
});

test('scales that make no sense together are refused with both sizes, unless the calibration is ignored', async () => {
  const reference = imageFromFunction(createGrid([32, 24]), ([x, y]) =>
    Math.exp(-((x - 15) ** 2) / 30 - (y - 11) ** 2 / 12),
  );
  const template = { ...reference, grid: createGrid([32, 24], { spacing: [5e-4, 5e-4] }) };
  await expect(register(template, reference)).rejects.toThrow(/16 × 12 µm.*32 × 24 mm.*--ignore-calibration/);
  const { report } = await register(template, reference, { ignoreCalibration: true, check: false });
  expect(report.largestDisplacement).toBeLessThan(0.01);
});

test('the log of the Jacobian is the natural one, and finite at a fold', async () => {
  const jacobian = { grid: createGrid([2, 2]), data: Float32Array.of(1, 2, 0.5, -1) };
  expect(await writeLogJacobian(file('log.nii'), { transform: { jacobian: () => jacobian } })).toEqual([
    expect.stringContaining('folds at 1'),
  ]);
  expect((await readImage(file('log.nii'))).data).toEqual(Float32Array.of(0, Math.LN2, -Math.LN2, -Math.LN2));
});
