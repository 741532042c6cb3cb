import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readImage } from '../../../src-main/io/read-image.js';
import { expectRefusal, mongereg, mongeregOk } from '../../support/cli.js';
import { scratchFolder } from '../../support/data.js';
import { readCsv, summaryIn } from '../batch/support.js';
import { countOf, head, writeSubjects } from './support.js';

const scratch = scratchFolder();
const at = (name) => join(scratch, name);
const subjects = [head(), head({ size: 1.15 }), head({ size: 0.9, shift: [2, -1] })];
const ALONE = ['--jobs', 1, '--threads', 1];

function manifest(name, ...rows) {
  writeFileSync(at(name), rows.join('\n'));
  return at(name);
}

beforeAll(() => writeSubjects(scratch, subjects));

describe('labels in a batch', () => {
  const batch = (table, out, ...flags) =>
    mongereg(
      'batch',
      table,
      '--reference',
      at('s0.nii.gz'),
      '--method',
      'affine',
      '--save',
      'matrix',
      '--out',
      at(out),
      ...ALONE,
      ...flags,
    );

  it('give one table of volumes and Dice, and unused columns are named', () => {
    const table = manifest(
      'mixed.csv',
      'template,Template Labels,age',
      's1.nii.gz,s1-labels.nii.gz,70',
      's2.nii.gz,,71',
    );
    const run = batch(table, 'mixed', '--reference-labels', at('s0-labels.nii.gz'));
    expect(run.stderr).toMatch(/the column "age" is not used/);
    const [own, , carried] = readCsv(at('mixed/volumes.csv'));
    expect([own.id, own.label, Number(own.volume)]).toEqual(['s1', '1', countOf(subjects[1].labels, 1)]);
    expect(Number(own.dice)).toBeGreaterThan(0.95);
    // Without labels of its own, a subject gets the reference's, which its map makes 0.9² as large.
    expect([carried.id, carried.dice]).toEqual(['s2', '']);
    expect(carried.volume / countOf(subjects[0].labels, 1)).toBeCloseTo(0.81, 1);
    expect(summaryIn(at('mixed')).map(({ dice }) => dice !== '')).toEqual([true, false]);
  });

  it("never replace the user's own volumes.csv", () => {
    mkdirSync(at('own'));
    writeFileSync(at('own/volumes.csv'), 'mine');
    expectRefusal(batch(at('subjects.csv'), 'own'), 'volumes.csv');
    expect(readFileSync(at('own/volumes.csv'), 'utf8')).toBe('mine');
  });
});

describe('label', () => {
  it("writes labels on the image's grid, their confidence and their volumes", async () => {
    const atlases = manifest(
      'two.csv',
      'template,template_labels',
      's1.nii.gz,s1-labels.nii.gz',
      's2.nii.gz,s2-labels.nii.gz',
    );
    const run = mongeregOk(
      'label',
      at('s0.nii.gz'),
      '--atlases',
      atlases,
      '--out',
      at('labelled'),
      '--json',
      '--strict',
      ...ALONE,
    );
    expect(run.stdout).toBe(readFileSync(at('labelled/result.json'), 'utf8'));
    expect(JSON.parse(run.stdout)).toMatchObject({ atlases: ['s1', 's2'], warnings: [], fusion: 'joint' });
    const labels = await readImage(at('labelled/labels.nii.gz'));
    const wrong = labels.data.filter((label, voxel) => label !== subjects[0].labels.data[voxel]).length;
    expect(wrong).toBeLessThan(0.05 * countOf(subjects[0].labels, 1));
    expect(readCsv(at('labelled/volumes.csv')).map(({ volume }) => Number(volume))).toEqual(
      [1, 2].map((label) => countOf(labels, label)),
    );
    expect(Math.max(...(await readImage(at('labelled/confidence.nii.gz'))).data)).toBe(1);
  });

  it.each([
    ['no labels', 's1.nii.gz,', 'template_labels'],
    ['a file that is missing', 's1.nii.gz,lost.nii.gz', 'lost.nii.gz'],
    ['an image for labels', 's1.nii.gz,s2.nii.gz', 'not a label image'],
  ])('refuses an atlas with %s, and writes nothing', (_, row, mention) => {
    const atlases = manifest('bad.csv', 'template,template_labels', row);
    expectRefusal(mongereg('label', at('s0.nii.gz'), '--atlases', atlases, '--out', at('none')), mention);
    expect(existsSync(at('none'))).toBe(false);
  });
});

describe('atlas', () => {
  it('names why too few subjects are usable', () => {
    const table = manifest('few.csv', 'template', 's0.nii.gz', 'lost.nii.gz');
    expectRefusal(mongereg('atlas', table, '--out', at('few')), 'two usable subjects', 'lost.nii.gz');
  });

  it("never replaces the user's own atlas.nii.gz", () => {
    mkdirSync(at('taken'));
    writeFileSync(at('taken/atlas.nii.gz'), 'mine');
    expectRefusal(mongereg('atlas', at('subjects.csv'), '--out', at('taken')), 'atlas.nii.gz');
  });
});
