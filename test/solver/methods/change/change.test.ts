import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { twoVisits, withLesion } from '../../../../bench/change-cases.js';
import { outcomeOf } from '../../../../src-main/batch/records.js';
import { summaryTable } from '../../../../src-main/batch/summary.js';
import { reportHtml } from '../../../../src-main/figures/report.js';
import { writeResult } from '../../../../src-main/results/write-result.js';
import { TISSUES } from '../../../../src-shared/samples/head-anatomy.js';
import { headPair } from '../../../../src-shared/samples/head.js';
import { renderView } from '../../../../src-shared/view/drawing/render.js';
import { summaryFacts } from '../../../../src-shared/view/summary.js';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { subtract } from '../../../../src-solver/image/matrix.js';
import { findRegions } from '../../../../src-solver/methods/change/regions.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { scratchFolder } from '../../../support/data.js';

const folder = scratchFolder();
const head = headPair(160);
const findChanges = (pair, check = false) => register(pair, resolveOptions({ method: 'change', check }));
const mapped = (image, valueOf) => ({ ...image, data: image.data.map(valueOf) });

function expectFirst({ report }, lesion, sign = 1) {
  const [first] = report.changes;
  expect(Math.hypot(...subtract(first.peak, lesion.centre))).toBeLessThan(6);
  expect(Math.abs((sign * first.amount) / lesion.amount - 1)).toBeLessThan(0.15);
}

it.each([1, 2])('lists nothing between two visits without a lesion: seed %d', async (seed) => {
  const { report } = await findChanges(twoVisits(head.template, seed, 3));
  expect(report.changes).toEqual([]);
  expect(summaryFacts(report, 'mm')[0].value).toBe('Nothing stands out from the noise');
});

it('finds a lesion that appeared, under a warp, noise, bias and another contrast', async () => {
  const { template, reference } = twoVisits(head.template, 3, 3);
  const { image, lesion } = withLesion(reference, 3, 4, 0.4);
  const pair = {
    template: mapped(template, (value) => 3 * Math.sign(value) * Math.abs(value) ** 0.9),
    reference: image,
  };
  const registration = await findChanges(pair, true);
  expectFirst(registration, lesion);
  expect(registration.report.doubtfulShare).toBeLessThan(0.1);

  const inputs = { template: { name: 'a', sha256: '' }, reference: { name: 'b', sha256: '' } };
  const summary = await writeResult(
    folder,
    { registration, pair, inputs, seconds: { read: 0, solve: 0 } },
    { save: ['change'] },
  );
  expect(summary.files).toEqual(['change.nii.gz', 'changes.csv']);
  const [header, first] = readFileSync(join(folder, 'changes.csv'), 'utf8').split('\n');
  const { peak, size, amount } = registration.report.changes[0];
  expect(header).toMatch(/^x,y,z,size,amount/);
  expect(first.split(',').slice(0, 5).map(Number)).toEqual([...peak, 0, size, amount]);
  // A Gaussian is outlined at half its height.
  expect(Math.abs(size / (2 * Math.PI * 16 * Math.LN2) - 1)).toBeLessThan(0.2);
  const [columns, cells] = summaryTable([{ id: 'a', outcome: outcomeOf(summary), outlierIn: [] }]);
  expect(cells[columns.indexOf('gained_mm2')]).toBeGreaterThanOrEqual(size);
  expect(await reportHtml({ ...pair, registration })).toMatch(/<h2>Changes<\/h2>/);
});

it('finds one that vanished from a CT, as a loss', async () => {
  const { image, lesion } = withLesion(head.template, 4, 4, 0.4);
  const inHounsfield = (scan) => ({ ...mapped(scan, (value) => 5 * value - 1000), unit: 'HU' });
  const [before, after] = [twoVisits(image, 4, 0).template, twoVisits(head.template, 5, 0).template];
  const registration = await findChanges({ template: inHounsfield(before), reference: inHounsfield(after) });
  expectFirst(registration, { ...lesion, amount: 5 * lesion.amount }, -1);
});

it('does not align a grown lesion away', async () => {
  const { report } = await findChanges(head);
  const area = ({ grid, data }) => grid.spacing[0] ** 2 * data.filter((label) => label === TISSUES.lesion.label).length;
  expect(report.changes[0].amount).toBeGreaterThan(0);
  expect(report.changes[0].size).toBeGreaterThan(0.85 * (area(head.referenceLabels) - area(head.templateLabels)));
  expect(report.changes[0].size).toBeLessThan(1.15 * area(head.referenceLabels));
});

it('shows both visits equally bright, whatever the scanner’s gain', async () => {
  const pair = { template: mapped(head.template, (value) => 1.3 * value), reference: head.reference };
  const { layers } = renderView({ ...pair, registration: await findChanges(pair) }, { kind: 'flicker' });
  const [before, after] = layers.map(({ rgba }) => rgba.reduce((sum, value, at) => sum + (at % 4 ? 0 : value), 0));
  expect(Math.abs(before / after - 1)).toBeLessThan(0.05);
});

it('asks for a mask where the list is long and there is none', async () => {
  const { template, reference } = twoVisits(head.template, 6, 0);
  const { size } = reference.grid;
  const isSpot = (index) => index > 50 && index < 110 && index % 15 < 3;
  const spotted = mapped(
    reference,
    (value, at) => value + (isSpot(at % size[0]) && isSpot(Math.floor(at / size[0])) ? 80 : 0),
  );
  const codesOf = async (pair) => (await findChanges(pair)).report.warnings.map(({ code }) => code);
  expect(await codesOf({ template, reference: spotted })).toContain('no-mask');
  expect(await codesOf({ template, reference: spotted, referenceMask: head.templateLabels })).not.toContain('no-mask');
  expect(await codesOf({ template, reference })).not.toContain('no-mask');
});

it('keeps two peaks apart only across a deep pass, and never joins a gain to a loss', () => {
  const regionsOf = (values) =>
    findRegions(createGrid([values.length, 1]), Float32Array.from(values), 1).voxels.map((voxels) => voxels.toSorted());
  expect(regionsOf([0, 9, 6, 8, 0])).toEqual([[1, 2, 3]]);
  expect(regionsOf([0, 9, 2, 8, 0])).toEqual([[1, 2], [3]]);
  expect(regionsOf([0, 9, -8, 0, 0.5])).toEqual([[1], [2]]);
});
