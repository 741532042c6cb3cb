import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { CancelledError, InputError } from '../../../src-solver/support/errors.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { cliScript, mongeregOk } from '../../support/cli.js';
import { projectRoot, scratchFolder } from '../../support/data.js';
import { connectTo, startServer } from '../../support/serve.js';

const scratch = scratchFolder();
const sampleFile = (role) => join(projectRoot, `assets/sample-${role}.png`);
const volume = imageFromFunction(
  createGrid([12, 10, 8], { spacing: [1, 2, 3], origin: [5, 6, 7] }),
  ([x, y, z]) => x + y * z,
);
let server, page, inputs, run;

function saved(name, contents) {
  mkdirSync(dirname(join(scratch, name)), { recursive: true });
  writeFileSync(join(scratch, name), contents);
  return join(scratch, name);
}

beforeAll(async () => {
  server = await startServer();
  page = await connectTo(server);
  const [template, reference] = await Promise.all(['template', 'reference'].map((role) => page.open(sampleFile(role))));
  inputs = { template: template.id, reference: reference.id };
  run = await page.call('register', { inputs, options: {} });
});
afterAll(() => server.stop());

describe('inputs', () => {
  test('a refusal names the file as the user knows it', async () => {
    const error = await page.open(saved('empty.png', '')).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^empty\.png /);
  });

  test('a header and its data, picked together, are one image', async () => {
    const header = 'NDims = 2\nDimSize = 3 2\nElementType = MET_UCHAR\nElementDataFile = pair.raw\n';
    const files = [saved('pair.raw', Uint8Array.of(1, 2, 3, 4, 5, 9)), saved('pair.mhd', header)];
    const sources = await Promise.all(files.map((file) => page.upload(file, { batch: 'pair' })));
    const { image } = await page.call('openImage', { sources });
    expect(image).toMatchObject({ name: 'pair.mhd', type: 'uint8', min: 1, max: 9, grid: { size: [3, 2] } });
  });

  test('a folder of two DICOM series brings a choice', async () => {
    const code = 'from pydicom.data import get_testdata_file as f; print(f("CT_small.dcm")); print(f("MR_small.dcm"))';
    const files = execFileSync('/usr/bin/python3', ['-c', code], { encoding: 'utf8' }).trim().split('\n');
    const [source] = await Promise.all(
      files.map((file, index) => page.upload(file, { batch: 'dicom', path: `study/${index}` })),
    );
    const { series } = await page.call('openImage', { sources: [source] });
    const { id } = series.find(({ description }) => description.includes('CT'));
    const { image } = await page.call('openImage', { sources: [source], choice: { series: id } });
    expect(series).toHaveLength(2);
    expect(image).toMatchObject({ name: 'study', unit: 'HU', grid: { size: [128, 128] } });
  });

  test('a slice of a volume is the one that the command line reads', async () => {
    const file = join(scratch, 'volume.nii');
    await writeImage(file, volume);
    const slice = { axis: 1, index: 4 };
    const taken = await page.call('takeSlice', { image: (await page.open(file)).id, ...slice });
    const { grid, data } = await readImage(file, { slice });
    expect(taken).toMatchObject({
      grid: JSON.parse(JSON.stringify(grid)),
      min: Math.min(...data),
      max: Math.max(...data),
    });
  });
});

describe('runs', () => {
  test('progress never falls, and each level can be viewed while the solver works', async () => {
    const [fractions, views] = [[], []];
    const onEvent = ({ progress, preview }) => {
      if (progress) fractions.push(progress.fraction);
      else views.push(page.call('renderView', { subject: { run: preview }, spec: { kind: 'warped' } }));
    };
    await page.call('register', { inputs, options: {} }, { onEvent });
    expect(fractions.length).toBeGreaterThan(3);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(views.length).toBeGreaterThan(1);
    for (const view of await Promise.all(views)) expect(new Set(view.layers[0].rgba).size).toBeGreaterThan(20);
  });

  test('a warm start reaches the same answer in fewer steps, also under a mask', async () => {
    const masked = { ...inputs, templateMask: inputs.template };
    const first = await page.call('register', { inputs: masked, options: {} });
    const options = { floor: first.options.floor * 1.1 };
    const cold = await page.call('register', { inputs: masked, options });
    const warm = await page.call('register', { inputs: masked, options, previous: first.id });
    expect(warm.report.iterations.length).toBeLessThan(cold.report.iterations.length);
    expect(warm.report.wasserstein).toBeCloseTo(cold.report.wasserstein, 1);
  });

  test('a cancelled solve leaves no run, and the engine goes on', async () => {
    const before = await page.call('listRuns', null);
    const controller = new AbortController();
    const watch = { signal: controller.signal, onEvent: () => controller.abort() };
    await expect(page.call('register', { inputs, options: {} }, watch)).rejects.toThrow(CancelledError);
    const next = await page.call('register', { inputs, options: {}, previous: run.id });
    expect((await page.call('listRuns', null)).map(({ id }) => id)).toEqual([...before, next].map(({ id }) => id));
  });

  test('a released image lives as long as its run', async () => {
    const { template, reference } = await page.call('openSample', { name: 'shift' });
    const { id } = await page.call('register', {
      inputs: { template: template.id, reference: reference.id },
      options: {},
    });
    const view = () => page.call('renderView', { subject: { template: template.id }, spec: { kind: 'template' } });
    await page.call('release', { images: [template.id] });
    await expect(view()).resolves.toMatchObject({ kind: 'template' });
    await page.call('release', { runs: [id] });
    await expect(view()).rejects.toThrow(/no longer open/);
  });

  test('a killed engine fails the call in flight, says so, and keeps the inputs', async () => {
    const own = await startServer();
    const other = await connectTo(own);
    const { template, reference } = await other.call('openSample', { name: 'dilation' });
    const request = { inputs: { template: template.id, reference: reference.id }, options: {} };
    const [engine] = own.engines();
    process.kill(engine, 'SIGSTOP');
    const doomed = other.call('register', request);
    await fetch(own.address);
    process.kill(engine, 'SIGKILL');
    await expect(doomed).rejects.toThrow(/engine stopped unexpectedly/);
    expect(await other.nextNotice()).toMatchObject({ kind: 'engine-restarted' });
    expect((await other.call('register', request)).report.converged).toBe(true);
    await own.stop();
  });
});

describe('outputs', () => {
  test('the copied command, run by a shell, writes the same field as the app', async () => {
    const names = ['it’s $(a) "b\'.png', '-reference.png'];
    const files = [
      saved(names[0], readFileSync(sampleFile('template'))),
      saved(names[1], readFileSync(sampleFile('reference'))),
    ];
    const [template, reference] = await Promise.all(files.map((file) => page.open(file)));
    const request = { inputs: { template: template.id, reference: reference.id }, options: { floor: 0.2 } };
    const command = await page.call('commandLine', request);
    const script = `mongereg() { "$NODE" "$CLI" "$@" --quiet; }; ${command}`;
    execFileSync('sh', ['-c', script], { cwd: scratch, env: { NODE: process.execPath, CLI: cliScript } });

    const zip = unzipSync(
      await page.save('result', 'exportResult', { run: (await page.call('register', request)).id }),
    );
    const field = 'result/displacement.nii.gz';
    expect(readFileSync(join(scratch, field)).equals(zip[field])).toBe(true);
    const [ofCommand, ofApp] = [
      readFileSync(join(scratch, 'result/result.json')),
      Buffer.from(zip['result/result.json']),
    ].map((text) => JSON.parse(text));
    expect({ ...ofApp, seconds: 0 }).toEqual({ ...ofCommand, seconds: 0, command: undefined });
  });

  test('points and images are carried as the command line carries them', async () => {
    const folder = join(scratch, 'carried');
    const table = saved('points.csv', 'name,x,y\nspot,100,120\n');
    mongeregOk(
      'register',
      sampleFile('template'),
      sampleFile('reference'),
      '--out',
      folder,
      '--save',
      'displacement',
      '--no-check',
    );
    mongeregOk('points', folder, table, '--from', 'template', '--out', join(scratch, 'mapped.csv'));
    mongeregOk('apply', folder, sampleFile('template'), '--labels', '--out', join(scratch, 'applied.nii'));
    const mapped = await page.save('mapped.csv', 'applyToPoints', {
      run: run.id,
      source: await page.upload(table),
      from: 'template',
    });
    const source = await page.upload(sampleFile('template'));
    const applied = await page.save('applied.nii', 'applyToImage', { run: run.id, source, labels: true });
    expect(mapped.toString()).toBe(readFileSync(join(scratch, 'mapped.csv'), 'utf8'));
    expect(applied.equals(readFileSync(join(scratch, 'applied.nii')))).toBe(true);
  });

  test.each([
    ['view.png', 'exportView', { spec: { kind: 'mesh' }, format: 'png' }, /^.PNG/],
    ['view.svg', 'exportView', { spec: { kind: 'arrows' }, format: 'svg' }, /<svg/],
    ['morph.webp', 'exportMorph', { spec: { kind: 'morph', maxPixels: 48 }, format: 'webp' }, /WEBP.*ANIM/s],
    ['cells.vtk', 'exportAdaptiveMesh', { cells: 8, format: 'vtk' }, /CELL_DATA 64/],
    ['report.html', 'exportReport', {}, /sample-template\.png/],
    ['field.nrrd', 'exportRun', { format: 'nrrd' }, /NRRD000/],
    ['field.csv', 'exportRun', { format: 'csv', inverse: true }, /x,y/],
    ['mesh.svg', 'exportRun', { format: 'mesh-svg' }, /<svg/],
    ['mesh.vtk', 'exportRun', { format: 'mesh-vtk' }, /vtk DataFile/],
  ])('%s downloads', async (name, call, details, contents) => {
    const bytes = await page.save(name, call, {
      run: run.id,
      subject: { run: run.id },
      image: inputs.template,
      ...details,
    });
    expect(bytes.toString('latin1')).toMatch(contents);
  });

  test('a project brings back the images, the run and the workspace in another engine', async () => {
    const workspace = { regions: [{ points: [[1, 2]] }], run: run.id };
    const file = saved(
      'work.mongereg',
      await page.save('work.mongereg', 'saveProject', { images: inputs, runs: [run.id], workspace }),
    );
    const other = await connectTo(server);
    const source = await other.upload(file);
    await other.call('openProject', { source });
    const opened = await other.call('openProject', { source });
    // What waits on disk for Undo comes back when it is asked for.
    await other.call('shelve', { images: Object.values(inputs), runs: [run.id] });
    // An export has checked the run since it was made.
    const runs = (await page.call('listRuns', null)).filter(({ id }) => id === run.id);
    expect(runs).toHaveLength(1);
    expect(opened).toMatchObject({ workspace, runs, images: { template: { name: 'sample-template.png' } } });
    for (const kind of ['transported', 'mesh', 'morph']) {
      const request = { subject: { run: run.id }, spec: { kind, maxPixels: 64 } };
      expect(await other.call('renderView', request)).toEqual(await page.call('renderView', request));
    }
    expect((await other.call('register', { inputs, options: {}, previous: run.id })).report.converged).toBe(true);
  });
});
