import { describe, expect, it } from 'vitest';
import { createGrid } from '../../../../src-solver/image/grid.js';
import { imageFromFunction } from '../../../../src-solver/image/image.js';
import { translationAffine } from '../../../../src-solver/image/matrix.js';
import { transformFromMatrix } from '../../../../src-solver/transform/chain-transform.js';
import { fuseLabels } from '../../../../src-solver/workflows/fusion/fusion.js';
import { LabelSet } from '../../../../src-solver/workflows/fusion/label-set.js';
import { Votes } from '../../../../src-solver/workflows/fusion/votes.js';
import { normalSource } from '../../../../bench/random.js';

const PLANE = createGrid([48, 44]);
const VOLUME = createGrid([30, 28, 14], { spacing: [1, 1, 2] });

/** A ball, which is label 7, in a texture that every image shares. */
function ball(grid, radius, tone = (value) => value) {
  const centre = grid.size.map((length, axis) => (length * grid.spacing[axis]) / 2);
  const distance = (point) => Math.hypot(...point.map((place, axis) => place - centre[axis]));
  const texture = ([x, y, z = 0]) => 20 * Math.sin(0.9 * x + 0.2 * z) * Math.cos(0.7 * y);
  return {
    image: imageFromFunction(grid, (at) => tone(50 + texture(at) + 100 / (1 + Math.exp(3 * (distance(at) - radius))))),
    labels: imageFromFunction(grid, (at) => (distance(at) < radius ? 7 : 0)),
  };
}

function createStore(length) {
  const rows = [];
  return {
    length,
    get subjects() {
      return rows.length;
    },
    append: (values) => rows.push(values),
    read: (row, from, into) => into.set(rows[row].subarray(from, from + into.length)),
  };
}

/** Every registration leaves its atlas where it is. */
function fuse(image, atlases) {
  const still = transformFromMatrix(translationAffine(image.grid.size.map(() => 0)), image.grid, image.grid);
  const members = {
    ids: atlases.map((_, at) => String(at)),
    read: async (id) => atlases[id],
    register: async (ids) => ({
      matches: ids.map((id) => ({ id, warningCodes: [], load: async () => still })),
      failed: [],
    }),
  };
  return fuseLabels(image, members, { options: {}, createStore });
}

const errors = (found, truth) => found.data.filter((label, at) => label !== truth.data[at]).length;

describe('label fusion', () => {
  it.each([
    ['2D', PLANE],
    ['3D with thick slices', VOLUME],
  ])('follows the one atlas that fits, against a majority that errs alike, in %s', async (_, grid) => {
    const [target, wrong] = [ball(grid, 10), ball(grid, 8.5)];
    const { labels, confidence, warnings } = await fuse(target.image, [
      wrong,
      wrong,
      ball(grid, 10, (value) => 3 * value + 40),
    ]);
    expect(warnings).toEqual([]);
    // A plain vote would give the majority's ball.
    expect(errors(labels, target.labels)).toBeLessThan(0.1 * errors(wrong.labels, target.labels));
    expect(confidence.data.every((share) => share > 0 && share <= 1)).toBe(true);
    expect(confidence.data[0]).toBe(1);
    expect(confidence.data.some((share) => share < 0.8)).toBe(true);
  });

  it('votes plainly, and says so, across contrasts', async () => {
    const inverted = (radius) => ball(PLANE, radius, (value) => 300 - value);
    const { labels, rule, warnings } = await fuse(ball(PLANE, 10).image, [9, 10, 12].map(inverted));
    expect([rule, warnings[0].code]).toEqual(['vote', 'contrast-differs']);
    expect(labels.data).toEqual(ball(PLANE, 10).labels.data);
  });

  it('leaves out an atlas of something else', async () => {
    const random = normalSource(1);
    const noise = { image: imageFromFunction(PLANE, random), labels: ball(PLANE, 20).labels };
    const { atlases, leftOut } = await fuse(ball(PLANE, 10).image, [ball(PLANE, 10), noise, ball(PLANE, 10.5)]);
    expect([atlases, leftOut.map(({ id }) => id)]).toEqual([['0', '2'], ['1']]);
  });

  it('has no confidence where no atlas reaches', async () => {
    const mask = imageFromFunction(PLANE, ([x]) => Number(x < 30));
    const { labels, confidence } = await fuse(ball(PLANE, 10).image, [{ ...ball(PLANE, 10), mask }]);
    const at = (x) => [labels.data[22 * 48 + x], confidence.data[22 * 48 + x]];
    expect([at(24), at(45)]).toEqual([
      [7, 1],
      [0, 0],
    ]);
  });
});

it('counts votes as a full table would', () => {
  const [normal, voxels, kinds] = [normalSource(2), 50, 9];
  const random = () => Math.abs(10 * normal()) % 1;
  const [votes, table] = [new Votes(voxels), Array.from({ length: voxels }, () => new Array(kinds).fill(0))];
  for (let count = 0; count < 2000; count++) {
    const [voxel, label, weight] = [Math.floor(random() * voxels), Math.floor(random() * kinds), random()];
    votes.add(voxel, label, weight);
    table[voxel][label] += weight;
  }
  const { labels, shares } = votes.winners();
  expect([...labels]).toEqual(table.map((row) => row.indexOf(Math.max(...row))));
  table.forEach((row, voxel) => expect(shares[voxel]).toBeCloseTo(Math.max(...row) / row.reduce((a, b) => a + b), 5));
});

describe('a set of labels', () => {
  const image = (name, values, labels) => ({ name, grid: createGrid([2, 1]), data: Float32Array.from(values), labels });

  it('gives a large id one value, whatever stood in for it in each file', () => {
    const set = new LabelSet();
    const first = set.adopt(image('a', [5, 6], [{ id: 614454277, value: 5 }]));
    const second = set.adopt(image('b', [9, 5], [{ id: 614454277, value: 9 }]));
    expect(second.data[0]).toBe(first.data[0]);
    expect(set.all().map(({ id }) => id)).toEqual([5, 6, 614454277]);
  });

  it('refuses a structure that two files number differently', () => {
    const set = new LabelSet();
    set.adopt(image('a', [1, 0], [{ id: 1, value: 1, name: 'Liver' }]));
    expect(() => set.adopt(image('b', [2, 0], [{ id: 2, value: 2, name: 'liver' }]))).toThrow(
      /label 1 in a and label 2 in b/,
    );
  });
});
