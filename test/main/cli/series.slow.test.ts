// `series` and `stack` as whole commands, on files that nibabel and tifffile write and read.
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readSeries, series, stack } from '../../../src-main/library/index.js';
import { readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { CancelledError } from '../../../src-solver/support/errors.js';
import { expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { runPeer } from '../../support/peers.js';

const scratch = scratchFolder();
const at = (...names) => join(scratch, ...names);
const peer = (...args) =>
  JSON.parse(runPeer('/usr/bin/python3', join(import.meta.dirname, 'series_files.py'), ...args));
const rowsOf = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
/** Of series_files.py, in LPS millimetres. */
const SHIFTS = [
  [0, 0, 0],
  [3, -1, 0.75],
  [-2, 4, -1.5],
  [1, 1, 0],
];

beforeAll(() => peer('write', scratch));

test('a series keeps its header, and its motion, tracks, labels and other echo follow the shifts', () => {
  const flags = ['--to', 'first', '--labels', at('labels.nii.gz'), '--strict', '--json'];
  const { stdout } = mongeregOk('series', at('bold.nii.gz'), '--out', at('bold'), ...flags);
  expect(stdout).toBe(readFileSync(at('bold', 'result.json'), 'utf8'));
  expect(readdirSync(at('bold')).sort()).toEqual([...JSON.parse(stdout).files, 'result.json'].sort());
  const aligned = peer('describe', at('bold', 'aligned.nii.gz'));
  expect(aligned).toMatchObject({ shape: [40, 36, 20, 4], zooms: [2, 2, 3, 2.5], timing: [0, 1, 2, 3, 1.5] });
  expect(aligned.unrest).toBeLessThan(0.01);

  const [columns, ...motion] = rowsOf(at('bold', 'motion.csv'));
  expect(columns.join()).toBe('frame,trans_x,trans_y,trans_z,rot_x,rot_y,rot_z,framewise_displacement,match,outlier');
  SHIFTS.forEach((shift, frame) =>
    shift.forEach((mm, axis) => expect(Number(motion[frame][1 + axis])).toBeCloseTo(mm, 1)),
  );
  expect(rowsOf(at('bold', 'volumes.csv'))[3]).toEqual(['2', '4', '', '6000', '0']);

  writeFileSync(at('points.csv'), 'name,x,y,z\na,30,30,30\nb,40,20,25\n');
  mongeregOk('points', at('bold'), at('points.csv'), '--from-frame', 1, '--out', at('tracks.csv'));
  const [header, ...tracks] = rowsOf(at('tracks.csv'));
  expect([header.join(), tracks.map((row) => row[0] + row[4]).join()]).toEqual([
    'frame,x,y,z,name',
    '0a,0b,1a,1b,2a,2b,3a,3b',
  ]);
  [25, 35, 27.75].forEach((mm, axis) => expect(Number(tracks[4][1 + axis])).toBeCloseTo(mm, 1));

  mongeregOk('apply', at('bold'), at('echo.nii.gz'), '--out', at('echo-aligned.nii.gz'));
  expect(peer('describe', at('echo-aligned.nii.gz')).mean).toBeCloseTo(aligned.mean / 2, 2);
  expectRefusal(
    mongereg('apply', at('bold'), at('sections.tif'), '--out', at('no.tif')),
    /sections.tif has 3 frames, and the result has 4/,
  );
  expectRefusal(mongereg('points', at('bold'), at('points.csv'), '--from-frame', 4, '--out', at('no.csv')), /0 to 3/);
  expectRefusal(mongereg('export', at('bold'), '--format', 'itk', '--out', at('no.tfm')), /holds a series/);
});

test('a blank frame is an outlier, on which --strict exits 4 with the result written', () => {
  const run = mongereg('series', at('blank.nii.gz'), '--out', at('blank'), '--strict');
  expect([run.status, run.stderr]).toEqual([4, expect.stringMatching(/nothing to align in frame 2/)]);
  expect(rowsOf(at('blank', 'motion.csv')).map((row) => row[9])).toEqual(['outlier', '0', '0', '1', '0']);
});

test('a stack keeps its colour and its calibration', () => {
  mongeregOk('stack', at('sections.tif'), '--out', at('sections'), '--strict');
  const aligned = peer('describe', at('sections', 'aligned.tif'));
  expect(aligned).toMatchObject({ shape: [3, 96, 112, 3], type: 'uint8', slices: 3, blue: 40 });
  expect([aligned.unit, aligned.resolution, aligned.spacing]).toEqual([expect.stringMatching(/um|micron|µm/), 2, 5]);
  expect(aligned.unrest).toBeLessThan(0.02);
});

test('a distortion is undone in the same resampling, also in another echo', async () => {
  const grid = createGrid([64, 64], { spacing: [2, 2], origin: [-63, -63] });
  const head = (x, y) =>
    (100 + 30 * Math.sin(x / 6) * Math.cos(y / 7)) / (1 + Math.exp(Math.hypot(x / 1.1, y) / 2 - 22));
  // Encoded one way the head is stretched along y, and the other way squeezed.
  const scan = (sign, shift = 0) =>
    imageFromFunction(grid, ([x, y]) => head(x - shift, y / (1 + 0.08 * sign)) / (1 + 0.08 * sign));
  const images = { up: scan(1), down: scan(-1), moved: scan(1, 3) };
  for (const [name, image] of Object.entries(images)) await writeImage(at(`${name}.nii`), image);
  mongeregOk('register', at('down.nii'), at('up.nii'), '--method', 'distortion', '--axis', 'j', '--out', at('field'));
  const frames = [at('up.nii'), at('moved.nii')];
  mongeregOk(
    'series',
    ...frames,
    '--to',
    0,
    '--distortion',
    at('field'),
    '--undistort',
    'reference',
    '--out',
    at('epi'),
  );
  mongeregOk('apply', at('epi'), ...frames, '--out', at('epi-again.nii'));
  const { data } = await readImage(at('epi', 'aligned.nii.gz'), { frame: 1 });
  const missOf = (values) => Math.hypot(...scan(0).data.map((value, voxel) => value - values[voxel]));
  expect(missOf(data)).toBeLessThan(0.2 * missOf(images.up.data));
  expect((await readImage(at('epi-again.nii'), { frame: 1 })).data).toEqual(data);
});

test('what is no series is refused by name, and leaves no folder', () => {
  const out = ['--out', at('none')];
  expectRefusal(mongereg('series', at('volume.nii.gz'), ...out), /volume.nii.gz is one volume/);
  expectRefusal(mongereg('series', at('bold.nii.gz'), '--to', 'last', ...out), /--to must be mean, first/);
  expectRefusal(mongereg('stack', at('sections.tif'), '--to', 3, ...out), /sections.tif: its sections are 0 to 2/);
  expect(existsSync(at('none'))).toBe(false);
});

test('the library aligns the samples, reads a result back, and leaves nothing when cancelled', async () => {
  for (const name of ['head-series', 'head-stack']) mongeregOk('sample', name, '--out', at('samples'));
  const [frames, sections] = [at('samples', 'series.nii.gz'), at('samples', 'stack.tif')];
  const result = await series(frames, { out: at('heads'), threads: 1 });
  expect([result.converged, result.warnings, result.frames.length]).toEqual([true, [], 24]);
  await series(at('bold.nii.gz'), { out: at('deformed'), method: 'anatomical', threads: 1 });
  const tracks = await (await readSeries(at('deformed'))).track([[30, 30, 30]], 0);
  SHIFTS[2].forEach((mm, axis) => expect(tracks[2][0][axis]).toBeCloseTo(30 + mm, 0));
  const jacobians = await readImage(at('deformed', 'jacobian.nii.gz'), { frame: 3 });
  expect(jacobians.data[(10 * 36 + 18) * 40 + 20]).toBeCloseTo(1, 1);
  expect((await stack(sections, { out: at('slides') })).frames.findIndex(({ mirrored }) => mirrored)).toBe(4);

  const [controller, before] = [new AbortController(), readdirSync(scratch)];
  const onProgress = ({ stage }) => stage === 'Writing' && controller.abort();
  await expect(series(frames, { out: at('cancelled'), signal: controller.signal, onProgress })).rejects.toThrow(
    CancelledError,
  );
  expect(readdirSync(scratch)).toEqual(before);
});
