import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readField, writeField } from '../../../src-main/io/field.js';
import { gzip } from '../../../src-main/io/stored/gzip.js';
import { openImage, readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { type Grid, createGrid, sameGrid, voxelCount } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { scratchFolder } from '../../support/data.js';
import { anyGrid, fieldFromMap, rotation } from '../../support/geometry.js';
import { expectClose, expectRefused, runPeer } from './peers.js';

const folder = scratchFolder();
const WITH_GEOMETRY = ['nii', 'nii.gz', 'nrrd', 'mha'];
const OBLIQUE = createGrid([4, 3, 2], { spacing: [1, 2, 3], origin: [5, 6, 7], direction: rotation([0.3, 2, -1]) });

function ramp(grid: Grid, first: number = 0, step: number = 1) {
  return { grid, data: Float32Array.from({ length: voxelCount(grid) }, (_, i) => first + step * (i % 100)) };
}

describe('a round trip', () => {
  test.each([...WITH_GEOMETRY, 'tif'])('through .%s keeps values, type and geometry', (extension) =>
    fc.assert(
      fc.asyncProperty(
        anyGrid,
        fc.constantFrom('uint8', 'int8', 'uint16', 'int16', 'int32', 'float32'),
        async (grid, type) => {
          const path = join(folder, `trip.${extension}`);
          const image = ramp(grid, type[0] === 'u' ? 0 : -50, type === 'float32' ? 0.37 : 1);
          const warnings = await writeImage(path, image, { type });
          const { image: back, info } = await openImage(path);
          expect(back.data).toEqual(image.data);
          expect(info.type).toBe(type);
          expect(sameGrid(back.grid, grid) || /does not keep the spacing/.test(warnings[0])).toBe(true);
          expect(warnings.length === 0 || extension === 'tif').toBe(true);
        },
      ),
    ),
  );

  test.each(WITH_GEOMETRY)('through .%s keeps a field', (extension) =>
    fc.assert(
      fc.asyncProperty(anyGrid, async (grid) => {
        const path = join(folder, `field.${extension}`);
        const field = fieldFromMap(grid, (point) => point.toReversed());
        await writeField(path, field);
        const back = await readField(path);
        expect(back.components).toEqual(field.components);
        expect(sameGrid(back.grid, grid)).toBe(true);
      }),
    ),
  );

  test.each([...WITH_GEOMETRY, 'tif', 'png'])('through .%s keeps colour and alpha', async (extension) => {
    const channels = [0, 50, 100, 150].map((first) => ramp(createGrid([6, 5]), first));
    await writeImage(join(folder, `colour.${extension}`), { channels, layout: 'rgba' }, { type: 'uint8' });
    const back = await openImage(join(folder, `colour.${extension}`));
    expect(back.layout).toBe('rgba');
    expect(back.channels.map(({ data }) => data)).toEqual(channels.map(({ data }) => data));
  });
});

test('nibabel reads a field as ITK lays it out, with equal qform and sform', async () => {
  const grids = [
    OBLIQUE,
    createGrid([4, 3], {
      spacing: [1, 2],
      origin: [5, 6],
      direction: [
        [0, 1],
        [1, 0],
      ],
    }),
  ];
  const fields = grids.map((grid) => fieldFromMap(grid, (point) => point.map((value) => 2 * value)));
  const paths = fields.map((_, index) => join(folder, `for-nibabel-${index}.nii.gz`));
  await Promise.all(fields.map((field, index) => writeField(paths[index], field)));
  const [volume, flat] = runPeer('describe_nifti.py', ...paths);
  expect(volume).toMatchObject({ shape: [4, 3, 2, 1, 3], type: 'float32', intent: 1007 });
  expect(flat).toMatchObject({ shape: [4, 3, 1, 1, 2], values: fields[1].components.flatMap((values) => [...values]) });
  expectClose(flat.sform.flat(), [0, -2, 0, -5, -1, 0, 0, -6, 0, 0, 1, 0, 0, 0, 0, 1]);
  for (const { qform, sform } of [volume, flat]) expectClose(qform.flat(), sform.flat(), 2e-3);
});

test.each(WITH_GEOMETRY)('plastimatch reads our .%s with its geometry', async (extension) => {
  const [ours, theirs] = [join(folder, `ours.${extension}`), join(folder, 'theirs.mha')];
  await writeImage(ours, ramp(OBLIQUE), { type: 'int16' });
  execFileSync('plastimatch', ['convert', '--input', ours, '--output-img', theirs]);
  const back = await readImage(theirs);
  expect(back.data).toEqual(ramp(OBLIQUE).data);
  expect(sameGrid(back.grid, OBLIQUE)).toBe(true);
});

describe('a picture', () => {
  const grid = createGrid([40, 30]);
  const path = join(folder, 'picture.png');

  test('keeps 16-bit whole numbers', async () => {
    await writeImage(path, ramp(grid, 7, 600), { exact: true });
    expect((await readImage(path)).data).toEqual(ramp(grid, 7, 600).data);
  });

  test.each([
    [0, 1e-6],
    [-1000, 20],
    [1e9, 1e6],
  ])('of floats from %d in steps of %d is never blank', async (first, step) => {
    const image = ramp(grid, first, step);
    image.data[0] = first + 1e5 * step;
    expect(await writeImage(path, image)).toEqual([expect.stringMatching(/scaled/)]);
    const { info } = await openImage(path);
    expect([info.min, info.max, Math.round(info.mean / 10)]).toEqual([0, 255, 13]);
  });

  test('is refused for volumes, and for labels that it would change', async () => {
    await expectRefused(writeImage(path, ramp(OBLIQUE)), path, 'volumes');
    await expectRefused(writeImage(path, ramp(grid, -1), { exact: true }), path);
    await expectRefused(writeImage(join(folder, 'labels.jpg'), ramp(grid), { exact: true }), 'JPEG');
  });
});

test('values that do not fit the wanted type are kept in a wider one', async () => {
  const image = imageFromFunction(createGrid([3, 3]), ([x]) => 200 * x);
  await writeImage(join(folder, 'wide.nii'), image, { type: 'uint8' });
  expect((await readImage(join(folder, 'wide.nii'))).data).toEqual(image.data);
});

test('a path that cannot be written is refused, and nothing is left behind', async () => {
  const blocker = join(folder, 'blocker');
  writeFileSync(blocker, 'mine');
  await expectRefused(writeImage(join(blocker, 'a.nii'), ramp(OBLIQUE)), blocker, 'is a file');
  await expectRefused(writeImage(join(folder, 'a.bmp'), ramp(OBLIQUE)), 'a.bmp', '.nii.gz');
  expect(readFileSync(blocker, 'utf8')).toBe('mine');
  expect(readdirSync(folder).filter((name) => name.startsWith('.'))).toEqual([]);
});

test('stored and deflated blocks join into one gzip stream', async () => {
  const noise = Float32Array.from({ length: 400_000 }, (_, i) => Math.sin(i));
  const parts = [Buffer.from('head'), Buffer.alloc(1_500_000), Buffer.from(noise.buffer), Buffer.alloc(0)];
  const packed = Buffer.concat(await gzip(parts));
  expect(gunzipSync(packed).equals(Buffer.concat(parts))).toBe(true);
  expect(packed.length).toBeLessThan(1_650_000);
});
