import { expect, it } from 'vitest';
import { degrade } from '../../../../bench/known-warps.js';
import { applyToImage } from '../../../../src-main/library/apply.js';
import { register as registerImages } from '../../../../src-main/library/register.js';
import { summaryFacts } from '../../../../src-shared/view/summary.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { subtract } from '../../../../src-solver/image/matrix.js';
import { changeRows, changeWords } from '../../../../src-solver/methods/change/changes.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { centred, texture } from '../../alignment/phantom.js';

const grain = texture(14, 2);
const within = (distance, radius) => Math.min(1, Math.max(0, radius + 0.5 - distance));
/** An oval of textured tissue, which is plain around the place of a lesion. */
function tissue([x, y, z = 0]) {
  const plain = within(Math.hypot(x - 6, y + 4) / 4, 3);
  return (100 + 12 * (1 - plain) * (grain([x, y, z]) - 10)) * within(Math.hypot(x, 1.15 * y), 27);
}
const scan = (grid, seed, valueAt = tissue) =>
  degrade(imageFromFunction(grid, valueAt), { noise: 0.015, bias: 0 }, seed);
const findChanges = async (pair) => (await register(pair, resolveOptions({ method: 'change', check: false }))).report;

const slice = centred(createGrid([64, 64]));
const withSpot = (radius, height) => (point) =>
  tissue(point) + (radius && height * within(Math.hypot(point[0] - 6, point[1] + 4), radius));

it.each([
  ['dark spot grew', [4, -50], [6, -50]],
  ['dark spot shrank', [6, -50], [4, -50]],
  ['bright spot grew', [3, 60], [5.5, 60]],
  ['bright spot appeared', [0, 0], [4, 60]],
  ['dark spot vanished', [4, -50], [0, 0]],
])('says that a %s, and by how much', async (words, before, after) => {
  const { changes } = await findChanges({
    template: scan(slice, 1, withSpot(...before)),
    reference: scan(slice, 2, withSpot(...after)),
  });
  expect(changes.map(changeWords)).toEqual([words]);
  const [{ size, spot }] = changes;
  const [sizeBefore, sizeAfter] = [before, after].map(([radius]) => Math.PI * radius ** 2);
  expect(Math.abs(size / Math.abs(sizeAfter - sizeBefore) - 1)).toBeLessThan(0.1);
  expect(Math.hypot(spot.sizeBefore - sizeBefore, spot.sizeAfter - sizeAfter)).toBeLessThan(
    0.1 * Math.max(sizeBefore, sizeAfter),
  );
});

it('says only that a spot is brighter if it kept its size', async () => {
  const { changes } = await findChanges({
    template: scan(slice, 1, withSpot(5, 40)),
    reference: scan(slice, 2, withSpot(5, 85)),
  });
  expect(changes.map(changeWords)).toEqual(['brighter']);
  expect(Math.abs(changes[0].size / (25 * Math.PI) - 1)).toBeLessThan(0.1);
});

it('words a stain on white by how it looks, and an older result as it was', async () => {
  const stained = (radius, seed) => scan(slice, seed, (point) => 250 - withSpot(radius, 60)(point));
  const report = await findChanges({ template: stained(3, 1), reference: stained(5.5, 2) });
  expect(report.changes).toMatchObject([{ looks: 'darker', spot: { tone: 'dark' } }]);
  expect(summaryFacts(report, 'mm').map(({ label }) => label)).toContain('Grown or new');
  const older = {
    ...report,
    changes: report.changes.map((change) => ({ ...change, looks: undefined, spot: undefined })),
  };
  expect(changeRows(older)[1].slice(6)).toEqual(['', '', 'gain', '', '']);
  expect(summaryFacts(older, 'mm').map(({ label }) => label)).toContain('Gained');
});

it.each([
  [12, 0],
  [12, 11],
  [5, 4],
  [3, 1],
  [2, 1],
])('finds a lesion in a slab of %d slices that lies in slice %d alone', async (slices, index) => {
  const grid = centred(createGrid([64, 56, slices], { spacing: [1, 1, 3] }));
  const centre = [-10, 8, grid.origin[2] + 3 * index];
  const lesion = (point) =>
    point[2] === centre[2] ? 80 * Math.exp(-(Math.hypot(...subtract(point, centre)) ** 2) / 8) : 0;
  const moved = ([x, y, z]) => tissue([x + 1.3, y - 0.6, z]);
  const { changes } = await findChanges({
    template: scan(grid, 1, moved),
    reference: scan(grid, 2, (point) => tissue(point) + lesion(point)),
  });
  expect(changes).toMatchObject([{ looks: 'brighter' }]);
  expect(Math.hypot(...subtract(changes[0].peak, centre))).toBeLessThan(2.5);
});

it('takes no empty wedge along a face for a change', async () => {
  const grid = createGrid([64, 48], { origin: [-32, -16] });
  const cut = ([x, y]) => (y < -14.5 + x / 10 ? 0 : tissue([x, y]));
  expect((await findChanges({ template: scan(grid, 1), reference: scan(grid, 2, cut) })).changes).toEqual([]);
});

it('names masks that do not overlap, unless the subject moved with them', async () => {
  const maskOf = (name, isInside, grid = slice) => ({ ...imageFromFunction(grid, ([x]) => Number(isInside(x))), name });
  const pair = { template: scan(slice, 1), reference: scan(slice, 2), referenceMask: maskOf('b.nii', (x) => x > 2) };
  await expect(findChanges({ ...pair, templateMask: maskOf('a.nii', (x) => x < -2) })).rejects.toThrow(
    'a.nii and b.nii do not overlap',
  );
  const grid = { ...slice, origin: subtract(slice.origin, [40, 0]) };
  const elsewhere = { template: { ...pair.template, grid }, templateMask: { ...pair.referenceMask, grid } };
  expect((await findChanges({ ...pair, ...elsewhere })).changes).toEqual([]);
});

it('names images that are too small', async () => {
  const grid = centred(createGrid([8, 8], { spacing: [8, 8] }));
  await expect(findChanges({ template: scan(grid, 1), reference: scan(grid, 2) })).rejects.toThrow(/too small.*8 × 8/);
});

it('refuses to carry an image that is calibrated in metres, and gives both sizes', async () => {
  const template = scan(slice, 1);
  const result = await registerImages(template, scan(slice, 2), { method: 'change', check: false, threads: 1 });
  const inMetres = { ...template, grid: createGrid(slice.size, { spacing: [0.001, 0.001] }) };
  expect(() => applyToImage(result, inMetres)).toThrow(/0.064 × 0.064 mm.*64 × 64 mm/);
});
