import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readField } from '../../../src-main/io/field.js';
import { writeImage } from '../../../src-main/io/write-image.js';
import { headPair, headVolumePair } from '../../../src-shared/samples/head.js';
import { mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';

const folder = scratchFolder();
const file = (name) => join(folder, name);
const pairs = { flat: headPair(200), volume: headVolumePair(5) };

beforeAll(async () => {
  for (const [name, pair] of Object.entries(pairs)) {
    for (const role of ['template', 'reference']) await writeImage(file(`${name}-${role}.nii`), pair[role]);
  }
});

function register(name, out, ...flags) {
  const images = ['template', 'reference'].map((role) => file(`${name}-${role}.nii`));
  const lean = flags.includes('--save') ? [] : ['--save', 'displacement', '--no-check'];
  mongeregOk('register', ...images, '--out', file(out), '--force', '--quiet', ...lean, ...flags);
  return {
    summary: JSON.parse(readFileSync(file(`${out}/result.json`), 'utf8')),
    field: file(`${out}/displacement.nii.gz`),
  };
}

describe('register', () => {
  it.each([
    ['flat', ['--prealign', 'affine']],
    ['flat', ['--scheme', 'monotone', '--boundary', 'neumann']],
    ['flat', ['--method', 'anatomical', '--save', 'displacement,doubt']],
    ['volume', []],
    ['volume', ['--method', 'anatomical']],
  ])('writes the same bytes with one thread and with three: %s %j', (name, flags) => {
    const [one, three] = ['1', '3'].map((threads) =>
      register(name, `threads-${threads}`, ...flags, '--threads', threads),
    );
    expect(one.summary).toMatchObject({ converged: true, foldedShare: 0 });
    expect(readFileSync(one.field).equals(readFileSync(three.field))).toBe(true);
    expect({ ...one.summary, seconds: 0, command: 0 }).toEqual({ ...three.summary, seconds: 0, command: 0 });
  });

  it('records the matrix of a rigid run, and the similarity that it chose', async () => {
    const { summary, field } = register('flat', 'rigid', '--method', 'rigid');
    const [[cos, sin]] = summary.global.matrix;
    expect(Math.hypot(cos, sin)).toBeCloseTo(1, 6);
    expect(summary.options.similarity).toBe(summary.similarity.measure);
    expect(summary.similarity.after).toBeGreaterThan(summary.similarity.before);
    const { grid, components } = await readField(field);
    const moved = cos * grid.origin[0] + sin * grid.origin[1] + summary.global.offset[0];
    expect(components[0][0]).toBeCloseTo(moved - grid.origin[0], 3);
  });

  it('weighs only what the masks cover', async () => {
    const { template } = pairs.flat;
    await writeImage(file('mask.nii'), {
      ...template,
      data: template.data.map((_, voxel) => Number(voxel % 200 < 100)),
    });
    const { summary } = register('flat', 'masked', '--template-mask', file('mask.nii'), '--save', 'all');
    mongeregOk('export', file('masked'), '--format', 'report', '--out', file('masked.html'));
    expect(readFileSync(file('masked.html'), 'utf8')).toContain('Masks restricted');
    expect(summary.massRatio).toBeGreaterThan(0.4);
    expect(summary.massRatio).toBeLessThan(0.65);
  });

  it('is drawn towards landmarks only when told to be', () => {
    const [x, y] = pairs.flat.reference.grid.origin.map((place) => place + 120);
    writeFileSync(file('reference.csv'), `x,y\n${x},${y}\n`);
    writeFileSync(file('template.csv'), `x,y\n${x},${y}\n`);
    const flags = [
      '--method',
      'anatomical',
      '--template-landmarks',
      file('template.csv'),
      '--reference-landmarks',
      file('reference.csv'),
    ];
    const errorWith = (...more) => register('flat', 'guided', ...flags, ...more).summary.landmarkError.after.mean;
    expect(errorWith('--guide')).toBeLessThan(0.8 * errorWith());
  });
});
