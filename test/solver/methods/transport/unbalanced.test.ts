import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { resolveOptions } from '../../../../src-solver/methods/schema.js';
import { register } from '../../../../src-solver/workflows/pair/register.js';
import { scratchFolder } from '../../../support/data.js';
import { runPeer } from '../../../support/peers.js';

const folder = scratchFolder();
const solve = async (pair, options) => {
  const result = await register(pair, resolveOptions({ check: false, ...options }));
  expect(result.report.converged).toBe(true);
  return result;
};
const blob = (point, centre, radius) =>
  Math.exp(-((Math.hypot(...point.map((x, axis) => x - centre[axis])) / radius) ** 2));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const distance = (a, b) =>
  Math.sqrt(sum(a.map((value, at) => (value - b[at]) ** 2)) / sum(b.map((value) => value ** 2)));

/** One blob moves by a voxel and a half, and a smaller one appears. */
function pairOn(size, floor = 0) {
  const grid = createGrid(size);
  const at = (share, shift = 0) => size.map((length, axis) => share * length + (axis === 0 ? shift : 0));
  const radius = size[0] / 7;
  return {
    template: imageFromFunction(grid, (x) => floor + blob(x, at(0.4), radius)),
    reference: imageFromFunction(
      grid,
      (x) => floor + blob(x, at(0.4, 1.5), radius) + 0.8 * blob(x, at(0.68), 0.7 * radius),
    ),
  };
}

describe.each([[[48, 40]], [[24, 20, 18]]])('on a grid of %j', (size) => {
  const pair = pairOn(size);

  it('the change is plain subtraction as the reach goes to 0', async () => {
    const { change, report } = await solve(pair, { reach: 0.02 });
    expect(
      distance(
        change().data,
        pair.reference.data.map((value, at) => value - pair.template.data[at]),
      ),
    ).toBeLessThan(0.01);
    expect(report.largestDisplacement).toBeLessThan(0.01);
  });

  it('the map is that of balanced transport as the reach grows', async () => {
    const raw = pairOn(size, 0.2);
    const [far, balanced] = [await solve(raw, { density: 'raw', reach: 1e4 }), await solve(raw, { density: 'raw' })];
    expect(balanced.change).toBeUndefined();
    for (const [axis, values] of far.transform.field().components.entries())
      expect(distance(values, balanced.transform.field().components[axis])).toBeLessThan(0.005);
  });

  it.each([{}, { boundary: 'neumann' }])('gain and loss add up to the difference in mass: %j', async (options) => {
    const { change, report } = await solve(pair, { reach: 3, ...options });
    expect(sum(change().data) / (sum(pair.reference.data) - sum(pair.template.data))).toBeCloseTo(1, 1);
    expect(Math.max(...report.iterations.map(({ cycles }) => cycles))).toBeLessThan(8);
  });
});

it('a move within the reach is no change, and one beyond it is', async () => {
  const grid = createGrid([96, 48]);
  const lossOver = async (shift, options = {}) => {
    const [template, reference] = [0, shift].map((dx) => imageFromFunction(grid, (x) => blob(x, [28 + dx, 24], 4)));
    const { change } = await solve({ template, reference }, { reach: 5, ...options });
    return -sum(change().data.filter((value) => value < 0)) / sum(template.data);
  };
  expect(await lossOver(1)).toBeLessThan(0.05);
  expect(await lossOver(1, { scheme: 'monotone' })).toBeLessThan(0.1);
  expect(await lossOver(40)).toBeGreaterThan(0.9);
});

it.each([1.5, 4])('moves mass as POT does, with a reach of %d', async (reach) => {
  const size = [28, 24];
  const pair = pairOn(size, 0.2);
  const file = join(folder, `${reach}.json`);
  writeFileSync(
    file,
    JSON.stringify({ size, reach, template: [...pair.template.data], reference: [...pair.reference.data] }),
  );
  const theirs = JSON.parse(runPeer('/usr/bin/python3', join(import.meta.dirname, 'unbalanced.py'), file));
  const { change, transform } = await solve(pair, { density: 'raw', boundary: 'neumann', reach });
  expect(distance(change().data, theirs.gain)).toBeLessThan(0.02);
  expect(distance(transform.field().components[0], theirs.dx)).toBeLessThan(0.05);
});
