// A run that is short of memory takes the same path as one on a very large pair.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { heldImage } from '../../../src-main/engine/held-image.js';
import { readField } from '../../../src-main/io/field.js';
import { writeBySlabs } from '../../../src-main/io/write-by-slabs.js';
import { asHeld, withWholeMaps } from '../../../src-main/library/whole-maps.js';
import { readProject, writeProject } from '../../../src-main/project/project-file.js';
import { readResult } from '../../../src-main/results/read-result.js';
import { writeResult } from '../../../src-main/results/write-result.js';
import { muHistogram } from '../../../src-shared/measure/histogram.js';
import { probe } from '../../../src-shared/measure/probe.js';
import { measureProfile } from '../../../src-shared/measure/profile.js';
import { measureRegion } from '../../../src-shared/measure/region.js';
import { renderView } from '../../../src-shared/view/drawing/render.js';
import { createGrid } from '../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../src-solver/image/image.js';
import { checkRoomFor, headroomForRun, setHeadroomGauge } from '../../../src-solver/kernels/heap.js';
import { reductionOf } from '../../../src-solver/large/enlarge.js';
import { resolveOptions } from '../../../src-solver/methods/schema.js';
import { register } from '../../../src-solver/workflows/pair/register.js';
import { jacobianOf } from '../../../src-solver/transform/field.js';
import { mapPoint } from '../../../src-solver/transform/map-point.js';
import { openFieldSlabs, resample } from '../../../src-solver/transform/resample.js';
import { scratchFolder } from '../../support/data.js';

const scratch = scratchFolder();
const grid = createGrid([700, 640]);
const blob = (centre, radius) =>
  imageFromFunction(
    grid,
    ([x, y]) => 1e6 * Math.exp(-((x - centre) ** 2 + (y - 320) ** 2) / radius ** 2) * radius ** -2,
  );
const pair = { template: blob(362, 66), reference: blob(350, 60) };
const options = resolveOptions({ floor: 0.005 });
const leave = (bytes) => setHeadroomGauge(() => ({ bytes, isGranted: false }));
const worstGap = (a, b) => a.reduce((worst, value, at) => Math.max(worst, Math.abs(value - b[at])), 0);
let registration;

beforeAll(async () => {
  leave(0);
  leave(115e6 - headroomForRun().bytes);
  registration = await register(pair, options).finally(() => leave(Infinity));
});

test('it says so, and gives the map on the grids of the images', () => {
  expect(reductionOf(registration).sizes.reference[0]).toBeLessThan(650);
  expect(registration.report.warnings.map(({ code }) => code)).toContain('coarser-grid');
  const { transform, jacobian, warped, transported, doubt } = withWholeMaps(registration);
  expect(worstGap(mapPoint(transform.forward, [380, 320]), [362 + 33, 320])).toBeLessThan(0.5);
  expect(worstGap(mapPoint(transform.inverse(), [395, 320]), [380, 320])).toBeLessThan(0.5);
  const field = { grid, components: transform.forward.components };
  expect(worstGap(jacobian.data, jacobianOf(field).data)).toBe(0);
  expect(worstGap(warped().data, resample(pair.template, grid, { field, interpolation: 'linear' }).data)).toBe(0);
  expect(worstGap(transported().data, pair.reference.data)).toBeLessThan(3);
  expect(doubt().data).toHaveLength(700 * 640);
});

test('views, measurements and the project file compute no array whole', async () => {
  const study = { ...pair, registration };
  const kinds = ['warped', 'transported', 'difference-after', 'mesh', 'arrows', 'magnitude', 'morph', 'doubt'];
  for (const kind of kinds) renderView(study, { kind, maxPixels: 32 });
  const points = [
    [340, 310],
    [360, 330],
  ];
  expect(probe(study, 'template', [362, 320]).mu).toBeCloseTo(Math.log10(1.21), 2);
  expect(measureRegion(study, { space: 'template', shape: 'rectangle', points }).sizeAfter).toBeCloseTo(331, -1);
  const [sample] = measureProfile(study, { space: 'reference', from: points[0], to: points[1] }).samples;
  expect(sample.warped / sample.reference).toBeCloseTo(1 / 1.21, 2);
  expect(muHistogram(study).mean).toBeGreaterThan(0.06);

  const images = [heldImage(pair.template), heldImage(pair.reference)];
  const inputs = { template: images[0].info.id, reference: images[1].info.id };
  const runs = [{ info: { id: 'run', inputs, options, report: registration.report }, registration }];
  await writeProject(join(scratch, 'large.mongereg'), { roles: inputs, images, runs });

  const arraysOf = ({ transform, ...maps }) => [
    transform.forward ?? transform.field(),
    transform.inverse(),
    maps.jacobian ?? transform.jacobian(),
    maps.warped(),
    maps.transported(),
    maps.doubt(),
  ];
  const held = arraysOf(registration).map(({ grid: { size } }) => size[0]);
  expect(Math.max(...held)).toBeLessThan(650);
  const reopened = arraysOf(withWholeMaps((await readProject(join(scratch, 'large.mongereg'))).runs[0].registration));
  for (const [at, saved] of arraysOf(withWholeMaps(registration)).entries())
    expect(worstGap(saved.data ?? saved.components[0], reopened[at].data ?? reopened[at].components[0])).toBe(0);
});

test('its folder reopens from the small files, with the values of the large ones', async () => {
  const folder = join(scratch, 'result');
  const inputs = { template: { name: 'a', sha256: '' }, reference: { name: 'b', sha256: '' } };
  const result = { registration, pair, inputs, seconds: { read: 0, solve: 0 } };
  await writeResult(folder, result, { save: ['displacement', 'inverse-displacement', 'transported', 'inputs'] });
  const reopened = await (await readResult(folder)).registration();
  expect(reductionOf(reopened).sizes).toEqual(reductionOf(registration).sizes);
  const { forward, inverse } = withWholeMaps(reopened).transform;
  for (const [file, field] of Object.entries({ displacement: forward, 'inverse-displacement': inverse() }))
    expect(worstGap((await readField(join(folder, `${file}.nii.gz`))).components[1], field.components[1])).toBe(0);
  rmSync(join(folder, 'reduced-displacement.nii.gz'));
  const whole = await (await readResult(folder)).registration();
  expect(reductionOf(whole)).toBeUndefined();
  expect(worstGap(whole.transported().data, withWholeMaps(reopened).transported().data)).toBe(0);
  await writeResult(folder, result, { save: [], force: true });
  expect(readdirSync(folder)).toEqual(['result.json']);
});

test('a map that a program has changed is written as it stands, and the others by slabs', async () => {
  const published = withWholeMaps(registration);
  published.transported().data[0] = -7;
  const held = asHeld({ ...published });
  expect(Object.keys(held.reduction.sources).sort()).toEqual(expect.arrayContaining(['doubt', 'jacobian', 'warped']));
  const inputs = { template: { name: 'a', sha256: '' }, reference: { name: 'b', sha256: '' } };
  const folder = join(scratch, 'changed');
  const save = ['displacement', 'transported', 'inputs'];
  await writeResult(folder, { registration: held, pair, inputs, seconds: { read: 0, solve: 0 } }, { save });
  expect((await (await readResult(folder)).registration()).transported().data[0]).toBe(-7);
});

test('a field of several slabs is written as it is', async () => {
  const volume = createGrid([256, 256, 36], { spacing: [1, 2, 3], origin: [4, 5, 6] });
  const components = [0, 1, 2].map((axis) => new Float32Array(256 * 256 * 36).map((_, at) => at + axis));
  const open = (scope) => openFieldSlabs(scope, { grid: volume, components });
  await writeBySlabs(join(scratch, 'field.nii.gz'), { grid: volume, type: 'float32', components: 3, open }, {});
  const read = await readField(join(scratch, 'field.nii.gz'));
  expect(read.grid.origin).toEqual(volume.origin);
  expect(read.components.map((values, axis) => worstGap(values, components[axis]))).toEqual([0, 0, 0]);
});

test('an array that there is no room for is refused', () => {
  leave(5e8);
  expect(() => checkRoomFor(9e8)).toThrow(/need another 0\.9 GB of memory, and 0\.47 GB is free/);
  leave(Infinity);
});
