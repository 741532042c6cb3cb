import { mkdtempSync, readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { handlers as runs } from '../../../src-main/engine/handlers/run.js';
import { handlers as series } from '../../../src-main/engine/handlers/series.js';
import { Store } from '../../../src-main/engine/store.js';
import { readImage } from '../../../src-main/io/read-image.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { headSections, movingHead } from '../../../src-shared/samples/series.js';
import { composeAffine, invertAffine, translationAffine } from '../../../src-solver/image/matrix.js';
import { resample } from '../../../src-solver/transform/resample.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';

const scratch = scratchFolder();
const file = (path) => ({ ticket: path, name: basename(path) });
const context = {
  store: new Store(mkdtempSync(join(scratch, 'store-'))),
  signal: new AbortController().signal,
  emit() {},
  pathOf: ({ ticket }) => ticket,
  destinationOf: ({ ticket }) => ticket,
  issue: ({ path }) => file(path),
  scratchFolder: async () => mkdtempSync(join(scratch, 'own-')),
};
const call = async (name, input, more = {}) => ({ ...runs, ...series })[name](input, { ...context, ...more });
const optionsOf = (method) => resolveOptions({ method, check: false });
const { frames, truth } = movingHead(6, 64);
let input;

async function writeEach(stem, images) {
  const paths = images.map((_, at) => join(scratch, `${stem}-${at}.nii`));
  await Promise.all(images.map((image, at) => writeImage(paths[at], image)));
  return paths.map(file);
}

async function aligned(request = {}) {
  const asked = { input, options: optionsOf('rigid'), to: 0, leftOut: [], ...request };
  const { maps, droppedByHand } = await call('alignFrames', asked);
  return { input: asked.input, maps, droppedByHand };
}

const mapsOf = async (result) => (await call('seriesResult', result)).series.frames;
const largestGap = (a, b) => a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);

beforeAll(async () => {
  input = { sources: await writeEach('frame', frames), along: 'time' };
});

it.each([
  ['series', 'anatomical'],
  ['stack', 'rigid'],
])('saves the folder that `%s --method %s` writes, and shows what it holds', async (command, method) => {
  const own =
    command === 'series' ? input : { sources: await writeEach('cut', headSections(4, 64).frames), along: 'sections' };
  const [ours, theirs] = ['app', 'cli'].map((by) => join(scratch, `${command}-${by}`));
  const result = await aligned({ input: own, options: optionsOf(method), leftOut: [2] });
  await call('exportSeries', { ...result, leftOut: [2], target: file(ours) });
  const paths = own.sources.map(({ ticket }) => ticket);
  mongeregOk(command, ...paths, '--method', method, '--to', 0, '--leave-out', 2, '--threads', 1, '--out', theirs);

  expect(readdirSync(ours)).toEqual(readdirSync(theirs));
  const differs = (name) => !readFileSync(join(ours, name)).equals(readFileSync(join(theirs, name)));
  expect(readdirSync(ours).filter(differs)).toEqual(['result.json']);

  const part = command === 'series' ? { frame: 3 } : { slice: { axis: 2, index: 3 } };
  const { data } = await readImage(join(theirs, 'aligned.nii.gz'), part);
  const reopened = await call('openSeriesResult', { source: file(theirs), input: own });
  expect(reopened).toMatchObject({ to: 0, leftOut: [2], options: { method } });
  for (const shown of [result, reopened]) {
    const view = { ...shown, plane: 'axial', index: 0 };
    const { before, after } = await call('sampleFrame', { ...view, frame: 3 });
    expect(largestGap(after[0], data)).toBeLessThan(0.01);
    expect(largestGap(before[0], data)).toBeGreaterThan(50);
    const cut = await call('sampleCut', { ...view, line: { runs: 'across', at: 20.5 / 64 } });
    const column = cut.after[0].filter((_, at) => at % cut.width === 3);
    expect(largestGap(column, data.subarray(20 * 64, 21 * 64))).toBeLessThan(0.01);
  }
});

it.each(['rigid', 'anatomical'])(
  'takes back a map by the method %s, and keeps it for as long as the reference stays',
  async (method) => {
    const first = await aligned();
    const { template, reference } = await call('openFramePair', { ...first, frame: 4, leftOut: [] });
    const inputs = { template: template.id, reference: reference.id };
    const run = await call('register', { inputs, options: optionsOf(method) });
    const corrected = { input, maps: await call('takeFrameMap', { ...first, frame: 4, run: run.id }) };

    const { byHand, field } = (await mapsOf(corrected))[4];
    expect([byHand, field !== undefined]).toEqual([true, method === 'anatomical']);
    const frameIn = (result, frame) => call('sampleFrame', { ...result, plane: 'axial', index: 0, frame });
    const { after } = await frameIn(corrected, 4);
    const movedBy = (map) => resample(frames[4], frames[4].grid, { affine: map, interpolation: 'cubic' }).data;
    const known = composeAffine(truth[4], invertAffine(truth[0]));
    const [ideal, quarterPixelOff] = [known, composeAffine(known, translationAffine([1, 0]))].map(movedBy);
    const errorOf = (values) => Math.hypot(...values.map((value, at) => value - ideal[at]));
    // A pair's deformation also shrinks the lesion that enhances, so only the rigid map can be held to the truth.
    expect(method !== 'rigid' || errorOf(after[0]) < errorOf(quarterPixelOff)).toBe(true);
    const ofRun = { field: context.store.run(run.id).registration.transform.field(), interpolation: 'cubic' };
    expect(largestGap(after[0], resample(frames[4], frames[4].grid, ofRun).data)).toBeLessThan(0.01);
    expect((await mapsOf(first))[4].byHand).toBeUndefined();

    expect((await frameIn(await aligned({ previous: corrected.maps }), 4)).after).toEqual(after);
    const elsewhere = await aligned({ previous: corrected.maps, to: 1 });
    expect(elsewhere.droppedByHand).toEqual([4]);
    expect((await mapsOf(elsewhere))[4].byHand).toBeUndefined();
  },
);

it('says so in the folder if a frame was left out after it had a say', async () => {
  const [result, out] = [await aligned({ to: 'previous' }), join(scratch, 'late')];
  const { warnings } = await call('exportSeries', { ...result, leftOut: [1], target: file(out) });
  expect(warnings).toContain('The other maps were found with frame 1 still in.');
  expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')).outliers).toEqual([1]);
});

it('refuses maps whose frames have changed, and stops when it is cancelled', async () => {
  const own = { sources: await writeEach('changing', frames.slice(0, 2)), along: 'time' };
  const result = await aligned({ input: own });
  await writeImage(own.sources[1].ticket, frames[5]);
  await expect(call('seriesResult', result)).rejects.toThrow('changing-0.nii and 1 more has changed');
  const target = file(join(scratch, 'changed'));
  await expect(call('exportSeries', { ...result, leftOut: [], target })).rejects.toThrow('has changed');
  await expect(call('openSeriesResult', { source: result.maps, input: own })).rejects.toThrow('is a result of');

  const request = { input, options: optionsOf('rigid'), leftOut: [] };
  await expect(call('alignFrames', request, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'CancelledError',
  });
});
