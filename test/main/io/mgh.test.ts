import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rewriteImage } from '../../../src-main/exports/rewrite-image.js';
import { openFrames, readImage } from '../../../src-main/io/read-image.js';
import { writeFrames } from '../../../src-main/io/write-frames.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { scratchFolder } from '../../support/data.js';
import { rotation } from '../../support/geometry.js';
import { expectClose, expectRefused, runPeer } from './peers.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
const grid = createGrid([4, 3, 5], { spacing: [1, 2, 3], origin: [5, 6, 7], direction: rotation([0.3, 2, -1]) });
const image = { grid, data: Float32Array.from({ length: 60 }, (_, index) => index) };
const withId = (id) => ({ grid, data: image.data.with(59, 2 ** 25), labels: [{ id, value: 2 ** 25 }] });

test('nibabel reads our MGH as it reads our NIfTI, with labels exact and frames timed', async () => {
  const types = { uint8: 'uint8', int8: 'int16', uint16: 'int32', float32: 'float32' };
  for (const type of Object.keys(types)) await writeImage(at(`${type}.mgh`), image, { type });
  await writeImage(at('labels.nii'), withId(2 ** 30 + 1), { exact: true });
  const unchanged = (frame) => ({ ...frame, warnings: [] });
  await rewriteImage({ image: at('labels.nii'), out: at('labels.mgz'), labels: true }, unchanged);
  async function* each() {
    for (let frame = 0; frame < 2; frame++) yield { channels: [image], layout: 'grey' };
  }
  await writeFrames(at('frames.mgz'), { count: 2, step: { length: 1.5, unit: 's' }, each });

  const names = ['labels.nii', 'labels.mgz', 'frames.mgz', ...Object.keys(types).map((type) => `${type}.mgh`)];
  const [nifti, labels, frames, ...typed] = runPeer('series_files.py', 'read', ...names.map(at));
  for (const file of [labels, frames, ...typed]) expectClose(file.affine.flat(), nifti.affine.flat(), 1e-5);
  expect(typed).toMatchObject(Object.values(types).map((type) => ({ type, values: [...image.data] })));
  expect(labels.values.at(-1)).toBe(2 ** 30 + 1);
  expect(frames).toMatchObject({ shape: [4, 3, 5, 2], header: { tr: 1500 } });
  expect((await readImage(at('labels.mgz'), { as: 'labels' })).labels).toMatchObject([{ id: 2 ** 30 + 1 }]);
  expect((await openFrames(at('frames.mgz'))).header.step).toEqual({ length: 1500, unit: 'ms' });
});

test('what MGH cannot hold is refused', async () => {
  await expectRefused(writeImage(at('a.mgz'), withId(2 ** 31), { exact: true }), 'a.mgz', 'large whole numbers');
  await expectRefused(writeImage(at('a.mgz'), { channels: [image, image, image], layout: 'rgb' }), 'no colour');
});
