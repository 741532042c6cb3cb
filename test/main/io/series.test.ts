import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { rewriteImage } from '../../../src-main/exports/rewrite-image.js';
import { openSeries } from '../../../src-main/io/open-series.js';
import { writeFrames } from '../../../src-main/io/write-frames.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { createGrid, resizeGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { scratchFolder } from '../../support/data.js';
import { expectClose, expectRefused, runPeer } from './peers.js';

vi.mock('node:fs', async (original) => {
  const real = await original<typeof fs>();
  return { ...real, createReadStream: vi.fn(real.createReadStream) };
});

const folder = scratchFolder();
const at = (name) => join(folder, name);
const asPeersRead = (...names) => runPeer('series_files.py', 'read', ...names.map(at));
const counting = (length, first = 0) => Array.from({ length }, (_, index) => first + index);
runPeer('series_files.py', 'write', folder);

async function withSeries(names, along, work) {
  const series = await openSeries([names].flat().map(at), { along });
  try {
    return await work(series);
  } finally {
    series.close();
  }
}

/** All at once, as a workflow that reads ahead would ask. */
const framesOf = (series) => Promise.all(counting(series.count).map(series.read));
const valuesOf = async (series) => (await framesOf(series)).flatMap(({ image }) => [...image.data]);

function copy(from, along, to) {
  return withSeries(from, along, (series) => {
    async function* each() {
      for (let frame = 0; frame < series.count; frame++) yield series.read(frame);
    }
    return writeFrames(at(to), { ...series.header, count: series.count, each }, { type: series.type });
  });
}

describe('reading', () => {
  test.each([
    ['bold.nii.gz', 'time', 4, [6, 5, 3], { length: 720, unit: 'ms' }],
    ['perfusion', 'time', 4, [6, 5, 3], { length: 2.5, unit: 's' }],
    ['pages.tif', 'time', 12, [6, 5], undefined],
    ['pages.tif', 'sections', 12, [6, 5], undefined],
    ['volume.nii.gz', 'sections', 3, [6, 5], undefined],
    ['scan', 'sections', 3, [6, 5], undefined],
  ])('%s along %s', (name, along, count, size, step) =>
    withSeries(name, along, async (series) => {
      expect([series.count, series.gridOf(1).size, series.header.step]).toEqual([count, size, step]);
      expect(await valuesOf(series)).toEqual(counting(count * size.reduce((a, b) => a * b)));
      expect((await series.read(0)).warnings).toEqual([]);
    }),
  );

  test('a DICOM file of many frames', () =>
    withSeries('cine.dcm', 'time', async (series) => {
      expect(series.header.step).toEqual({ length: 0.04, unit: 's' });
      expect(await valuesOf(series)).toEqual([0, 90, 180, 270].flatMap((first) => counting(30, first)));
    }));

  test('a gzipped file is passed over once for each channel', () =>
    withSeries('two-channels.nii.gz', 'time', async (series) => {
      vi.mocked(fs.createReadStream).mockClear();
      const frames = await framesOf(series);
      expect(frames.map(({ channels }) => channels[1].data[1])).toEqual([-1, -91, -181, -271]);
      expect(fs.createReadStream).toHaveBeenCalledTimes(2);
    }));

  test('a ruined frame is blank, and spoils no other', () =>
    withSeries('ruined.nii', 'time', async (series) => {
      const [, ruined, next] = await framesOf(series);
      expect([Math.max(...ruined.image.data), ruined.warnings[0].code]).toEqual([0, 'missing-values']);
      expect(next.image.data[0]).toBe(180);
    }));

  test('files are taken in order, and sections may differ in size and colour', async () => {
    const flat = (size, value) => imageFromFunction(createGrid(size), () => value);
    await writeImage(at('a.png'), { channels: [9, 8, 7].map((value) => flat([4, 3], value)), layout: 'rgb' });
    await writeImage(at('b.png'), flat([5, 3], 2));
    await withSeries(['b.png', 'a.png'], 'sections', async (series) => {
      const colours = (await framesOf(series)).map(({ channels }) => channels.map(({ data }) => data[0]).join());
      expect([colours, series.gridOf(1).size]).toEqual([
        ['2,2,2', '9,8,7'],
        [4, 3],
      ]);
    });
    await expectRefused(copy(['b.png', 'a.png'], 'time', 'no.tif'), /a\.png has 4 × 3 .* b\.png has 5 × 3/);
    await expectRefused(copy(['b.png', 'a.png'], 'sections', 'no.tif'), 'frame 1 has 4 × 3');
    await expectRefused(copy('a.png', 'time', 'no.tif'), 'a.png holds a single image');
    expect(fs.existsSync(at('no.tif'))).toBe(false);
  });

  test.each([
    ['volume.nii.gz', 'time', 'volume.nii.gz is one volume'],
    ['bold.nii.gz', 'sections', /bold.nii.gz .* a section is 2D/],
    [['volume.nii.gz', 'bold.nii.gz'], 'time', 'bold.nii.gz has 4 frames'],
  ])('%s along %s is refused', (names, along, message) => expectRefused(copy(names, along, 'no.nii'), message));
});

describe('writing', () => {
  const TIMING = ['toffset', 'xyzt_units'];
  const SCAN = ['dim_info', 'slice_code', 'slice_start', 'slice_end', 'slice_duration', 'descrip', 'cal_max'];
  const pick = ({ header }, names) => names.map((name) => header[name]);

  test('NIfTI keeps its header, and off its grid only the timing', async () => {
    await copy('bold.nii.gz', 'time', 'copy.nii.gz');
    const job = (out) => ({ image: at('bold.nii.gz'), out: at(out) });
    await rewriteImage(job('in-place.nii'), (frame) => ({ ...frame, warnings: [] }));
    await rewriteImage(job('moved.nii'), ({ channels: [{ grid }], layout }) => {
      return { channels: [imageFromFunction(resizeGrid(grid, [2, 2, 2]), () => 1)], layout, warnings: [] };
    });
    const [given, moved, ...kept] = asPeersRead('bold.nii.gz', 'moved.nii', 'copy.nii.gz', 'in-place.nii');
    const all = [...TIMING, ...SCAN, 'sform_code', 'pixdim'];
    for (const file of kept) expect([pick(file, all), file.values]).toEqual([pick(given, all), given.values]);
    expect(pick(moved, [...TIMING, 'dim_info', 'slice_code'])).toEqual([...pick(given, TIMING), 0, 0]);
  });

  test.each(['nrrd', 'mha', 'tif'])('.%s keeps the frames and their step', async (extension) => {
    await copy('perfusion', 'time', `series.${extension}`);
    await withSeries(`series.${extension}`, 'time', async (series) => {
      expect([series.header.step.length, await valuesOf(series)]).toEqual([2.5, counting(360)]);
      expectClose(series.gridOf(0).spacing, [0.7, 0.9, 2.5], 1e-6);
    });
  });

  test('sections go back into their volume, through each format', async () => {
    await copy('volume.nii.gz', 'sections', 'stack.nrrd');
    await copy('stack.nrrd', 'sections', 'stack.mha');
    await copy('stack.mha', 'sections', 'stack.nii.gz');
    const [given, back] = asPeersRead('volume.nii.gz', 'stack.nii.gz');
    expect([back.shape, back.values]).toEqual([given.shape, given.values]);
    expectClose(back.affine.flat(), given.affine.flat(), 1e-6);
    expect(await copy('volume.nii.gz', 'sections', 'turned.tif')).toEqual([expect.stringMatching(/the orientation/)]);
  });

  test("a TIFF stack has ImageJ's calibration, and its colour", async () => {
    expect(await copy('stained.tif', 'sections', 'aligned.tif')).toEqual([]);
    await copy('two-channels.nii.gz', 'time', 'composite.tif');
    const [given, back, composite] = asPeersRead('stained.tif', 'aligned.tif', 'composite.tif');
    expect(back).toMatchObject({ axes: 'ZYXS', photometric: 2, values: given.values, imagej: { unit: 'micron' } });
    expectClose([...back.pixel, back.imagej.spacing], [0.25, 0.4, 5], 1e-7);
    expect(composite).toMatchObject({ axes: 'TZCYX', shape: [4, 3, 2, 5, 6], imagej: { mode: 'composite' } });
  });
});
